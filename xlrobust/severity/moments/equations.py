"""Which weighted moments a fit matches. The same code takes them from the claims and from the model."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlrobust.errors import InputError
from xlrobust.inputs import Floats
from xlrobust.severity.claims import fit_name
from xlrobust.severity.models.kinds import Family, Shaped
from xlrobust.severity.models.law import Law
from xlrobust.severity.models.standards import BOUNDED
from xlrobust.severity.moments.shares import Shares, least_shares
from xlrobust.severity.moments.weightings import Average, Kumaraswamy, Weighting


@dataclass(frozen=True)
class Equations(ABC):
    """Moments of the linked claims y. There is one weighting for each moment, or one for all."""

    weightings: tuple[Weighting, ...]

    @cached_property
    def cuts(self) -> Shares:
        """The share at each end that no weighting uses."""
        return least_shares([weighting.cuts for weighting in self.weightings])

    @abstractmethod
    def moments(self, y: Floats, averages: Sequence[Average], spare: Floats | None = None) -> Floats:
        """The moments along the last axis of y, given each weighting's average.

        `spare` is working space of y's shape, and may be y itself. Fresh memory for a million claims costs more time
        than their arithmetic.
        """

    @abstractmethod
    def slopes(self, y: Floats, moments: Floats) -> Floats:
        """For each moment, the derivative at y of the function that it averages."""

    @abstractmethod
    def powers(self, law: Law) -> tuple[float, float]:
        """The tail powers (see `Standard`) of the fastest-growing function that is averaged."""

    @property
    def may_have_several_roots(self) -> bool:
        """Whether the second number of `level_and_form` can turn back as the shape grows."""
        return False

    def level_and_form(self, moments: Floats) -> tuple[float, float]:
        """Of two moments: a number that follows a shift of y, and one that a shift leaves alone."""
        return moments[0], np.log(moments[1])


class Means(Equations):
    """The mean under each weighting."""

    def moments(self, y: Floats, averages: Sequence[Average], spare: Floats | None = None) -> Floats:
        return np.array([average(y) for average in averages])

    def slopes(self, y: Floats, moments: Floats) -> Floats:
        return np.ones((len(moments), len(y)))

    def powers(self, law: Law) -> tuple[float, float]:
        return law.tail_powers


class MeanAndVariance(Equations):
    """The mean and the variance under one weighting."""

    def moments(self, y: Floats, averages: Sequence[Average], spare: Floats | None = None) -> Floats:
        (average,) = averages
        mean = average(y)
        squares = np.subtract(y, np.asarray(mean)[..., None], out=spare)
        variance = average(np.square(squares, out=squares))
        if isinstance(self.weightings[0], Kumaraswamy) and self.weightings[0].raw:
            # The published mu2 - mu1^2 differs from the centred form when the weights do not sum to 1.
            variance = variance + mean**2 * (1 - average(np.ones(y.shape[-1])))
        return np.array([mean, variance])

    def slopes(self, y: Floats, moments: Floats) -> Floats:
        return np.array([np.ones_like(y), 2 * (y - moments[0])])

    def powers(self, law: Law) -> tuple[float, float]:
        low, high = law.tail_powers
        return max(low, 2 * low), max(high, 2 * high)


class TwoMeans(Equations):
    """The mean of exp(y) under two weightings (Brazauskas, Jones and Zitikis, 2009, section 2.3)."""

    def moments(self, y: Floats, averages: Sequence[Average], spare: Floats | None = None) -> Floats:
        values = np.exp(y, out=spare)
        return np.array([average(values) for average in averages])

    def slopes(self, y: Floats, moments: Floats) -> Floats:
        return np.tile(np.exp(y), (2, 1))

    def powers(self, law: Law) -> tuple[float, float]:
        return BOUNDED, 1 / law.standard.exponential_rate

    @property
    def may_have_several_roots(self) -> bool:
        (first_a, first_b), (second_a, second_b) = (weighting.cuts for weighting in self.weightings)
        return (first_a - second_a) * (first_b - second_b) > 0  # one range lies inside the other

    def level_and_form(self, moments: Floats) -> tuple[float, float]:
        return np.log(moments[0]), np.log(moments[1] / moments[0])


def equations_for(family: Family, weightings: Sequence[Weighting]) -> Equations:
    """As many equations as `family` has parameters."""
    if len(weightings) == 1:
        return (Means if family.size == 1 else MeanAndVariance)((weightings[0],))
    if not isinstance(family, Shaped):
        other = f" To combine several cuts, use {fit_name('cmtm')}." if family.size == 1 else ""
        raise InputError(f"For {family.name}, a and b are one number each, not {len(weightings)}.{other}")
    if len(weightings) > 2:
        raise InputError(f"For {family.name}, a and b are one or two numbers each, not {len(weightings)}.")
    if weightings[0] == weightings[1]:
        raise InputError("The two ranges keep the same claims, so they give one equation. Make them differ.")
    return TwoMeans(tuple(weightings))
