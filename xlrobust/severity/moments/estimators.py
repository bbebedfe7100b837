"""Fits by trimmed, winsorized and Kumaraswamy-weighted moments."""

import math
from collections.abc import Sequence

from numpy.typing import ArrayLike

from xlrobust.errors import CalculationError, InputError
from xlrobust.inputs import quietly
from xlrobust.severity.claims import ClaimSample, checked_sample, counted, outside_range
from xlrobust.severity.fit import Fit
from xlrobust.severity.information import Exposure
from xlrobust.severity.models.families import DEFAULT_FAMILY, find_family
from xlrobust.severity.models.kinds import Family
from xlrobust.severity.models.model import Model, checked_x0, linked_bound
from xlrobust.severity.moments.equations import Equations, equations_for
from xlrobust.severity.moments.matching import matched
from xlrobust.severity.moments.per_claim import WeightedProductLimit
from xlrobust.severity.moments.precision import delta_method, precision
from xlrobust.severity.moments.sample import sample_moments
from xlrobust.severity.moments.shares import (
    DEFAULT_SHAPES,
    Shares,
    default_share,
    kumaraswamy,
    least_shares,
    share_pairs,
)
from xlrobust.severity.moments.weightings import CUT_METHODS, claims_cut
from xlrobust.severity.product_limit import ProductLimit, from_common_start, product_limit
from xlrobust.severity.reporting import reported


def mtm_fit(
    data: ArrayLike,
    family: str = DEFAULT_FAMILY,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    x0: float | None = None,
    truncation: ArrayLike | None = None,
    censoring: ArrayLike | None = None,
    *,
    nominal: bool = False,
) -> Fit:
    """Fit by the method of trimmed moments (Brazauskas, Jones and Zitikis, 2009).

    The lowest floor(n a) and highest floor(n b) claims are left out. `a` defaults to 0.05, but at least one claim, and
    `b` to `a`. The model is cut by the shares really cut or, with `nominal`, by a and b as given, as in the paper.
    `x0` is the lowest possible claim. `truncation` and `censoring` are one amount, or one for each claim.

    >>> fit = mtm_fit([1, 2, 4, 8, 16, 1e9], "lognormal")
    >>> round(fit.params["mu"], 4), fit.n, round(fit.b, 4)
    (1.7329, 6, 0.1667)
    """
    return cut_fit("mtm", find_family(family), checked_sample(data, truncation, censoring), a, b, x0, nominal)


def mwm_fit(
    data: ArrayLike,
    family: str = DEFAULT_FAMILY,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    x0: float | None = None,
    truncation: ArrayLike | None = None,
    censoring: ArrayLike | None = None,
    *,
    nominal: bool = False,
) -> Fit:
    """Fit by the method of winsorized moments (Zhao, Brazauskas and Ghorai, 2018).

    As `mtm_fit`, but each cut claim counts as the nearest claim that is kept.
    """
    return cut_fit("mwm", find_family(family), checked_sample(data, truncation, censoring), a, b, x0, nominal)


@quietly
def kuma_fit(
    data: ArrayLike,
    family: str = DEFAULT_FAMILY,
    shape_a: float = DEFAULT_SHAPES[0],
    shape_b: float = DEFAULT_SHAPES[1],
    x0: float | None = None,
    truncation: ArrayLike | None = None,
    censoring: ArrayLike | None = None,
    raw_weights: bool = False,
) -> Fit:
    """Fit by moments with Kumaraswamy weights (Poudyal, Aryal and Pokhrel, 2024).

    The claim of rank i has the weight of the Kumaraswamy density at i / (n + 1). The weights are scaled to sum to 1.
    `raw_weights` leaves them as in the paper, where the result depends on the currency unit.
    """
    found, claims = find_family(family), checked_sample(data, truncation, censoring)
    weighting = kumaraswamy(shape_a, shape_b, bool(raw_weights))
    if claims.censored_count:
        raise CalculationError(
            f"{counted(claims.censored_count, 'claim is', 'claims are')} censored, but Kumaraswamy weights need every "
            "claim's amount. Use MTM_FIT, MWM_FIT or MLE_FIT."
        )
    require_one_sample(claims, "Kumaraswamy weights need")
    if weighting.shape_b > 1:
        notes = ["Every claim has weight, so a wild one is damped, not removed."]
    else:
        notes = ["With shape_b at 1 or less, a wild large claim is not damped."]
    if raw_weights:
        notes.insert(0, "Raw weights: the result depends on the currency unit.")
    lowest = checked_x0(found, x0, claims.lowest_truncation)
    shapes = weighting.shape_a, weighting.shape_b
    return _fitted("kuma", found, equations_for(found, [weighting]), claims, None, lowest, shapes, notes)


