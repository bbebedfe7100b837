"""Effects that move many factors at once, and so do not average out in the total reserve.

A standardised residual is sqrt(share) * a + sqrt(1 - share) * e. The noise e is its own. The effect a is common to a
period, and follows an AR(1) process with correlation `persistence` from one period to the next. The periods are either
the diagonals (inflation, a change in case reserving) or the origins (a change in the speed of settlement).

One triangle says little about any of this. So both kinds of period are equally likely beforehand, and share and
persistence are uniform between 0 and 1. Each combination is then weighted by the likelihood of the triangle's
residuals, and each draw of the bootstrap picks its own.
"""

from typing import NamedTuple

import numpy as np

from xlrobust.inputs import Floats
from xlrobust.triangles.triangle import Indices, Mask, Triangle

_GRID = (np.arange(20) + 0.5) / 20
_PERSISTENCE, _SHARE = np.meshgrid(_GRID, _GRID, indexing="ij")
# The likelihood costs the cube of the number of periods, and the latest 120 are ample to settle two numbers.
_MOST_PERIODS = 120


class EffectModel(NamedTuple):
    """One kind of period. `periods` gives that of each factor, by origin and step.

    `weights` are the probabilities of the grid's points; those of both kinds sum to 1. `scales` are their variances.
    """

    periods: Indices
    weights: Floats
    scales: Floats

    def draw(self, generator: "np.random.Generator", draws: int) -> tuple[Floats, Floats]:
        """The effects, by period and draw, and the size of the noise in each draw."""
        chosen = generator.choice(self.weights.size, draws, p=self.weights.ravel() / self.weights.sum())
        persistence, share, scale = (grid.take(chosen) for grid in (_PERSISTENCE, _SHARE, self.scales))
        effects = generator.standard_normal((int(self.periods.max()) + 1, draws))
        effects[1:] *= np.sqrt(1 - persistence**2)
        for period in range(1, len(effects)):
            effects[period] += persistence * effects[period - 1]
        effects *= np.sqrt(scale * share)
        return effects, np.sqrt(scale * (1 - share))


def estimate_effects(triangle: Triangle, standardised: Floats, used: Mask) -> list[EffectModel]:
    """The models by diagonal and by origin, weighted by the `used` ones of the `standardised` residuals."""
    kinds = [triangle.diagonals, np.broadcast_to(triangle.oldest_first.argsort()[:, None], used.shape)]
    for periods in kinds:
        used = used & (periods > periods[used].max(initial=0) - _MOST_PERIODS)
    steps = np.nonzero(used)[1]
    fits = [_restricted_likelihood(standardised[used], steps, periods[used]) for periods in kinds]
    log_likelihoods = np.array([log_likelihood for log_likelihood, _ in fits])
    weights = np.exp(log_likelihoods - log_likelihoods.max())
    return list(map(EffectModel, kinds, weights / weights.sum(), [scales for _, scales in fits]))


def _restricted_likelihood(values: Floats, steps: Indices, periods: Indices) -> tuple[Floats, Floats]:
    """On the grid: the log-likelihood of `values` about each step's own mean, and the variance that they imply."""
    counts = np.bincount(steps)
    degrees = steps.size - np.count_nonzero(counts)
    values = values - (np.bincount(steps, values) / np.maximum(counts, 1))[steps]
    if not degrees or not values.any():
        return np.zeros(_SHARE.shape), np.ones(_SHARE.shape)
    values /= np.abs(values).max()
    strengths, loadings = _canonical_form(values, steps, periods - periods.min(), counts)
    ratio = (_SHARE / (1 - _SHARE))[:, :, None]
    inflation = 1 + ratio * strengths[:, None, :]
    unexplained = values @ values - (ratio * loadings[:, None, :] ** 2 / inflation).sum(axis=2)
    log_likelihood = -(np.log(inflation).sum(axis=2) + degrees * np.log(unexplained)) / 2
    # Part of a lasting effect hides in each step's mean. Scale up, so that the part that shows has variance 1.
    visible = strengths.sum(axis=1, keepdims=True) / degrees
    return log_likelihood, 1 / (1 - _SHARE + _SHARE * visible)


def _canonical_form(values: Floats, steps: Indices, periods: Indices, counts: Indices) -> tuple[Floats, Floats]:
    """For each persistence, the variances of the independent parts of the effects, and the residuals' sums along them.

    This reduces a likelihood over all the factors to sums over the periods.
    """
    span = int(periods.max()) + 1
    meetings = np.zeros((span, len(counts)))
    np.add.at(meetings, (periods, steps), 1)
    information = np.diag(meetings.sum(axis=1)) - (meetings / np.maximum(counts, 1)) @ meetings.T
    lags = np.abs(np.subtract.outer(np.arange(span), np.arange(span)))
    roots = np.linalg.cholesky(_GRID[:, None, None] ** lags)
    strengths, directions = np.linalg.eigh(roots.transpose(0, 2, 1) @ information @ roots)
    return np.maximum(strengths, 0), np.bincount(periods, values, span) @ (roots @ directions)
