"""Standards that have a shape parameter. Each is a logarithm, so that a change of scale is a shift."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from xlrobust.inputs import Floats
from xlrobust.severity.models.standards import Standard, cumulative_hazard


@dataclass(frozen=True)
class LogOfGamma(Standard):
    """The logarithm of a gamma variable with mean 1."""

    shape: float

    # Under exp(this) the distribution function is a power law to every digit, and the variable may underflow.
    _LOG_TINY = -40.0

    def quantile(self, u: Floats, s: Floats) -> Floats:
        u, s = np.broadcast_arrays(u, s)
        low = u < 0.5
        value = np.empty(u.shape)
        value[low] = scipy.special.gammaincinv(self.shape, u[low])
        value[~low] = scipy.special.gammainccinv(self.shape, s[~low])
        near_zero = (math.lgamma(self.shape + 1) - cumulative_hazard(s, u)) / self.shape
        return np.where(near_zero < self._LOG_TINY, near_zero, np.log(value)) - math.log(self.shape)

    def log_pdf(self, z: Floats) -> Floats:
        shape = self.shape
        if shape < 100:
            constant = shape * math.log(shape) - shape - math.lgamma(shape)
        else:  # Stirling's series, because the terms above cancel
            constant = 0.5 * math.log(shape / (2 * math.pi)) - 1 / (12 * shape) + 1 / (360 * shape**3)
        return shape * (z - np.expm1(z)) + constant

    def log_sf(self, z: Floats) -> Floats:
        log_value = z + math.log(self.shape)
        value = np.exp(log_value)
        near_zero = np.exp(self.shape * log_value - math.lgamma(self.shape + 1))
        below = np.where(log_value < self._LOG_TINY, near_zero, scipy.special.gammainc(self.shape, value))
        above = scipy.special.gammaincc(self.shape, value)
        far = np.where(np.isinf(value), -np.inf, self.log_pdf(z) - np.log(value - self.shape + 1))
        upper = np.where(above > 1e-300, np.log(above), far)
        return np.where((below < 0.5) | (log_value < self._LOG_TINY), np.log1p(-below), upper)


@dataclass(frozen=True)
class LogOfGeneralizedPareto(Standard):
    """The logarithm of a generalized Pareto variable with scale 1."""

    xi: float

    @property
    def highest(self) -> float:
        return -math.log(-self.xi) if self.xi < 0 else math.inf

    @property
    def tail_powers(self) -> tuple[float, float]:
        return 0.0, min(self.xi, 0.0)

    @property
    def exponential_rate(self) -> float:
        return 1 / self.xi if self.xi > 0 else math.inf

    def quantile(self, u: Floats, s: Floats) -> Floats:
        hazard = cumulative_hazard(u, s)
        growth = self.xi * hazard
        return np.log(hazard * scipy.special.exprel(-np.abs(growth))) + np.maximum(growth, 0)

    def log_pdf(self, z: Floats) -> Floats:
        log_sf = self.log_sf(z)
        return np.where(np.isinf(log_sf), -np.inf, z + (1 + self.xi) * log_sf)

    def log_sf(self, z: Floats) -> Floats:
        if self.xi > 0:
            return -np.logaddexp(0, z + math.log(self.xi)) / self.xi
        if self.xi < 0:
            return -np.log1p(np.maximum(self.xi * np.exp(z), -1)) / self.xi
        return -np.exp(z)

    # The two methods below start from s: near a finite upper end, the quantile has lost the digits that they need.

    def inverse_hazard(self, u: Floats, s: Floats) -> Floats:
        hazard = cumulative_hazard(u, s)
        return 1 / (hazard * scipy.special.exprel(-self.xi * hazard))

    def log_hazard_slopes(self, u: Floats, s: Floats) -> Floats:
        """The derivatives of the log hazard by the log scale and by xi, at a quantile."""
        hazard = cumulative_hazard(u, s)
        return -np.array([np.exp(-self.xi * hazard), hazard * scipy.special.exprel(-self.xi * hazard)])
