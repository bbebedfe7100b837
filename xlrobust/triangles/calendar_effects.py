"""Effects that move a whole diagonal at once, such as inflation or a change in claims handling.

A standardised residual is sqrt(share) * a + sqrt(1 - share) * e. The noise e is its own. The effect a is common to its
calendar period, and follows an AR(1) process with correlation `persistence` between one period and the next.

One triangle says little about either number. So each is taken as uniform between 0 and 1 beforehand, the pairs of
values are weighted by the likelihood of the triangle's residuals, and each draw of the bootstrap picks its own pair.
"""

from typing import NamedTuple

import numpy as np

from xlrobust.inputs import Floats
from xlrobust.triangles.triangle import Indices, Mask, Triangle

_GRID = (np.arange(20) + 0.5) / 20
# The likelihood costs the cube of the number of diagonals, and these are ample to settle two numbers.
_MOST_DIAGONALS = 120


class CalendarModel(NamedTuple):
    """For each point of the grid: its `probability`, its `persistence`, and the sizes of the effect and the noise."""

    probability: Floats
    persistence: Floats
    effect_size: Floats
    noise_size: Floats

    def draw(self, generator: "np.random.Generator", draws: int, periods: int) -> tuple[Floats, Floats]:
        """The effects, by period and draw, and the size of the noise in each draw."""
        chosen = generator.choice(len(self.probability), draws, p=self.probability)
        persistence = self.persistence[chosen]
        effects = generator.standard_normal((periods, draws))
        effects[1:] *= np.sqrt(1 - persistence**2)
        for period in range(1, periods):
            effects[period] += persistence * effects[period - 1]
        return effects * self.effect_size[chosen], self.noise_size[chosen]


def calendar_periods(triangle: Triangle) -> Indices:
    """The diagonal on which each factor ends, by origin and step, numbered from the earliest."""
    times = np.arange(1, len(triangle.ages)) - triangle.horizons[:, None]
    return np.unique(times.round(6), return_inverse=True)[1].reshape(times.shape)


def estimate_calendar(standardised: Floats, used: Mask, periods: Indices) -> CalendarModel:
    """Weight the grid by the restricted likelihood, which allows for each step's mean having been estimated."""
    used = used & (periods > periods[used].max(initial=0) - _MOST_DIAGONALS)
    steps = np.nonzero(used)[1]
    counts = np.bincount(steps, minlength=used.shape[1])
    degrees = steps.size - np.count_nonzero(counts)
    persistence, share = np.meshgrid(_GRID, _GRID, indexing="ij")
    log_likelihood, visible = np.zeros(share.shape), np.ones(share.shape)
    values = standardised[used]
    values = values - (np.bincount(steps, values, len(counts)) / np.maximum(counts, 1))[steps]
    if degrees and values.any():
        strengths, loadings = _canonical_form(values, steps, periods[used] - periods[used].min(), counts)
        ratio = (share / (1 - share))[:, :, None]
        inflation = 1 + ratio * strengths[:, None, :]
        unexplained = values @ values - (ratio * loadings[:, None, :] ** 2 / inflation).sum(axis=2)
        log_likelihood = -(np.log(inflation).sum(axis=2) + degrees * np.log(unexplained)) / 2
        visible = strengths.sum(axis=1, keepdims=True) / degrees
    # Part of a lasting effect hides in each step's mean. Scale up, so that the part that shows has variance 1.
    scale = 1 / (1 - share + share * visible)
    probability = np.exp(log_likelihood - log_likelihood.max()).ravel()
    return CalendarModel(
        probability / probability.sum(),
        persistence.ravel(),
        np.sqrt(scale * share).ravel(),
        np.sqrt(scale * (1 - share)).ravel(),
    )


def _canonical_form(values: Floats, steps: Indices, periods: Indices, counts: Indices) -> tuple[Floats, Floats]:
    """For each persistence, the variances of the independent parts of the effects, and the residuals' sums along them.

    This reduces a likelihood over all the factors to sums over the diagonals.
    """
    span = int(periods.max()) + 1
    meetings = np.zeros((span, len(counts)))
    np.add.at(meetings, (periods, steps), 1)
    information = np.diag(meetings.sum(axis=1)) - (meetings / np.maximum(counts, 1)) @ meetings.T
    lags = np.abs(np.subtract.outer(np.arange(span), np.arange(span)))
    roots = np.linalg.cholesky(_GRID[:, None, None] ** lags)
    strengths, directions = np.linalg.eigh(roots.transpose(0, 2, 1) @ information @ roots)
    return np.maximum(strengths, 0), np.bincount(periods, values, span) @ (roots @ directions)
