"""Standard distributions: what a family is at location 0 and spread 1.

A probability travels as the pair u and s = 1 - u, so that both tails keep their digits.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy

from xlrobust.inputs import Floats

BOUNDED = -1.0


def cumulative_hazard(u: Floats, s: Floats) -> Floats:
    """-log(s), which is also the standard exponential's quantile."""
    return np.where(u < 0.5, -np.log1p(-u), -np.log(s))


class Standard(ABC):
    """A distribution with no free location or spread."""

    @property
    def highest(self) -> float:
        """The upper end of the range."""
        return math.inf

    @property
    def tail_powers(self) -> tuple[float, float]:
        """For each end, the g with which the quantile grows like (tail probability)^-g. 0 if like a logarithm."""
        return 0.0, 0.0

    @property
    def exponential_rate(self) -> float:
        """The r with which the survival function falls like exp(-r z); infinite if it falls faster."""
        return math.inf

    @abstractmethod
    def quantile(self, u: Floats, s: Floats) -> Floats:
        """The value with probability u below it and s above."""

    @abstractmethod
    def log_pdf(self, z: Floats) -> Floats:
        """The logarithm of the density."""

    @abstractmethod
    def log_sf(self, z: Floats) -> Floats:
        """The logarithm of the survival function, accurate in both tails."""

    def inverse_hazard(self, u: Floats, s: Floats) -> Floats:
        """The survival function over the density, at a quantile."""
        return np.exp(np.log(s) - self.log_pdf(self.quantile(u, s)))


class Smooth(Standard):
    """A standard whose likelihood has simple derivatives."""

    @abstractmethod
    def log_pdf_slopes(self, z: Floats) -> tuple[Floats, Floats]:
        """The first and second derivatives of `log_pdf`."""


class Symmetric(Smooth):
    """A standard that is symmetric about 0, and so can be folded."""

    @abstractmethod
    def magnitude(self, u: Floats, s: Floats) -> Floats:
        """The quantile of the absolute value."""

    def quantile(self, u: Floats, s: Floats) -> Floats:
        return np.copysign(self.magnitude(np.abs(u - s), 2 * np.minimum(u, s)), u - s)


@dataclass(frozen=True)
class Normal(Symmetric):
    def magnitude(self, u: Floats, s: Floats) -> Floats:
        return np.where(u < 0.5, math.sqrt(2) * scipy.special.erfinv(u), -scipy.special.ndtri(s / 2))

    def quantile(self, u: Floats, s: Floats) -> Floats:
        return np.copysign(scipy.special.ndtri(np.minimum(u, s)), u - s)

    def log_pdf(self, z: Floats) -> Floats:
        return -0.5 * (z * z + math.log(2 * math.pi))

    def log_sf(self, z: Floats) -> Floats:
        return scipy.special.log_ndtr(-z)

    def log_pdf_slopes(self, z: Floats) -> tuple[Floats, Floats]:
        return -z, np.full_like(z, -1.0)


@dataclass(frozen=True)
class Student(Symmetric):
    """Student's t. One degree of freedom gives the Cauchy."""

    df: float

    # Beyond this the tail is a power law to every digit, and scipy's functions, which square z, soon overflow.
    _FAR = 1e20

    @property
    def tail_powers(self) -> tuple[float, float]:
        return 1 / self.df, 1 / self.df

    @property
    def exponential_rate(self) -> float:
        return 0.0

    @property
    def _log_beta(self) -> float:
        return float(scipy.special.betaln(self.df / 2, 0.5))

    @property
    def _log_tail_constant(self) -> float:
        return (self.df / 2 - 1) * math.log(self.df) - self._log_beta

    def magnitude(self, u: Floats, s: Floats) -> Floats:
        if self.df == 1:
            return np.where(u < 0.5, np.tan(math.pi / 2 * u), 1 / np.tan(math.pi / 2 * s))
        inner = scipy.special.betaincinv(0.5, self.df / 2, u)
        outer = scipy.special.betaincinv(self.df / 2, 0.5, s)
        near = np.sqrt(self.df * np.where((u < 0.5) & (inner < 0.5), inner / (1 - inner), (1 - outer) / outer))
        far = np.exp((self._log_tail_constant - np.log(s / 2)) / self.df)
        return np.where(far > self._FAR, far, near)

    def log_pdf(self, z: Floats) -> Floats:
        log_norm = self._log_beta + 0.5 * math.log(self.df)
        return -(self.df + 1) * np.log(np.hypot(1, z / math.sqrt(self.df))) - log_norm

    def log_sf(self, z: Floats) -> Floats:
        size = np.abs(z)
        far = self._log_tail_constant - self.df * np.log(size)
        log_tail = np.where(size > self._FAR, far, np.log(scipy.special.stdtr(self.df, -size)))
        return np.where(z > 0, log_tail, np.log1p(-np.exp(log_tail)))

    def log_pdf_slopes(self, z: Floats) -> tuple[Floats, Floats]:
        damping = 1 / (self.df + z * z)
        return -(self.df + 1) * z * damping, (self.df + 1) * damping * (1 - 2 * self.df * damping)


