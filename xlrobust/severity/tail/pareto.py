"""The generalized Pareto distribution of the excess over a threshold, in closed form."""

import math
from typing import NamedTuple

import numpy as np

from xlrobust.inputs import Floats

# Central differences, with all four points in one array.
_STEP = 1e-5
_SHAPE_STEPS = np.array([[_STEP], [-_STEP], [0], [0]])
_SCALE_FACTORS = np.exp(np.roll(_SHAPE_STEPS, 2))


class Pareto(NamedTuple):
    """An excess that passes y with probability (1 + shape y / scale) ^ (-1 / shape). It ends if shape < 0."""

    shape: float
    scale: float

    @property
    def end(self) -> float:
        """The largest possible excess."""
        return -self.scale / self.shape if self.shape < 0 else math.inf

    def hazard(self, excess: Floats) -> Floats:
        """Minus the log probability of passing `excess`."""
        return _log_growth(self.shape, excess / self.scale)

    def excess_at(self, hazard: Floats) -> Floats:
        """The inverse of `hazard`."""
        return self.scale * _growth(self.shape, hazard)

    def areas(self, bottoms: Floats, tops: Floats) -> Floats:
        """The area under the survival function between two excesses. It keeps its digits for a thin or remote layer."""
        return _areas(self.shape, self.scale, bottoms, tops)

    def area_slopes(self, bottoms: Floats, tops: Floats) -> Floats:
        """The derivatives of `areas`, a row by the shape and a row by the log scale."""
        near = _areas(self.shape + _SHAPE_STEPS, self.scale * _SCALE_FACTORS, bottoms, tops)
        return np.asarray((near[::2] - near[1::2]) / (2 * _STEP))

    def excess_slopes(self, hazard: Floats) -> Floats:
        """The derivatives of `excess_at`, a row by the shape and a row by the log scale."""
        near = self.scale * _SCALE_FACTORS * _growth(self.shape + _SHAPE_STEPS, hazard)
        return np.asarray((near[::2] - near[1::2]) / (2 * _STEP))

    def moment(self, order: int) -> float:
        """The mean of the excess to this power, which must be under 1 / shape."""
        return math.prod(k * self.scale / (1 - k * self.shape) for k in range(1, order + 1))


def _areas(shape: float | Floats, scale: float | Floats, bottoms: Floats, tops: Floats) -> Floats:
    local_scales = scale + shape * bottoms
    to_bottom, across = _log_growth(shape, bottoms / scale), _log_growth(shape, (tops - bottoms) / local_scales)
    return np.where(local_scales > 0, scale * np.exp((shape - 1) * to_bottom) * _growth(shape - 1, across), 0.0)


def _growth(rate: float | Floats, x: Floats) -> Floats:
    """(exp(rate x) - 1) / rate."""
    rate = _off_zero(rate)
    return np.expm1(rate * x) / rate


def _log_growth(rate: float | Floats, x: Floats) -> Floats:
    """The inverse of `_growth`; infinite beyond its range."""
    rate = _off_zero(rate)
    return np.log1p(np.maximum(rate * x, -1.0)) / rate


def _off_zero(rate: float | Floats) -> float | Floats:
    """A rate this small gives the limit at 0 to every digit."""
    return rate + 1e-100 * (rate * rate < 1e-200)
