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
    # scipy's upper incomplete gamma function is twenty times slower than its lower one at values under 1, which is
    # where a small shape has most of its upper tail. The power law's quantile is under exp(this) there.
    _LOG_SMALL = -0.7

    def quantile(self, u: Floats, s: Floats) -> Floats:
        u, s = np.broadcast_arrays(u, s)
        near_zero = (math.lgamma(self.shape + 1) - cumulative_hazard(s, u)) / self.shape
        log_value = np.array(near_zero)
        unsolved = ~(near_zero < self._LOG_TINY)
        low = unsolved & (u < 0.9)
        small = unsolved & ~low & (near_zero < self._LOG_SMALL)
        high = unsolved & ~low & ~small
        log_value[low] = np.log(scipy.special.gammaincinv(self.shape, u[low]))
        log_value[high] = np.log(scipy.special.gammainccinv(self.shape, s[high]))
        if small.any():
            log_value[small] = self._refined(log_value[small], u[small])
        return log_value - math.log(self.shape)

    def _refined(self, log_value: Floats, u: Floats) -> Floats:
        """Halley's steps on the distribution function, from its power law near zero."""
        for _ in range(4):
            value = np.exp(log_value)
            slope = np.exp(self.shape * log_value - value - math.lgamma(self.shape))
            step = (scipy.special.gammainc(self.shape, value) - u) / slope
            log_value = log_value - step / (1 - step * (self.shape - value) / 2)
        return log_value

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
        # 1 - below loses up to two digits. The few points of a likelihood, which takes second differences, keep them.
        is_long = np.ndim(z) > 0 and z.shape[-1] > 100
        is_low = (below < (0.99 if is_long else 0.5)) | (log_value < self._LOG_TINY)
        if is_low.all():
            return np.asarray(np.log1p(-below))
        above = scipy.special.gammaincc(self.shape, np.where(is_low, 0.0, value))
        far = np.where(np.isinf(value), -np.inf, self.log_pdf(z) - np.log(value - self.shape + 1))
        upper = np.where(above > 1e-300, np.log(above), far)
        return np.where(is_low, np.log1p(-below), upper)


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