def require_one_sample(claims: ClaimSample, who_needs: str) -> None:
    """Refuse claims that only the product-limit estimate can put in order."""
    if not claims.in_true_order:
        raise InputError(
            f"{who_needs} one truncation point and one censoring point for all claims. "
            "For values per claim, use MTM_FIT, MWM_FIT or MLE_FIT."
        )


@quietly
def cut_fit(
    method: str,
    family: Family,
    given: ClaimSample,
    a: ArrayLike | None,
    b: ArrayLike | None,
    x0: float | None,
    nominal: bool = False,
) -> Fit:
    """The fit by `method`, "mtm" or "mwm"."""
    lowest = checked_x0(family, x0, given.lowest_truncation)
    claims = from_common_start(given)
    n = len(claims.values)
    notes = []
    if left_out := len(given.values) - n:
        notes.append(f"{counted(left_out, 'claim', 'claims')} under {claims.lowest_truncation:,.10g} left out.")
    estimate = None if claims.in_true_order else product_limit(claims)
    unknown = claims.censored_count if estimate is None else math.ceil(n * estimate.survival[-1] - 1e-7)
    pairs = applied_shares(share_pairs(default_share(n) if a is None else a, b), n, unknown, nominal, notes)
    equations = equations_for(family, [CUT_METHODS[method](*pair) for pair in pairs])
    return _fitted(method, family, equations, claims, estimate, lowest, least_shares(pairs), notes)


def applied_shares(asked: Sequence[Shares], n: int, unknown: int, nominal: bool, notes: list[str]) -> list[Shares]:
    """The shares that are really cut from n claims, when the top `unknown` must be. It adds to `notes`."""
    counts = [(claims_cut(n, a), claims_cut(n, b)) for a, b in asked]
    if unknown > min(high for _, high in counts):
        notes.append(f"b is raised to {unknown / n:.4g} to cover the censored claims.")
    elif not min(high for _, high in counts):
        notes.append("Nothing is cut at the top, so one large claim can move this fit.")
    pairs = []
    for (a, b), (low, high) in zip(asked, counts, strict=True):
        if low + max(high, unknown) >= n:
            raise CalculationError("No claim is left between the low cut and the censored claims. Lower a.")
        pairs.append((a, max(b, unknown / n)) if nominal else (low / n, max(high, unknown) / n))
    return pairs


def cut_outside_note(family: Family, x0: float, count: int) -> list[str]:
    """The note on claims that the model cannot have but the cut removed, if there are any."""
    return [f"{outside_range(family, x0, count)}, and cut."] if count else []


def _fitted(
    method: str,
    family: Family,
    equations: Equations,
    claims: ClaimSample,
    estimate: ProductLimit | None,
    x0: float,
    shares: Shares,
    notes: list[str],
) -> Fit:
    n, truncation = len(claims.values), claims.lowest_truncation
    weighted = None if estimate is None else WeightedProductLimit(family, equations, estimate, x0)
    moments, outside = sample_moments(family, equations, claims.values, x0) if weighted is None else weighted.measured
    coordinates = matched(family, equations, moments, linked_bound(family, x0, truncation))
    model = Model(family, coordinates, x0, truncation)

    origin, bound = family.origin(coordinates), model.law.standard_bound
    exposure = Exposure(claims.censored_count / n) if estimate is None else estimate.exposure
    covariance, efficiency = precision(family, equations, origin, bound, exposure)
    if covariance is not None:
        covariance = covariance / n
        if weighted is not None:
            covariance = delta_method(family, equations, origin, bound, weighted.covariance(model.law))
    if covariance is None:
        remedy = "Raise the shapes" if method == "kuma" else "Cut more"
        notes = [*notes, f"No standard errors: this estimator's variance is infinite, or nearly. {remedy}."]
    notes = [*notes, *cut_outside_note(family, x0, outside)]
    return reported(model, method, claims, covariance, efficiency=efficiency, shares=shares, notes=notes)
