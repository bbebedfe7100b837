"""The generalized Pareto distribution of the excess over a threshold, in closed form."""

import math
from typing import NamedTuple

import numpy as np

from xlrobust.inputs import Floats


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
        rate, local_scales = self.shape - 1, self.scale + self.shape * bottoms
        across = _log_growth(self.shape, (tops - bottoms) / local_scales)
        areas = self.scale * np.exp(rate * self.hazard(bottoms)) * _growth(rate, across)
        return np.where(local_scales > 0, areas, 0.0)

    def moment(self, order: int) -> float:
        """The mean of the excess to this power, which must be under 1 / shape."""
        return math.prod(k * self.scale / (1 - k * self.shape) for k in range(1, order + 1))


def _growth(rate: float, x: Floats) -> Floats:
    """(exp(rate x) - 1) / rate, and its limit at a rate of 0."""
    return np.expm1(rate * x) / rate if abs(rate) > 1e-100 else x


def _log_growth(rate: float, x: Floats) -> Floats:
    """The inverse of `_growth`; infinite beyond its range."""
    return np.log1p(np.maximum(rate * x, -1.0)) / rate if abs(rate) > 1e-100 else x
