"""The log-likelihood of linked claims, per uncensored claim, with its derivatives."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlrobust.inputs import Floats
from xlrobust.severity.likelihood.newton import Rows, Surface
from xlrobust.severity.models.kinds import Family, LocationScale, Scale, Shaped
from xlrobust.severity.models.parameters import exp

# Small enough for the intermediate arrays to stay in the processor's cache.
_PIECE = 2**14
_NONE = np.empty(0)


class Observations(NamedTuple):
    """The uncensored claims, a row for each sample, and the points whose log survival enters the likelihood.

    A censoring point counts once for each claim censored there, and a truncation point minus once for each claim
    that it applies to.
    """

    exact: Floats
    points: Floats = _NONE
    counts: Floats = _NONE


class Likelihood(ABC):
    """A likelihood in working coordinates, which do not depend on the currency unit."""

    def __init__(self, observations: Observations) -> None:
        self.observations = observations

    @abstractmethod
    def start(self) -> Floats:
        """A first guess for each sample."""

    @abstractmethod
    def coordinates(self, *working: Any) -> tuple[Any, ...]:
        """The family's coordinates for each sample. It takes complex numbers too."""

    @abstractmethod
    def surface(self, working: Floats, rows: Rows) -> Surface:
        """The likelihood of the samples numbered `rows`."""

    def runs_off(self, working: Floats, steps: Floats) -> NDArray[np.bool_]:
        """Which searches stand at the edge of the family, and head out of it."""
        return np.zeros(len(working), dtype=bool)

    def _pieces(self) -> Iterator[Floats]:
        exact = self.observations.exact
        return (exact[:, first : first + _PIECE] for first in range(0, exact.shape[1], _PIECE))


class _SmoothLikelihood(Likelihood):
    """With exact derivatives. A claim's standard value is z = place + (y - centre) / (unit * exp(stretch)).

    Measured from the middle of the claims like this, the ridge that truncation makes in the likelihood is nearly
    straight. A family with a scale alone has its centre and place at 0.
    """

    def __init__(self, family: LocationScale | Scale, observations: Observations) -> None:
        super().__init__(observations)
        self._standard, self._size = family.standard, family.size
        exact = observations.exact
        some = exact[:, :: exact.shape[1] // 2000 + 1]
        light_tails = self._standard.tail_powers[1] == 0
        middle = np.mean if light_tails else np.median
        self._centre = middle(some, axis=1) if self._size == 2 else np.zeros(len(exact))
        typical = middle(np.abs(some - self._centre[:, None]), axis=1)
        farthest = np.maximum(exact.max(axis=1) - self._centre, self._centre - exact.min(axis=1))
        if observations.points.size:
            farthest = np.maximum(farthest, observations.points.max() - self._centre)
        # Under a light tail, a start that leaves one claim far out would take a step for each unit of the way back.
        self._unit = np.maximum(typical, farthest / 12) if light_tails else np.where(typical, typical, farthest)

    def start(self) -> Floats:
        return np.zeros((len(self._unit), self._size))

    def coordinates(self, *working: Any) -> tuple[Any, ...]:
        log_spread = np.log(self._unit) + working[-1]
        return (log_spread,) if self._size == 1 else (self._centre - working[0] * exp(log_spread), log_spread)

    def surface(self, working: Floats, rows: Rows) -> Surface:
        standard = self._standard
        place = working[:, :1] if self._size == 2 else 0.0
        stretch = working[:, -1]
        centre, spread = self._centre[rows, None], (self._unit[rows] * np.exp(stretch))[:, None]
        sums = np.zeros((6, len(rows)))
        for piece in self._pieces():
            offset = (piece[rows] - centre) / spread
            z = place + offset
            sums += _sums(offset, standard.log_pdf(z), *standard.log_pdf_slopes(z))
        _, points, counts = self.observations
        if points.size:
            offset = (points - centre) / spread
            z = place + offset
            log_sf = standard.log_sf(z)
            hazard = np.exp(standard.log_pdf(z) - log_sf)
            bend = np.where(hazard, -hazard * (standard.log_pdf_slopes(z)[0] + hazard), 0.0)
            sums += _sums(offset, counts * log_sf, -counts * hazard, counts * bend)
        value, first, first_offset, second, second_offset, second_square = sums / self.observations.exact.shape[1]
        gradient = np.array([first, -first_offset - 1]).T
        hessian = np.array([second, -second_offset, -second_offset, second_square + first_offset]).T
        free = slice(2 - self._size, 2)
        return Surface(value - stretch, gradient[:, free], hessian.reshape(-1, 2, 2)[:, free, free])


def _sums(offset: Floats, value: Floats, first: Floats, second: Floats) -> Floats:
    second_offset = second * offset
    terms = value, first, first * offset, second, second_offset, second_offset * offset
    return np.array([term.sum(axis=1) for term in terms])


class _ShapedLikelihood(Likelihood):
    """With derivatives by differences, for one sample."""

    _STEP = 1e-4

    def __init__(self, family: Shaped, observations: Observations) -> None:
        super().__init__(observations)
        self._family = family
        (exact,), points, counts = observations
        claims = np.concatenate([exact, points[counts > 0]]) if points.size else exact
        self._level, self._form = family.first_guess(claims)
        self._top = float(claims.max())

    def start(self) -> Floats:
        return np.array([[0.0, self._form]])

    def coordinates(self, *working: Any) -> tuple[Any, ...]:
        return self._level + working[0], working[1]

    def runs_off(self, working: Floats, steps: Floats) -> NDArray[np.bool_]:
        (least, most), form, step = self._family.form_range, working[:, 1], steps[:, 1]
        # Most of the step leads outside: a maximum just inside the edge would be approached by shorter ones.
        reached = form + step.clip(-1, 1) / 2
        return np.asarray((reached < least) | (reached > most))

    def surface(self, working: Floats, rows: Rows) -> Surface:
        ((shift, form),) = working
        # The likelihood bends sharply as a finite upper end comes down to the largest claim.
        room = self._level + shift + self._family.standard_of(form).highest - self._top
        step = min(self._STEP, max(room * 3e-4, 1e-9))
        levels = self._level + np.array([[shift - step], [shift], [shift + step]])
        left, here, right = self._values(levels, form)
        above, above_right = self._values(levels[1:], form + step)
        below_left, below = self._values(levels[:2], form - step)
        bends = (right + left - 2 * here) / step**2, (above + below - 2 * here) / step**2
        mixed_bend = ((above_right + below_left - 2 * here) / step**2 - (bends[0] + bends[1])) / 2
        hessian = np.array([[[bends[0], mixed_bend], [mixed_bend, bends[1]]]])
        return Surface(np.array([here]), np.array([[right - left, above - below]]) / (2 * step), hessian)

    def _values(self, levels: Floats, form: float) -> Floats:
        """The likelihood at one form, for a column of levels."""
        least, most = self._family.form_range
        if not least <= form <= most:
            return np.full(len(levels), -math.inf)
        standard = self._family.standard_of(form)
        exact, points, counts = self.observations
        total = sum(standard.log_pdf(piece - levels).sum(axis=1) for piece in self._pieces())
        if points.size:
            total += np.array([counts @ row for row in standard.log_sf(points - levels)])
        return np.asarray(total / exact.shape[1])


def likelihood_of(family: Family, observations: Observations) -> Likelihood:
    """The likelihood for this kind of family."""
    if isinstance(family, Shaped):
        return _ShapedLikelihood(family, observations)
    assert isinstance(family, LocationScale | Scale)
    return _SmoothLikelihood(family, observations)
