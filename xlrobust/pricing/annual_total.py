"""The distribution of a year's total payments S, by the fast Fourier transform.

Each payment is split between its two neighbours on a grid, in the shares that keep its mean. If A(z) generates the
payment's survival function on the grid, that of S has the generating function (1 - P(1 - (1 - z) A(z))) / (1 - z), with
P that of the count. Working with survival functions keeps the digits of a remote layer. Taking z inside the unit circle
damps what the transform would wrap around, so a grid need not hold the whole tail. One grid cannot serve every order of
magnitude, so each stretch of S gets its own.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from xlrobust.errors import CalculationError
from xlrobust.inputs import Floats
from xlrobust.pricing.annual_payments import Payment
from xlrobust.pricing.annual_terms import LARGEST_AMOUNT, SMALLEST_AMOUNT

# What wraps around is damped by exp(-this). More would raise the rounding noise, which grows like exp(this / 2).
_DAMPING = 24.0
NOISE = 1e-10
# S is under a grid's start with a probability of exp(-this) at most.
_NEVER = 50.0
_FEW_CLAIMS = 5.0
_CELLS, _CELLS_WITH_ATOMS, _CELLS_TO_MEET_ATOMS, _MOST_CELLS = 2**9, 2**14, 2**17, 2**20
_CELLS_BY_ROOT_OF_COUNT = 2**11
_WIDER, _NARROWER = 8, 16


class Count(NamedTuple):
    """The number of payments in a year: Poisson, or negative binomial with variance mean * (1 + extra_variance)."""

    mean: float
    extra_variance: float

    def log_of_none(self, share: Any) -> Any:
        """The log probability of no payment of a kind that has this `share` of all; log P(1 - share)."""
        if self.extra_variance < 1e-14:
            return -self.mean * share
        # numpy's log1p loses the digits of a small complex number.
        return scipy.special.log1p(self.extra_variance * share) * (-self.mean / self.extra_variance)

    def variance_of_total(self, mean: float, square: float) -> float:
        """The variance of the sum of payments with this mean and mean square."""
        return self.mean * (square + self.extra_variance * mean * mean)


class _Stretch(NamedTuple):
    """P(S > x) up to `end`: a straight line in each cell, through its mean there. Under the first cell it is 1."""

    start: float
    step: float
    end: float
    means: Floats
    falls: Floats
    # Whether one large payment accounts for all that lies beyond the end.
    ends_in_single_claims: bool

    def survival(self, x: float, from_below: bool) -> float:
        place = (x - self.start) / self.step
        cell = min(math.floor(place + (-1e-7 if from_below else 1e-7)), len(self.means) - 1)
        return 1.0 if cell < 0 else float(self.means[cell] - self.falls[cell] * (place - cell - 0.5))

    def exceeded_by(self, shares: Sequence[float]) -> list[float]:
        """Infinite for an amount beyond this grid."""
        lows = np.minimum.accumulate(self.means - self.falls / 2)
        amounts = []
        for share, cell in zip(shares, (-lows).searchsorted(np.negative(shares)).tolist(), strict=True):
            if cell == len(lows):
                amounts.append(math.inf)
                continue
            mean, fall = self.means.item(cell), self.falls.item(cell)
            amounts.append(self.start + self.step * (cell + (max(0.5 + (mean - share) / fall, 0.0) if fall else 0.0)))
        return amounts

    def integrals(self, low: float, high: float, origin: float) -> tuple[float, float]:
        """The integrals from `low` to `high` of P(S > x), and of 2 (x - origin) P(S > x)."""
        sure = min(high, self.start)
        first, second = (sure - low, (sure - low) * (sure + low - 2 * origin)) if low < sure else (0.0, 0.0)
        places = np.arange(len(self.means) + 1.0)
        edges = np.minimum(np.maximum(places, (low - self.start) / self.step), (high - self.start) / self.step)
        widths = edges[1:] - edges[:-1]
        middles = edges[:-1] + widths / 2
        areas = widths * (self.means - self.falls * (middles - places[:-1] - 0.5))
        area = float(areas.sum()) * self.step
        about_start = float(2 * (middles @ areas) - self.falls @ (widths * widths * widths) / 6) * self.step * self.step
        return first + area, second + about_start + 2 * (self.start - origin) * area


class AnnualTotal:
    """S between the aggregate deductible `bottom` and `top`, where the cover ends, and at the chances `shares`."""

    def __init__(self, payment: Payment, count: Count, bottom: float, top: float, shares: Sequence[float]) -> None:
        self._payment, self._count = payment, count
        self.chance_of_any = -math.expm1(count.log_of_none(1.0))
        atoms = payment.atoms
        self._has_atoms = bool(atoms)
        self._landmarks = [amount for amount in (payment.limit, bottom, top, *atoms) if 0 < amount < math.inf]
        self._usual_moments: tuple[float, float] | None = None
        self._grids = [self._grid(self._end_of_bulk(top))]
        while not self._is_wide_enough(bottom, top, min(shares)):
            widest = self._grids[-1]
            end = self._grids[0].start + (widest.end - self._grids[0].start) * _WIDER
            self._grids.append(self._grid(min(end, top), coarser=len(self._grids)))
        while True:
            self.percentiles = self._exceeded_by(shares)
            if not self._is_too_coarse(bottom):
                break
            self._grids.insert(0, self._grid(self._grids[0].end / _NARROWER))

    def chance_above(self, amount: float) -> float:
        """P(S > amount)."""
        return self._survival(amount, from_below=False) if amount else self.chance_of_any

    def chance_of_reaching(self, amount: float) -> float:
        """P(S >= amount)."""
        return self._survival(amount, from_below=True) if amount < math.inf else 0.0

    def moments(self, low: float, high: float) -> tuple[float, float]:
        """The mean and the variance of the part of S that lies between `low` and `high`."""
        if not low and high == math.inf:
            mean, square = self._payment.moments()
            return self._count.mean * mean, self._count.variance_of_total(mean, square)
        mean = square = reached = 0.0
        for grid in self._grids:
            if max(low, reached) < min(high, grid.end):
                first, second = grid.integrals(max(low, reached), min(high, grid.end), low)
                mean, square = mean + first, square + second
            reached = grid.end
        if high == math.inf:
            first, second = (self._count.mean * part for part in self._payment.moments(reached - self._grids[-1].start))
            mean, square = mean + first, square + second + 2 * (reached - low) * first
        return mean, max(square - mean * mean, 0.0)

    def _survival(self, amount: float, from_below: bool) -> float:
        grid = next((grid for grid in self._grids if amount <= grid.end), self._grids[-1])
        return min(max(grid.survival(amount, from_below), 0.0), self.chance_of_any)

    def _exceeded_by(self, shares: Sequence[float]) -> list[float]:
        amounts = [0.0 if share >= self.chance_of_any else math.inf for share in shares]
        reached = 0.0
        for grid in self._grids:
            for place, amount in enumerate(grid.exceeded_by(shares)):
                if amounts[place] == math.inf and amount <= grid.end:
                    amounts[place] = max(amount, reached)
            reached = grid.end
        return amounts

    def _end_of_bulk(self, top: float) -> float:
        """Where the first grid ends. With many claims S keeps to a narrow band, which one grid must hold whole."""
        count = self._count
        if top < math.inf and count.mean <= _FEW_CLAIMS:
            return top
        large = self._payment.exceeded_by(1 / max(count.mean, 100))
        if not SMALLEST_AMOUNT <= large <= LARGEST_AMOUNT:
            raise _out_of_range()
        if count.mean <= _FEW_CLAIMS:
            return 4 * large
        mean, square = self._usual_moments = self._payment.moments(end=large)
        end = count.mean * mean + 8 * math.sqrt(count.variance_of_total(mean, square))
        return top if self._start(0.0) + (end - self._start(0.0)) / _WIDER < top < end else end

    def _is_wide_enough(self, bottom: float, top: float, rarest: float) -> bool:
        widest = self._grids[-1]
        if top < math.inf:
            return widest.end >= top
        if widest.survival(widest.end, from_below=True) >= rarest:
            return False
        return not bottom or (widest.end > bottom and widest.ends_in_single_claims)

    def _is_too_coarse(self, bottom: float) -> bool:
        """Whether an amount that matters lies in the first few cells of the finest grid."""
        finest = self._grids[0]
        near = finest.end / _NARROWER
        if finest.start or near <= max(bottom, SMALLEST_AMOUNT):
            return False
        share_above = finest.survival(near, from_below=False) / self.chance_of_any
        if share_above > 1 - 1e-9:
            return False
        return bool(bottom) or share_above < 0.5 or any(0 < amount < near for amount in self.percentiles)

    def _start(self, step: float) -> float:
        """An amount that S is all but sure to exceed: Chernoff's bound, with exp(-u) <= 1 - u + u^2 / 2."""
        if self._usual_moments is None or self._count.mean < _NEVER:
            return 0.0
        mean, square = self._usual_moments
        square += step * min(step / 4, mean)  # the most that splitting a payment between two points adds
        rates = mean / square * 2.0 ** -np.arange(0, 30, 0.25)
        bounds = (-self._count.log_of_none(rates * (mean - rates * square / 2)) - _NEVER) / rates
        return max(float(bounds.max()), 0.0)

    def _step(self, span: float, coarser: int) -> float:
        """The width of a cell. Where it can, it divides the amounts at which S has a probability of its own."""
        claims = self._count.mean + self._count.extra_variance
        cells = _CELLS_BY_ROOT_OF_COUNT * math.sqrt(claims) if claims > 1 else 0
        cells = max(min(cells, _MOST_CELLS) / 2**coarser, _CELLS_WITH_ATOMS if self._has_atoms else _CELLS)
        unit = _common_unit(self._landmarks, span, 2 * span / max(cells, _CELLS_TO_MEET_ATOMS))
        # With two cells to a unit, a jump always has a flat cell beside it, and is not mistaken for a slope.
        return unit / max(math.ceil(unit * cells / span - 1e-9), 2) if unit else span / cells

    def _grid(self, end: float, coarser: int = 0) -> _Stretch:
        if end > LARGEST_AMOUNT * 1e10:
            raise _out_of_range()
        step = self._step(end - self._start(0.0), coarser)
        skipped = math.floor(self._start(step) / step)
        cells = math.ceil(end / step) - skipped + 2
        size = 1 << math.ceil(math.log2(1.75 * cells))
        damping, log_z, one_less_z = (_short_circle if size <= 2**16 else _circle)(size)
        single = self._payment.cell_means(step, cells)
        exponent = self._count.log_of_none(one_less_z * np.fft.rfft(single * damping[:cells], size))
        if skipped:
            exponent -= skipped * log_z
        means = np.fft.irfft(np.expm1(exponent) / one_less_z, size)[:cells] / -damping[:cells]

        # Where rounding drowns the result, the chance that one payment alone gets so far takes over.
        noise = NOISE * means[0] * max(1.0, math.sqrt(self._count.mean) / 30)
        by_one_claim = -np.expm1(self._count.log_of_none(single))
        means = np.where(means > noise, np.minimum(means, self.chance_of_any), by_one_claim)
        # Each cell takes the gentler of the falls on its two sides, so that a jump stays a jump.
        drops = np.empty(cells + 1)
        drops[0], drops[1:-1], drops[-1] = 2 * (self.chance_of_any - means[0]), means[:-1] - means[1:], 0.0
        falls = np.minimum(drops[:-1], drops[1:])
        falls[falls < noise / 100] = 0.0
        return _Stretch(skipped * step, step, end, means, falls, bool(means[-1] <= by_one_claim[-1] * 1.0001))


