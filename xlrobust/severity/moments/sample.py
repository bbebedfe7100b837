"""The weighted moments of a plain sample of claims."""

import math
from typing import NamedTuple

import numpy as np

from xlrobust.errors import CalculationError, argument, remedy
from xlrobust.inputs import Floats
from xlrobust.severity.claims import fit_the_others, outside_range
from xlrobust.severity.models.kinds import Family
from xlrobust.severity.moments.equations import Equations
from xlrobust.severity.moments.weightings import Cut, claims_cut
from xlrobust.severity.reporting import out_of_scale

# A cut suits claims whose amounts were misrecorded. More than this share of them are what they say they are.
_MISRECORDED_SHARE = 0.1


class Measured(NamedTuple):
    """The moments, how many claims under the family's lowest value the cut removed, and the largest that it kept."""

    moments: Floats
    outside: int
    largest_kept: float


def sample_moments(family: Family, equations: Equations, values: Floats, x0: float) -> Measured:
    """The moments of a plain sample."""
    n = len(values)
    low, high = (claims_cut(n, share) for share in equations.cuts)
    ordered = _ordered_enough(values, equations, low, high)
    kept = ordered[low : n - high]
    if family.link.outside(kept[0], x0):
        count = int(np.count_nonzero(family.link.outside(values, x0)))
        raise not_cut(family, equations, x0, count, count, n)
    least, most = kept[0], kept[-1]
    y = family.link.forward_in_place(kept, x0)
    moments = ordered_moments(equations, y, n, low, spare=y)
    check_moments(family, equations, moments, least, most, len(y))
    return Measured(moments, int(np.count_nonzero(family.link.outside(ordered[:low], x0))), float(most))


def ordered_moments(equations: Equations, y: Floats, n: int, first: int, spare: Floats | None = None) -> Floats:
    """The moments of samples of n, from their ordered, linked claims at rank `first` and on, along the last axis."""
    return equations.moments(y, [weighting.sample_average(n, first) for weighting in equations.weightings], spare)


def _ordered_enough(values: Floats, equations: Equations, low: int, high: int) -> Floats:
    if len(equations.weightings) > 1 or not isinstance(equations.weightings[0], Cut) or len(values) < 20_000:
        return np.sort(values)
    # Only the two cut points need their places. numpy is far quicker at one rank a time than at both at once.
    ordered = values.copy()
    # From zero up, floats have the order of their bits read as integers, and those partition faster.
    keys: np.ndarray = ordered.view(np.int64)
    keys.partition(low)
    if keys[low] < 0:
        keys = ordered
        keys.partition(low)
    if (rank := len(values) - high - low - 2) >= 0:
        keys[low + 1 :].partition(rank)
    return ordered


def not_cut(family: Family, equations: Equations, x0: float, count: int, to_cut: int, n: int) -> CalculationError:
    """The error for `count` claims under the family's lowest value, which cutting `to_cut` of n would remove."""
    reason = "this fit cannot take a logarithm" if family.has_density_at_x0 else f"the {family.name} model has none"
    cause = f"{outside_range(family, x0, count)}, where {reason}."
    if to_cut >= n - 1:
        return CalculationError(f"{cause} Check the claims, or choose another family or {argument('x0')}.")
    advice = fit_the_others(to_cut, n, above_x0=bool(x0))
    if isinstance(equations.weightings[0], Cut) and to_cut <= max(_MISRECORDED_SHARE * n, 1):
        share = math.ceil(to_cut / n * 1e4 - 1e-6) / 1e4
        how = remedy(cell=f"a = {to_cut}/{n} ({share:g})", command=f"-a {share:g}")
        advice += f" If misrecorded, {how} cuts them."
    return CalculationError(f"{cause} {advice}")


def check_moments(family: Family, equations: Equations, moments: Floats, least: float, most: float, kept: int) -> None:
    """Refuse moments that no model has. The `kept` claims run from `least` to `most`."""
    if family.size == 2 and least == most:
        cause = "Only one claim is kept" if kept == 1 else f"The kept claims are all equal ({least:g})"
        raise CalculationError(f"{cause}, so they show no spread. Cut less, or use more claims.")
    if not np.isfinite(moments).all():
        raise out_of_scale()
    if family.size == 1 and moments.min() <= 0:
        raise CalculationError("The kept claims all equal the lowest possible value, so they show no scale. Cut less.")
    if family.size == 2 and moments[1] < 1e-300:
        if getattr(equations.weightings[0], "raw", False):
            off = remedy(cell="FALSE", python="False")
            raise CalculationError(f"The raw weights give a negative variance here. Leave raw_weights at {off}.")
        raise CalculationError("The kept claims differ too little to show a spread. Cut less, or use a smaller unit.")