@dataclass(frozen=True)
class Logistic(Smooth):
    @property
    def exponential_rate(self) -> float:
        return 1.0

    def quantile(self, u: Floats, s: Floats) -> Floats:
        return np.log(u) - np.log(s)

    def log_pdf(self, z: Floats) -> Floats:
        size = np.abs(z)
        return np.asarray(-size - 2 * np.log(1 + np.exp(-size)))

    def log_sf(self, z: Floats) -> Floats:
        return np.asarray(-np.logaddexp(0, z))

    def log_pdf_slopes(self, z: Floats) -> tuple[Floats, Floats]:
        slope = 2 / (1 + np.exp(z)) - 1
        return slope, (slope * slope - 1) / 2


@dataclass(frozen=True)
class LargestExtreme(Smooth):
    """Gumbel's distribution, and the logarithm of a Frechet variable."""

    @property
    def exponential_rate(self) -> float:
        return 1.0

    def quantile(self, u: Floats, s: Floats) -> Floats:
        return -np.log(cumulative_hazard(s, u))

    def log_pdf(self, z: Floats) -> Floats:
        return -z - np.exp(-z)

    def log_sf(self, z: Floats) -> Floats:
        decay = np.exp(-z)
        return np.where(z > 0, np.log(scipy.special.exprel(-decay)) - z, np.log1p(-np.exp(-decay)))

    def log_pdf_slopes(self, z: Floats) -> tuple[Floats, Floats]:
        decay = np.exp(-z)
        return decay - 1, -decay


@dataclass(frozen=True)
class SmallestExtreme(Smooth):
    """The logarithm of a Weibull variable."""

    def quantile(self, u: Floats, s: Floats) -> Floats:
        return np.log(cumulative_hazard(u, s))

    def log_pdf(self, z: Floats) -> Floats:
        return z - np.exp(z)

    def log_sf(self, z: Floats) -> Floats:
        return -np.exp(z)

    def log_pdf_slopes(self, z: Floats) -> tuple[Floats, Floats]:
        growth = np.exp(z)
        return 1 - growth, -growth


@dataclass(frozen=True)
class Exponential(Smooth):
    @property
    def tail_powers(self) -> tuple[float, float]:
        return BOUNDED, 0.0

    @property
    def exponential_rate(self) -> float:
        return 1.0

    def quantile(self, u: Floats, s: Floats) -> Floats:
        return cumulative_hazard(u, s)

    def log_pdf(self, z: Floats) -> Floats:
        return -z

    def log_sf(self, z: Floats) -> Floats:
        return -np.maximum(z, 0)

    def log_pdf_slopes(self, z: Floats) -> tuple[Floats, Floats]:
        return np.full_like(z, -1.0), np.zeros_like(z)


@dataclass(frozen=True)
class Folded(Smooth):
    """The absolute value of a symmetric variable."""

    unfolded: Symmetric

    @property
    def tail_powers(self) -> tuple[float, float]:
        return BOUNDED, self.unfolded.tail_powers[1]

    @property
    def exponential_rate(self) -> float:
        return self.unfolded.exponential_rate

    def quantile(self, u: Floats, s: Floats) -> Floats:
        return self.unfolded.magnitude(u, s)

    def log_pdf(self, z: Floats) -> Floats:
        return self.unfolded.log_pdf(z) + math.log(2)

    def log_sf(self, z: Floats) -> Floats:
        return np.where(z > 0, np.minimum(self.unfolded.log_sf(z) + math.log(2), 0), 0.0)

    def log_pdf_slopes(self, z: Floats) -> tuple[Floats, Floats]:
        return self.unfolded.log_pdf_slopes(z)
