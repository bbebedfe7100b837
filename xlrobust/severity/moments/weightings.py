"""The ways to weight ordered claims. Each weights the sample and the model's quantile function alike."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from xlrobust.inputs import Floats
from xlrobust.severity.models.standards import cumulative_hazard

# The weighted average along the last axis.
Average = Callable[[Floats], Floats]


def claims_cut(n: int, share: float) -> int:
    """floor(n * share), without the rounding that would make 0.29 of 100 into 28.

    >>> claims_cut(100, 0.29), claims_cut(49, 1 / 49), claims_cut(19, 0.1)
    (29, 1, 1)
    """
    return math.floor(n * share * (1 + 1e-12) + 1e-9)


class Weighting(ABC):
    """A total weight of 1 over the probabilities from 0 to 1: a density, and perhaps point masses."""

    panel: ClassVar[float] = 2.0

    @property
    @abstractmethod
    def cuts(self) -> tuple[float, float]:
        """The share at each end that gets no weight."""

    @property
    def end_powers(self) -> tuple[float, float]:
        """For an end with nothing cut, the p with which the weight of a small share e there is like e^p."""
        return 1.0, 1.0

    @property
    def atoms(self) -> tuple[tuple[float, float, float], ...]:
        """The point masses, as (u, 1 - u, mass)."""
        return ()

    @abstractmethod
    def density(self, u: Floats, s: Floats) -> Floats:
        """The weight per unit of probability."""

    @abstractmethod
    def sample_average(self, n: int, first: int) -> Average:
        """The average over a sample of n, for values that start at rank `first` (from 0).

        They need to be in order only as far as this weighting tells ranks apart.
        """


@dataclass(frozen=True)
class Cut(Weighting):
    """Equal weight on the claims between the lowest share a and the highest share b."""

    a: float
    b: float

    @property
    def cuts(self) -> tuple[float, float]:
        return self.a, self.b

    @property
    @abstractmethod
    def height(self) -> float:
        """The density between the cuts."""

    def density(self, u: Floats, s: Floats) -> Floats:
        return np.where((u > self.a) & (s > self.b), self.height, 0.0)


class Trimmed(Cut):
    """The cut claims are left out."""

    @property
    def height(self) -> float:
        return 1 / (1 - self.a - self.b)

    def sample_average(self, n: int, first: int) -> Average:
        start, stop = claims_cut(n, self.a) - first, n - claims_cut(n, self.b) - first
        return lambda values: values[..., start:stop].sum(axis=-1) / (stop - start)


class Winsorized(Cut):
    """The cut claims are set to the nearest kept one."""

    @property
    def height(self) -> float:
        return 1.0

    @property
    def atoms(self) -> tuple[tuple[float, float, float], ...]:
        return tuple(atom for atom in ((self.a, 1 - self.a, self.a), (1 - self.b, self.b, self.b)) if atom[2])

    def sample_average(self, n: int, first: int) -> Average:
        low, high = claims_cut(n, self.a), claims_cut(n, self.b)

        def average(values: Floats) -> Floats:
            kept = values[..., low - first : n - high - first]
            return np.asarray((kept.sum(axis=-1) + low * kept[..., 0] + high * kept[..., -1]) / n)

        return average


@dataclass(frozen=True)
class Kumaraswamy(Weighting):
    """The density a b u^(a-1) (1 - u^a)^(b-1). With `raw`, a sample's weights are not scaled to sum to 1."""

    shape_a: float
    shape_b: float
    raw: bool = False
    panel = 0.5

    @property
    def cuts(self) -> tuple[float, float]:
        return 0.0, 0.0

    @property
    def end_powers(self) -> tuple[float, float]:
        return self.shape_a, self.shape_b

    def density(self, u: Floats, s: Floats) -> Floats:
        log_u = -cumulative_hazard(s, u)
        log_rest = np.log(-np.expm1(self.shape_a * log_u))
        return self.shape_a * self.shape_b * np.exp((self.shape_a - 1) * log_u + (self.shape_b - 1) * log_rest)

    def sample_average(self, n: int, first: int) -> Average:
        weights = np.arange(1.0, n + 1)
        for ranks in np.array_split(weights, n // 2**16 + 1):  # in place and in pieces, to save memory
            ranks[:] = self.density(ranks / (n + 1), (n + 1 - ranks) / (n + 1))
        weights /= n if self.raw else weights.sum()
        return lambda values: values @ weights


CUT_METHODS: dict[str, type[Cut]] = {"mtm": Trimmed, "mwm": Winsorized}
