"""A tail factor from a curve through the selected factors."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.errors import CalculationError
from xlrobust.inputs import as_count
from xlrobust.limits import MAX_POINTS, check_limit
from xlrobust.names import choose
from xlrobust.triangles.positions import leading_factors, too_large

CURVES = ("exponential", "inverse-power")
DEFAULT_PERIODS = 100
# The logarithm of a smaller development is rounding noise. chainladder-python draws the line at the same place.
LEAST_FACTOR = 1.00001
_ROUNDING = 1e-12


def ldf_tail(
    factors: ArrayLike,
    curve: str = CURVES[0],
    periods: int = DEFAULT_PERIODS,
    first: int | None = None,
    last: int | None = None,
) -> float:
    """A tail factor: the product of the next `periods` factors on a curve through `factors`.

    Parameters
    ----------
    factors : array_like
        The age-to-age factors in order, as `ldf_select` gives them.
    curve : {"exponential", "inverse-power"}, default "exponential"
        The curve. An inverse-power tail depends strongly on `periods`.
    periods : int, default 100
        How many more ages to develop, at most 10,000.
    first, last : int, optional
        The positions, from 1, of the first and the last factor that the curve is fitted to. By default, or with 0, all.
        The tail starts after the last of all `factors`, whichever are fitted.

    Returns
    -------
    float
        The factor from the last age to ultimate.

    Notes
    -----
    log(factor - 1) is regressed on the factor's position (exponential) or on its logarithm (inverse-power). Factors of
    1.00001 or less keep their position but are left out of the fit. One that is barely above that drags the curve
    down: leave it out with `last`.

    Examples
    --------
    >>> round(ldf_tail([1.4, 1.2, 1.1], periods=2), 5)
    1.07625
    >>> round(ldf_tail([1.4, 1.2, 1.1, 1.00002], periods=1, last=3), 5)
    1.025
    """
    curve = choose(curve, CURVES, "curve")
    periods = as_count(periods, "periods", least=1)
    check_limit(periods, MAX_POINTS, "periods", "Extend the curve less far.")
    values = leading_factors(factors)
    first, last = _position(first, "first") or 1, _position(last, "last") or values.size
    if not first <= last <= values.size:
        raise CalculationError(
            f"first and last are positions among the {values.size} factors, in order, not {first} and {last}. "
            "Count from 1: the factor for 36-48 months is usually 3."
        )
    fitted = first - 1 + np.flatnonzero(values[first - 1 : last] > LEAST_FACTOR)
    if fitted.size < 2:
        raise CalculationError(
            f"A tail curve needs at least two factors above 1, and there are {fitted.size}. Select a tail by judgment."
        )

    positions = np.arange(1.0, values.size + periods + 1)
    times = positions if curve == "exponential" else np.log(positions)
    times -= times[fitted].mean()
    logs = np.log(values[fitted] - 1)
    slope = times[fitted] @ logs / (times[fitted] @ times[fitted])
    if slope > -_ROUNDING:
        raise CalculationError(
            "The factors above 1 do not fall with age, so the curve would never level off. Select a tail by judgment."
        )
    with np.errstate(over="ignore"):
        tail = float(np.prod(1 + np.exp(logs.mean() + slope * times[values.size :])))
    if not math.isfinite(tail):
        raise too_large()
    return tail


def _position(given: int | None, name: str) -> int:
    return 0 if given is None else as_count(given, name)
