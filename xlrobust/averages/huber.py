"""Huber's M-estimate of location with the scale fixed at MADN, solved exactly.

Plain Python, because a column of development factors is so short that numpy's call overhead would dominate.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.errors import CalculationError, NotAvailableError
from xlrobust.inputs import Floats, as_floats, as_number, as_sample, finite_result

# The rounded normal quartile, as in Jeng's paper and the macro that HUBERM replaces.
NORMAL_MAD = 0.6745
DEFAULT_K = 1.5
_ROUNDING = 1e-13


def huberm(data: ArrayLike, k: float = DEFAULT_K) -> float:
    """Huber's M-estimate: the t that solves sum(clip((x - t) / MADN, -k, k)) = 0.

    It is the median when k or MADN is zero, and the mean when k is large.

    >>> round(huberm([1.0, 1.1, 1.2, 1.3, 9.0]), 4)
    1.2056
    """
    return huber_location(as_sample(data).tolist(), as_number(k, "k"))


def madn(data: ArrayLike) -> float:
    """The median absolute deviation from the median, divided by 0.6745.

    >>> round(madn([1, 2, 3, 4, 100]), 4)
    1.4826
    """
    return finite_result(_centre(as_sample(data).tolist())[2])


def huber_outliers(data: ArrayLike, k: float = DEFAULT_K) -> Floats:
    """In the shape of `data`: -1 where `huberm` pulls a value up, 1 down, 0 if left alone, NaN where missing.

    >>> huber_outliers([1.0, 1.1, 1.2, 1.3, 9.0]).tolist()
    [0.0, 0.0, 0.0, 0.0, 1.0]
    """
    values = as_floats(data, "data")
    median, deviations, scale = _centre(as_sample(values).tolist())
    reach = _reach(as_number(k, "k"), scale, deviations)
    with np.errstate(over="ignore"):
        residuals = values - median - finite_result(_shift(deviations, reach))
    # A value exactly k MADN away is left alone, whichever way its residual rounds.
    margin = _ROUNDING * (abs(median) + reach)
    flags: Floats = np.sign(residuals) * (np.abs(residuals) > reach + margin) + 0.0
    return flags


def huber_implied_k(data: ArrayLike, selected: float) -> float:
    """The smallest k at which `huberm` equals `selected`.

    >>> round(huber_implied_k([1.0, 1.1, 1.2, 1.3, 9.0], 1.25), 4)
    2.698
    """
    median, deviations, scale = _centre(as_sample(data).tolist())
    target = as_number(selected, "selected") - median
    margin = _ROUNDING * (abs(median) + abs(target))
    if abs(target) <= margin:
        return 0.0
    if scale == 0:
        raise NotAvailableError(
            f"Over half of the values are equal, so MADN is 0 and every k gives {median:.6g}. "
            "Only that selection has an implied k."
        )
    knots = list(_knots(deviations))
    shifts = [finite_result(shift) for _, shift in knots]
    for (reach_from, shift_from), (reach_to, shift_to) in pairwise(knots):
        if abs(shift_to - target) <= margin:
            return finite_result(reach_to / scale)
        if (shift_from < target) != (shift_to < target):
            share = (target - shift_from) / (shift_to - shift_from)
            return finite_result((reach_from + share * (reach_to - reach_from)) / scale)
    raise NotAvailableError(
        f"No k gives {selected:.6g}: on these data HUBERM reaches only "
        f"{median + min(shifts):.6g} to {median + max(shifts):.6g}. Select a value in that range."
    )


def huber_location(values: list[float], k: float) -> float:
    """`huberm` of finite values that are already checked."""
    median, deviations, scale = _centre(values)
    return finite_result(median + _shift(deviations, _reach(k, scale, deviations)))


def _centre(values: list[float]) -> tuple[float, list[float], float]:
    """The median, the ascending deviations from it, and MADN."""
    ordered = sorted(values)
    lower, upper = (len(ordered) - 1) // 2, len(ordered) // 2
    median = ordered[lower] + (ordered[upper] - ordered[lower]) / 2
    deviations = [value - median for value in ordered]
    sizes = sorted(map(abs, deviations))
    return median, deviations, (sizes[lower] + sizes[upper]) / 2 / NORMAL_MAD


def _reach(k: float, scale: float, deviations: list[float]) -> float:
    """How far from the estimate a value may lie and be used as it is."""
    if k < 0:
        raise CalculationError(f"k must be 0 or more, not {k:g}. The usual choice is {DEFAULT_K}.")
    return min(k * scale, deviations[-1] - deviations[0])


def _shift(deviations: list[float], reach: float) -> float:
    """The estimate less the median.

    Once it is known which values lie within reach, the equation is linear. Start with the middle and admit
    neighbours while they are within reach of the solution so far; none ever has to leave again.
    """
    n = len(deviations)
    low, high, total = (n - 1) // 2, n // 2 + 1, 0.0
    while True:
        shift = (total + reach * (n - high - low)) / (high - low)
        if high < n and deviations[high] < shift + reach:
            total += deviations[high]
            high += 1
        elif low and deviations[low - 1] > shift - reach:
            low -= 1
            total += deviations[low]
        else:
            return shift


def _knots(deviations: list[float]) -> Iterator[tuple[float, float]]:
    """The (reach, shift) points between which the shift is linear in the reach, from the median to the mean."""
    n = len(deviations)
    low, high, total = (n - 1) // 2, n // 2 + 1, 0.0
    yield 0.0, 0.0
    while low or high < n:
        start, slope = total / (high - low), (n - high - low) / (high - low)
        to_high = (deviations[high] - start) / (1 + slope) if high < n and slope > -1 else math.inf
        to_low = (start - deviations[low - 1]) / (1 - slope) if low and slope < 1 else math.inf
        reach = finite_result(min(to_high, to_low))
        yield reach, start + slope * reach
        if to_high <= to_low:
            total += deviations[high]
            high += 1
        else:
            low -= 1
            total += deviations[low]
