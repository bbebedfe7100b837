"""The combined method of trimmed moments: the best weighted average of several MTM estimates of one parameter."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.errors import CalculationError, InputError
from xlrobust.inputs import Floats, quietly
from xlrobust.severity.claims import checked_sample
from xlrobust.severity.fit import Fit
from xlrobust.severity.information import Exposure, efficiency, information
from xlrobust.severity.models.families import find_family
from xlrobust.severity.models.kinds import Family
from xlrobust.severity.models.model import Model, checked_x0, linked_bound
from xlrobust.severity.moments.equations import Means
from xlrobust.severity.moments.estimators import applied_shares, cut_outside_note, require_one_sample
from xlrobust.severity.moments.matching import matched, require_moments
from xlrobust.severity.moments.population import moment_covariance, moment_slopes
from xlrobust.severity.moments.sample import sample_moments
from xlrobust.severity.moments.shares import Shares, least_shares, share_pairs
from xlrobust.severity.moments.weightings import Trimmed
from xlrobust.severity.reporting import reported


class Combination(NamedTuple):
    """The weight of each component, and n times the variance of the combined level, as a 1 by 1 matrix."""

    weights: Floats
    covariance: Floats


@quietly
def cmtm_fit(
    data: ArrayLike,
    family: str,
    a: ArrayLike,
    b: ArrayLike,
    x0: float | None = None,
    truncation: ArrayLike | None = None,
    censoring: ArrayLike | None = None,
    *,
    nominal: bool = False,
) -> Fit:
    """Fit a one-parameter family by combined trimmed moments (Brazauskas, Jones and Zitikis, 2009, section 4).

    `a` and `b` list the components. The note gives their weights; one that adds nothing to the others gets 0.
    """
    found, claims = find_family(family), checked_sample(data, truncation, censoring)
    require_one_sample(claims, "CMTM needs")
    n, floor = len(claims.values), claims.lowest_truncation
    lowest = checked_x0(found, x0, floor)
    notes: list[str] = []
    pairs = applied_shares(share_pairs(a, b), n, claims.censored_count, nominal, notes)
    equations, used = components(found, pairs)
    moments, outside = sample_moments(found, equations, claims.values, lowest)

    bound = linked_bound(found, lowest, floor)
    levels = [
        matched(found, Means((weighting,)), moments[[row]], bound)[0]
        for row, weighting in enumerate(equations.weightings)
    ]
    pilot = found.law((float(np.median(levels)),), bound).standard_bound
    weights, covariance = combination(found, equations, pilot)
    estimate = weights @ found.parameters.from_coordinates(np.array(levels))[0]
    if not estimate > 0:
        raise CalculationError(
            f"The combined estimate is not above zero ({estimate:.3g}), because some weights are negative and the "
            "sample is small. Use fewer components, or MTM_FIT."
        )
    model = Model(found, (float(found.parameters.to_coordinates(estimate)[0]),), lowest, floor)
    shown = dict(zip(used, weights, strict=True))
    notes += cut_outside_note(found, lowest, outside)
    digits = 4 if len(pairs) < 15 else 2  # a cell holds 255 characters
    notes.append(f"Weights: {', '.join(f'{shown.get(place, 0):.{digits}g}' for place in range(len(pairs)))}.")
    relative = efficiency(covariance, information(found, (0.0,), pilot, Exposure(claims.censored_count / n)))
    return reported(model, "cmtm", claims, covariance / n, efficiency=relative, shares=least_shares(pairs), notes=notes)


def components(family: Family, pairs: Sequence[Shares]) -> tuple[Means, list[int]]:
    """The equations, and the places in `pairs` that they come from.

    A trimmed sum is the difference of the running sums at its two cuts. So it follows from earlier ones exactly when
    they already join those two cuts, and then it would make the covariance matrix singular.
    """
    if family.size != 1:
        raise InputError(
            f"CMTM is for one-parameter families, such as pareto1 and exponential, but {family.name} has two. "
            "Use MTM_FIT."
        )
    groups: dict[float, set[float]] = {}
    used = []
    for place, (a, b) in enumerate(pairs):
        low, high = (groups.setdefault(cut, {cut}) for cut in (round(a, 12), round(1 - b, 12)))
        if low is not high:
            used.append(place)
            low |= high
            groups.update(dict.fromkeys(high, low))
    return Means(tuple(Trimmed(*pairs[place]) for place in used)), used


@lru_cache(maxsize=64)
def combination(family: Family, equations: Means, bound: float = -math.inf) -> Combination:
    """The weights with the least variance, for claims above `bound` on the standard's scale."""
    law = family.law((0.0,), bound)
    require_moments(family, equations, law)
    of_moments = moment_covariance(equations, law)
    if of_moments is None:
        raise CalculationError("A component with nothing cut at the top has infinite variance here. Raise its b.")
    slopes = moment_slopes(equations, family, (0.0,), bound)
    totals = np.linalg.lstsq(of_moments / (slopes @ slopes.T), np.ones(len(slopes)), rcond=1e-14)[0]
    return Combination(totals / totals.sum(), np.array([[1 / totals.sum()]]))
