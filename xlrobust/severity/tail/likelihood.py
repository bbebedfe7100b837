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
from xlrobust.severity.tail.pareto import Pareto

# Under this shape the likelihood's maximum loses its normal errors, and from -1 down there need be none.
LEAST_SHAPE = -0.5
_MOST_SHAPE = 50.0
_USUAL_SHAPE = 0.5
_ROUNDS = 300
_SETTLED = 1e-12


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


class _Curvature(NamedTuple):
    """A symmetric matrix in the shape and the log scale. At 2 by 2, plain numbers are far quicker than arrays."""

    shape: float
    mixed: float
    scale: float

    @property
    def determinant(self) -> float:
        """It is above zero at a peak."""
        return self.shape * self.scale - self.mixed * self.mixed

    @property
    def is_peak(self) -> bool:
        """Whether it is positive definite, by more than rounding."""
        return self.scale > 0 and self.determinant > 1e-12 * abs(self.shape) * self.scale


class _Point(NamedTuple):
    """The log posterior at a shape and a log scale, its slopes by each, and minus the claims' part of its Hessian."""

    shape: float
    log_scale: float
    value: float
    by_shape: float
    by_scale: float
    curvature: _Curvature


class _Posterior:
    """The log posterior, as a function of the shape and the log scale."""

    def __init__(self, excesses: Excesses, unit: float, prior: Prior) -> None:
        values, exact, entries = excesses
        self._points = np.concatenate([values, entries]) / unit
        # A row of signs, since an entry takes off what a claim adds, and a row that picks the exact claims.
        self._weights = np.zeros((2, self._points.size))
        self._weights[0, : values.size], self._weights[0, values.size :], self._weights[1, : values.size] = 1, -1, exact
        self._mean, self._precision = prior.shape, 1 / (prior.sd * prior.sd)
        self._count, self._largest = int(np.count_nonzero(exact)), float(self._points.max())

    def at(self, shape: float, log_scale: float) -> _Point:
        """The value is NaN or minus infinity where an excess is beyond the tail's end."""
        shrink = math.exp(-log_scale)
        z = self._points * shrink
        x = shape * z
        growth = 1 + x
        h = z / growth
        sums = (self._weights @ np.array([np.log1p(x), h, h * h, h / growth]).T).tolist()
        (logs, hs, squares, slopes), (exact_logs, exact_hs, exact_squares, exact_slopes) = sums
        if abs(shape) * self._largest * shrink > 1e-4:
            hazard = logs / shape
            by_shape = (hs - hazard) / shape
            by_shape_twice = -(squares + 2 * by_shape) / shape
        else:  # the same as series, because the terms above cancel
            series = [
                z * (1 - x / 2 + x * x / 3),
                z**2 * (2 * x / 3 - 1 / 2 - 3 * x * x / 4),
                z**3 * (2 / 3 - 3 * x / 2),
            ]
            hazard, by_shape, by_shape_twice = (np.array(series) @ self._weights[0]).tolist()
        pull = (shape - self._mean) * self._precision
        value = -self._count * log_scale - exact_logs - hazard - pull * (shape - self._mean) / 2
        curvature = _Curvature(by_shape_twice - exact_squares, squares - exact_slopes, shape * exact_slopes + slopes)
        by_scale = shape * exact_hs + hs - self._count
        return _Point(shape, log_scale, value, -exact_hs - by_shape - pull, by_scale, curvature)

    def information(self, point: _Point) -> _Curvature:
        """The curvature with the prior's. Where the claims' part is no peak's, its expected value stands in."""
        own = point.curvature
        if not own.is_peak or point.shape == LEAST_SHAPE:
            z = self._points * math.exp(-point.log_scale)
            own = _Curvature(*(np.array([z * z, z, z**0]) / np.square(1 + point.shape * z) @ self._weights[1]).tolist())
        return own._replace(shape=own.shape + self._precision)

    def mode(self, shape: float) -> _Point | None:
        """Climb from `shape` by Newton's steps, each halved until it gains. None if there is no top."""
        here, share = self.at(shape, math.log(max(1.0, -2 * shape * self._largest))), 1.0
        for _ in range(_ROUNDS):
            if (step := self._step(here)) is None or share < 1e-12:
                return None
            length = 1 / max(1.0, abs(step[0]), abs(step[1]))
            if step[0] < 0:  # stop a hair past the least shape, so that rounding cannot fall short of it
                length = min(length, (LEAST_SHAPE - 1e-12 - here.shape) / step[0])
            length *= share
            there = self.at(max(here.shape + length * step[0], LEAST_SHAPE), here.log_scale + length * step[1])
            if step[0] * here.by_shape + step[1] * here.by_scale < _SETTLED * self._count:
                return there
            if there.value >= here.value - 1e-13 * self._count:
                here, share = there, 1.0
            else:
                share /= 2
        return None

    def _step(self, here: _Point) -> tuple[float, float] | None:
        curvature = here.curvature._replace(shape=here.curvature.shape + self._precision)
        matrix = curvature if curvature.is_peak else self.information(here)
        if not (matrix.is_peak and here.shape < _MOST_SHAPE and abs(here.log_scale) < 40):
            return None
        in_shape = (matrix.scale * here.by_shape - matrix.mixed * here.by_scale) / matrix.determinant
        if here.shape == LEAST_SHAPE and in_shape < 0:
            return 0.0, here.by_scale / (curvature if curvature.scale > 0 else matrix).scale
        return in_shape, (here.by_scale - matrix.mixed * in_shape) / matrix.scale


def solve(excesses: Excesses, prior: Prior) -> Solution:
    """The posterior's mode, and the inverse of its curvature there. The excesses are ascending."""
    unit = float(excesses.values[len(excesses.values) // 2])
    posterior = _Posterior(excesses, unit, prior)
    mode = posterior.mode(prior.shape if prior.sd < 1 else _USUAL_SHAPE)
    if mode is not None and (matrix := posterior.information(mode)).is_peak:
        covariance = np.array([[matrix.scale, -matrix.mixed], [-matrix.mixed, matrix.shape]]) / matrix.determinant
        return Solution(Pareto(mode.shape, unit * math.exp(mode.log_scale)), covariance)
    advice = "" if prior.sd < 1 else f", or leave out {argument('shape_sd')} so that the prior holds the shape"
    raise CalculationError(
        f"The claims over the threshold do not settle a tail. Choose another {argument('threshold')}{advice}."
    )
