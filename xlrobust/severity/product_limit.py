"""The product-limit (Kaplan-Meier) estimate, for claims with deductibles and limits of their own."""

import math
from typing import NamedTuple

import numpy as np

from xlrobust.errors import CalculationError
from xlrobust.inputs import Floats
from xlrobust.severity.claims import Claims, one_if_equal
from xlrobust.severity.information import Exposure

# With fewer claims than this at risk from the start, a handful of small claims set the whole estimate.
_START_SHARE = 0.1


class ProductLimit(NamedTuple):
    """For each uncensored amount, ascending: the claims there, the claims at risk, and the probability above it."""

    amounts: Floats
    counts: Floats
    at_risk: Floats
    survival: Floats
    n: int

    @property
    def survival_before(self) -> Floats:
        """The probability of each amount or more."""
        return np.concatenate([[1.0], self.survival[:-1]])

    @property
    def exposure(self) -> Exposure:
        """The claims at risk, as a share of what complete data would have."""
        levels = self.at_risk / (self.n * self.survival_before)
        step = len(levels) // 1000 + 1  # the quadrature sees no more detail than this
        edges = 1 - self.survival
        return Exposure(float(self.survival[-1]), tuple(edges[::step].tolist()), tuple(levels[::step].tolist()))


def from_common_start(claims: Claims) -> Claims:
    """The claims from the lowest truncation point that a tenth of them are at or under."""
    if isinstance(claims.truncation, float):
        return claims
    rank = math.ceil(len(claims.values) * _START_SHARE - 1e-9) - 1
    start = np.partition(claims.truncation, rank)[rank]
    kept = claims.values >= start
    censored = None if claims.censored is None or not claims.censored[kept].any() else claims.censored[kept]
    if censored is not None and censored.all():
        raise CalculationError("All claims above the usual deductibles are censored. Use MLE_FIT, or check censoring.")
    censoring = claims.censoring if isinstance(claims.censoring, float) else one_if_equal(claims.censoring[kept])
    truncation = one_if_equal(np.maximum(claims.truncation[kept], start))
    return Claims(claims.values[kept], truncation, censoring, censored, claims.missing)


def product_limit(claims: Claims) -> ProductLimit:
    """The estimate. A claim is at risk at x if its truncation point <= x <= the claim."""
    n = len(claims.values)
    known = claims.values if claims.censored is None else claims.values[~claims.censored]
    amounts, counts = np.unique(known, return_counts=True)
    entered = n if isinstance(claims.truncation, float) else np.sort(claims.truncation).searchsorted(amounts, "right")
    at_risk = (entered - np.sort(claims.values).searchsorted(amounts)).astype(np.float64)
    survival = np.cumprod(1 - counts / at_risk, dtype=np.float64)
    return ProductLimit(amounts, counts.astype(np.float64), at_risk, survival, n)


def require_overlap(estimate: ProductLimit, claims: Claims) -> None:
    """Refuse an estimate that reaches 1 while larger claims, with higher deductibles, are still to come."""
    ends = estimate.amounts[estimate.survival == 0]
    if ends.size and ends[0] < claims.values.max():
        raise CalculationError(
            f"No claim with a truncation point up to {ends[0]:,.6g} is larger than that, so the claims with higher "
            "deductibles cannot be linked to them. Fit the groups apart, or use MLE_FIT."
        )
