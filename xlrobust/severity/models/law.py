"""The distribution of a claim on the scale where its family is simple, such as the log scale."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlrobust.inputs import Floats
from xlrobust.severity.models.standards import BOUNDED, Standard

_SMALLEST_PROBABILITY = 1e-307


@dataclass(frozen=True)
class Law:
    """location + spread * standard, given that it is above `bound`."""

    standard: Standard
    location: float = 0.0
    spread: float = 1.0
    bound: float = -math.inf

    @cached_property
    def log_share_above(self) -> float:
        """The log probability of being above the bound, before truncation."""
        if self.bound == -math.inf:
            return 0.0
        return float(self.standard.log_sf(np.asarray(self.standard_bound)))

    @property
    def standard_bound(self) -> float:
        """The bound on the standard's scale."""
        return (self.bound - self.location) / self.spread

    @property
    def tail_powers(self) -> tuple[float, float]:
        """See `Standard.tail_powers`."""
        low, high = self.standard.tail_powers
        return (low if self.bound == -math.inf else BOUNDED), high

    def standardised(self, y: Floats) -> Floats:
        """`y` on the standard's scale."""
        return (y - self.location) / self.spread

    def before_truncation(self, u: Floats, s: Floats) -> tuple[Floats, Floats]:
        """The same point's probabilities among all values, above the bound or not."""
        if not self.log_share_above:
            return u, s
        share = math.exp(self.log_share_above)
        return u * share - math.expm1(self.log_share_above), np.maximum(s * share, _SMALLEST_PROBABILITY)

    def quantile(self, u: Floats, s: Floats) -> Floats:
        """The value with probability u below it and s above."""
        return self.location + self.spread * self.standard.quantile(*self.before_truncation(u, s))

    def inverse_hazard(self, u: Floats, s: Floats) -> Floats:
        """s times the slope of the quantile function."""
        return self.spread * self.standard.inverse_hazard(*self.before_truncation(u, s))

    def log_sf(self, y: Floats) -> Floats:
        """The logarithm of the survival function."""
        return np.minimum(self.standard.log_sf(self.standardised(y)) - self.log_share_above, 0.0)

    def log_pdf(self, y: Floats) -> Floats:
        """The logarithm of the density, at values above the bound."""
        return self.standard.log_pdf(self.standardised(y)) - (math.log(self.spread) + self.log_share_above)
