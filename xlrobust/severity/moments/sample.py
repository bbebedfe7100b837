"""The weighted moments of the claims: of a plain sample, or of the product-limit estimate."""

import math
from typing import NamedTuple

import numpy as np

from xlrobust.errors import CalculationError
from xlrobust.inputs import Floats
from xlrobust.severity.claims import outside_range
from xlrobust.severity.models.kinds import Family
from xlrobust.severity.models.law import Law
from xlrobust.severity.moments.equations import Equations
from xlrobust.severity.moments.weightings import Cut, Weighting, claims_cut
from xlrobust.severity.product_limit import ProductLimit
from xlrobust.severity.reporting import out_of_scale

_ROUNDING = 1e-10


class Measured(NamedTuple):
    """The moments, and how many claims under the family's lowest value the cut removed."""

    moments: Floats
    outside: int


def sample_moments(family: Family, equations: Equations, values: Floats, x0: float) -> Measured:
    """The moments of a plain sample."""
    n = len(values)
    low, high = _least_cuts(equations, n)
    ordered = _ordered_enough(values, equations, low, high)
    kept = ordered[low : n - high]
    if family.link.outside(kept[0], x0):
        count = int(np.count_nonzero(family.link.outside(values, x0)))
        raise _not_cut(family, equations, x0, count, count, n)
    moments = ordered_moments(equations, family.link.forward(kept, x0), n, low)
    _check(family, equations, moments, kept[0], kept[-1], n - low - high)
    return Measured(moments, int(np.count_nonzero(family.link.outside(ordered[:low], x0))))


def ordered_moments(equations: Equations, y: Floats, n: int, first: int) -> Floats:
    """The moments of samples of n, from their ordered, linked claims at rank `first` and on, along the last axis."""
    return equations.moments(y, [weighting.sample_average(n, first) for weighting in equations.weightings])


def _least_cuts(equations: Equations, n: int) -> tuple[int, int]:
    lows, highs = zip(*(weighting.cuts for weighting in equations.weightings), strict=True)
    return claims_cut(n, min(lows)), claims_cut(n, min(highs))


def _ordered_enough(values: Floats, equations: Equations, low: int, high: int) -> Floats:
    if len(equations.weightings) > 1 or not isinstance(equations.weightings[0], Cut) or len(values) < 20_000:
        return np.sort(values)
    # Only the two cut points need their places. numpy is far quicker at one rank a time than at both at once.
    ordered = np.partition(values, low)
    if (rank := len(values) - high - low - 2) >= 0:
        ordered[low + 1 :].partition(rank)
    return ordered


def _not_cut(family: Family, equations: Equations, x0: float, count: int, to_cut: int, n: int) -> CalculationError:
    cause = f"{outside_range(family, x0, count)}, where the {family.name} model has none."
    if isinstance(equations.weightings[0], Cut) and to_cut < n - 1:
        share = math.ceil(to_cut / n * 1e4 - 1e-6) / 1e4
        return CalculationError(f"{cause} Remove such claims, or cut them with a = {to_cut}/{n} ({share:g}) or more.")
    return CalculationError(f"{cause} Remove such claims, or choose another family or x0.")


def _check(family: Family, equations: Equations, moments: Floats, least: float, most: float, kept: int) -> None:
    if family.size == 2 and least == most:
        cause = "Only one claim is kept" if kept == 1 else f"The kept claims are all equal ({least:g})"
        raise CalculationError(f"{cause}, so they show no spread. Cut less, or use more claims.")
    if not np.isfinite(moments).all():
        raise out_of_scale()
    if family.size == 1 and moments.min() <= 0:
        raise CalculationError("The kept claims all equal the lowest possible value, so they show no scale. Cut less.")
    if family.size == 2 and moments[1] < 1e-300:
        if getattr(equations.weightings[0], "raw", False):
            raise CalculationError("The raw weights give a negative variance here. Leave raw_weights at FALSE.")
        raise CalculationError("The kept claims differ too little to show a spread. Cut less, or use a smaller unit.")