def _circle(size: int) -> tuple[Floats, NDArray[np.complex128], NDArray[np.complex128]]:
    """The damping of each cell, and log z and 1 - z at the transform's points."""
    log_z = np.asarray(-(_DAMPING + 2j * np.pi * np.arange(size // 2 + 1)) / size, dtype=np.complex128)
    return np.exp(-_DAMPING / size * np.arange(size)), log_z, -np.expm1(log_z)


_short_circle = lru_cache(maxsize=None)(_circle)


def _common_unit(amounts: Sequence[float], span: float, smallest: float) -> float:
    """The greatest common divisor of the amounts within `span`, passing over each that would take it under `smallest`.

    >>> _common_unit([100.0, 250.0, 33.3337, 0.5], span=1000, smallest=0.1), _common_unit([7.0], span=5, smallest=1)
    (0.5, 0.0)
    """
    unit = first = 0.0
    for amount in amounts:
        if not smallest <= amount <= span * (1 + 1e-9):
            continue
        first = first or amount
        larger, rest = amount, unit
        while rest >= smallest:
            larger, rest = rest, abs(math.remainder(larger, rest))
        if rest < 1e-7 * larger:
            unit = first / round(first / larger)
    return unit


def _out_of_range() -> CalculationError:
    return CalculationError(
        "The year's payments are too large or too small to calculate with. Check the model, or use another unit."
    )
