"""One distribution of claims, in money."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlrobust.errors import CalculationError, InputError
from xlrobust.inputs import Floats, as_number
from xlrobust.severity.models.kinds import Coordinates, Family
from xlrobust.severity.models.law import Law


@dataclass(frozen=True)
class Model:
    """A member of `family`, for a claim above `truncation`."""

    family: Family
    coordinates: Coordinates
    x0: float = 0.0
    truncation: float = -math.inf

    @cached_property
    def law(self) -> Law:
        """The law of the linked claim."""
        return self.family.law(self.coordinates, linked_bound(self.family, self.x0, self.truncation))

    @property
    def lowest(self) -> float:
        """The smallest possible claim."""
        return max(self.family.link.lowest(self.x0), self.truncation)

    @property
    def tail_index(self) -> float:
        """The order from which the moments are infinite."""
        return self.family.tail_index(self.coordinates)

    def quantile(self, u: Floats, s: Floats) -> Floats:
        """The claim with probability u below it and s = 1 - u above."""
        return np.maximum(self.family.link.inverse(self.law.quantile(u, s), self.x0), self.lowest)

    def log_sf(self, x: Floats) -> Floats:
        """The log probability of a claim above x."""
        return self.law.log_sf(self.family.link.clipped(x, self.x0))

    def cdf(self, x: Floats) -> Floats:
        """The probability of a claim of x or less."""
        return 0.0 - np.expm1(self.log_sf(x))

    def log_pdf(self, x: Floats) -> Floats:
        """The logarithm of the density."""
        link = self.family.link
        inside = self.law.log_pdf(link.forward(x, self.x0)) + link.log_slope(x, self.x0)
        log_pdf = np.where(link.outside(x, self.x0), -np.inf, inside)
        if self.family.has_density_at_x0:
            log_pdf = np.where(x == self.x0, -self.law.location, log_pdf)
        return np.where(x < self.truncation, -np.inf, log_pdf)


def linked_bound(family: Family, x0: float, truncation: float) -> float:
    """A truncation point on the law's scale; minus infinity if it cuts nothing off."""
    if truncation <= family.link.lowest(x0):
        return -math.inf
    return float(family.link.forward(np.asarray(truncation), x0))


def checked_x0(family: Family, x0: object, truncation: float) -> float:
    """The x0 to use, with 0 for none."""
    value = 0.0 if x0 is None else as_number(x0, "x0")
    if value and not family.link.takes_x0:
        raise InputError(f"The {family.name} family has no lowest value, so it takes no x0. Leave x0 blank.")
    if not family.link.needs_x0 or value > 0:
        return value
    if value < 0:
        raise CalculationError(f"x0 must be above zero for {family.name}, not {value:g}.")
    if family.name == "pareto1" and truncation > 0:
        return truncation
    other = ", or a truncation point for every claim" if family.name == "pareto1" else ""
    raise InputError(f"The {family.name} family needs x0, the lowest possible claim. Give an x0 above zero{other}.")