class WeightedProductLimit:
    """The moments of the product-limit estimate's quantile function, and their covariance."""

    def __init__(self, family: Family, equations: Equations, estimate: ProductLimit, x0: float) -> None:
        self._equations = equations
        ranges = [self._kept_range(weighting, estimate) for weighting in equations.weightings]
        first, last = min(low for low, _ in ranges), max(high for _, high in ranges)
        outside = family.link.outside(estimate.amounts, x0)
        count = int(estimate.counts[outside].sum())
        if outside[first]:
            to_cut = math.ceil(estimate.n * (1 - estimate.survival[outside][-1]) - _ROUNDING)
            raise _not_cut(family, equations, x0, count, to_cut, estimate.n)

        kept = slice(first, last + 1)
        self._ranges = [(low - first, high - first) for low, high in ranges]
        self._y = family.link.forward(estimate.amounts[kept], x0)
        self._survival, self._at_risk, self._counts = (
            estimate.survival[kept],
            estimate.at_risk[: last + 1],
            estimate.counts[: last + 1],
        )
        self._weights = np.array(
            [self._masses(weighting, *ends) for weighting, ends in zip(equations.weightings, self._ranges, strict=True)]
        )
        moments = equations.moments(self._y, [row.dot for row in self._weights])
        amounts = estimate.amounts
        _check(family, equations, moments, amounts[first], amounts[last], int(estimate.counts[kept].sum()))
        self.measured = Measured(moments, count)

    @staticmethod
    def _kept_range(weighting: Weighting, estimate: ProductLimit) -> tuple[int, int]:
        """The first amount with F > a, and the first with F >= 1 - b."""
        a, b = weighting.cuts
        cdf = 1 - estimate.survival
        low, high = cdf.searchsorted(a + _ROUNDING), cdf.searchsorted(1 - b - _ROUNDING)
        return int(low), min(int(high), len(cdf) - 1)

    def _masses(self, weighting: Weighting, low: int, high: int) -> Floats:
        assert isinstance(weighting, Cut)
        masses = np.diff(np.clip(1 - self._survival, weighting.a, 1 - weighting.b), prepend=weighting.a)
        masses *= weighting.height
        for u, _, mass in weighting.atoms:
            masses[low if u == weighting.a else high] += mass
        return masses

    def covariance(self, law: Law) -> Floats:
        """The covariance of the moments on the scale of the standard of `law`, the fitted model.

        It is the sum of A A' d / (R (R - d)) over the amounts, with d claims there, R at risk, and A the weighted
        integral of S dh from there on. A point mass at a cut adds the slope of the model's quantile function.
        """
        equations, z = self._equations, law.standardised(self._y)
        moments = equations.moments(z, [row.dot for row in self._weights])
        between, at_amounts = equations.slopes((z[1:] + z[:-1]) / 2, moments), equations.slopes(z, moments)
        terms = np.zeros((len(moments), len(z)))
        for row in range(len(moments)):
            which = row % len(equations.weightings)
            weighting, (low, high) = equations.weightings[which], self._ranges[which]
            assert isinstance(weighting, Cut)
            terms[row, low:high] = (self._survival[:-1] * between[row] * np.diff(z))[low:high] * weighting.height
            for u, s, mass in weighting.atoms:
                place = low if u == weighting.a else high
                slope = law.inverse_hazard(np.asarray(u), np.asarray(s)) / law.spread
                terms[row, place] += mass * slope * at_amounts[row, place]
        above = np.cumsum(terms[:, ::-1], axis=1)[:, ::-1]
        above = np.pad(above, ((0, 0), (len(self._counts) - len(z), 0)), mode="edge")
        greenwood = self._counts / (self._at_risk * np.maximum(self._at_risk - self._counts, 1))
        return np.asarray((above * greenwood) @ above.T)
