"""The generalized Pareto that best fits censored and truncated excesses, given a normal prior on its shape.

With z an excess and t its truncation point, both over the scale, d = 1 if z is exact, and h(z) = z / (1 + shape z):

    sum((1 + shape d) h(z) - h(t)) = sum(d)
    sum(log(1 + shape z) - log(1 + shape t)) = shape sum(d) + shape^2 (shape - prior mean) / prior sd^2
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlrobust.errors import CalculationError, argument
from xlrobust.inputs import Floats
from xlrobust.severity.likelihood.newton import Surface, maximise
from xlrobust.severity.tail.pareto import Pareto

# Under this shape the likelihood's maximum loses its normal errors, and from -1 down there need be none.
LEAST_SHAPE = -0.5
_SEARCHED_SHAPES = -0.9, 50.0
_USUAL_SHAPE = 0.5


class Prior(NamedTuple):
    """A normal prior on the shape. An infinite `sd` switches it off."""

    shape: float
    sd: float


class Excesses(NamedTuple):
    """Amounts over the threshold, which of them are `exact`, and the truncation points that are over it."""

    values: Floats
    exact: NDArray[np.bool_]
    entries: Floats


class Solution(NamedTuple):
    """The fitted tail, and the covariance of its shape and log scale."""

    tail: Pareto
    covariance: Floats


class _Posterior:
    """The log posterior, as a function of the shape and the log scale."""

    def __init__(self, excesses: Excesses, unit: float, prior: Prior) -> None:
        values, exact, entries = excesses
        self._points = np.concatenate([values, entries]) / unit
        self._signs = np.repeat([1.0, -1.0], [values.size, entries.size])
        self._exact = np.concatenate([exact, np.zeros(entries.size)])
        self._mean, self._precision = prior.shape, 1 / (prior.sd * prior.sd)
        self.count, self.largest = float(exact.sum()), float(self._points.max())

    def at(self, shape: float, log_scale: float) -> tuple[float, Floats, Floats]:
        """The value, gradient and Hessian."""
        z, signs, exact = self._points * np.exp(-log_scale), self._signs, self._exact
        growth, logs = 1 + shape * z, np.log1p(shape * z)
        h, h_slope = z / growth, z / growth / growth
        total_h, total_h2 = signs @ h, signs @ (h * h)
        if abs(shape) * self.largest * np.exp(-log_scale) > 1e-4:
            hazard = signs @ logs / shape
            by_shape = (total_h - hazard) / shape
            by_shape_twice = -(total_h2 + 2 * by_shape) / shape
        else:  # the same as series, because the terms above cancel
            x = shape * z
            hazard = signs @ (z * (1 - x / 2 + x * x / 3))
            by_shape = signs @ (z**2 * (-1 / 2 + 2 * x / 3 - 3 * x * x / 4))
            by_shape_twice = signs @ (z**3 * (2 / 3 - 3 * x / 2))
        pull = (shape - self._mean) * self._precision
        value = -self.count * log_scale - exact @ logs - hazard - pull * (shape - self._mean) / 2
        gradient = [-(exact @ h) - by_shape - pull, shape * (exact @ h) + total_h - self.count]
        mixed = exact @ h_slope - total_h2
        hessian = [
            [exact @ (h * h) - by_shape_twice - self._precision, mixed],
            [mixed, -shape * (exact @ h_slope) - signs @ h_slope],
        ]
        return float(value), np.array(gradient), np.array(hessian)

    def free(self, points: Floats, _: object) -> Surface:
        """The surface per claim, for the search over both."""
        shape, log_scale = points[0]
        value, gradient, hessian = self.at(shape, log_scale)
        value = value if _SEARCHED_SHAPES[0] < shape < _SEARCHED_SHAPES[1] else math.nan
        return Surface(np.array([value]) / self.count, gradient[None] / self.count, hessian[None] / self.count)

    def held(self, points: Floats, rows: object) -> Surface:
        """The surface per claim, for the search over the log scale at the least shape."""
        value, gradient, hessian = self.free(np.array([[LEAST_SHAPE, points[0, 0]]]), rows)
        return Surface(value, gradient[:, 1:], hessian[:, 1:, 1:])

    def information(self, shape: float, log_scale: float) -> Floats:
        """The curvature; or, where the claims' part of it is not a peak's, its expected value, which always is."""
        from_prior = np.diag([self._precision, 0.0])
        observed = -self.at(shape, log_scale)[2]
        if shape > LEAST_SHAPE and (np.linalg.eigvalsh(observed - from_prior) > 0).all():
            return observed
        z = self._points[self._exact.astype(bool)] * math.exp(-log_scale)
        log_hazard_slopes = np.array([z, np.ones(z.size)]) / (1 + shape * z)
        return np.asarray(log_hazard_slopes @ log_hazard_slopes.T + from_prior)

    def start(self, shape: float) -> float:
        """A log scale at which every excess is possible."""
        return math.log(max(1.0, -2 * shape * self.largest))


def solve(excesses: Excesses, prior: Prior) -> Solution:
    """The posterior's mode, and the inverse of its curvature there."""
    unit = float(np.median(excesses.values))
    posterior = _Posterior(excesses, unit, prior)
    shape = prior.shape if prior.sd < 1 else _USUAL_SHAPE
    search = maximise(posterior.free, np.array([[shape, posterior.start(shape)]]))
    shape, log_scale = search.point[0].tolist()
    if shape < LEAST_SHAPE:
        search = maximise(posterior.held, np.array([[posterior.start(LEAST_SHAPE)]]))
        shape, log_scale = LEAST_SHAPE, float(search.point[0, 0])
    if search.found[0] and abs(log_scale) < 40:
        (shape_part, mixed), (_, scale_part) = posterior.information(shape, log_scale)
        determinant = shape_part * scale_part - mixed * mixed
        if determinant > 1e-12 * shape_part * scale_part:
            covariance = np.array([[scale_part, -mixed], [-mixed, shape_part]]) / determinant
            return Solution(Pareto(shape, unit * math.exp(log_scale)), covariance)
    advice = "" if prior.sd < 1 else f", or leave out {argument('shape_sd')} so that the prior holds the shape"
    raise CalculationError(
        f"The claims over the threshold do not settle a tail. Choose another {argument('threshold')}{advice}."
    )
