"""A tail factor from a curve through the selected factors."""

import math

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.errors import CalculationError, InputError
from xlrobust.inputs import as_count, no_numbers
from xlrobust.limits import MAX_POINTS, check_limit
from xlrobust.names import choose
from xlrobust.triangles.positions import as_line
from xlrobust.triangles.reserves import too_large

CURVES = ("exponential", "inverse-power")
DEFAULT_PERIODS = 100
# The logarithm of a smaller development is rounding noise. chainladder-python draws the line at the same place.
_LEAST_FACTOR = 1.00001
_ROUNDING = 1e-12


def ldf_tail(factors: ArrayLike, curve: str = CURVES[0], periods: int = DEFAULT_PERIODS) -> float:
    """The product of the next `periods` factors on a curve through `factors`.

    log(factor - 1) is regressed on the factor's position (exponential) or on its logarithm (inverse-power).
    Factors of 1 or less keep their position but are left out of the fit.

    >>> round(ldf_tail([1.4, 1.2, 1.1], periods=2), 5)
    1.07625
    """
    curve = choose(curve, CURVES, "curve")
    periods = as_count(periods, "periods", least=1)
    check_limit(periods, MAX_POINTS, "periods", "Extend the curve less far.")
    values = as_line(factors, "factors")
    given = np.flatnonzero(~np.isnan(values))
    if not given.size:
        raise no_numbers("factors")
    values = values[: given[-1] + 1]
    if given.size < values.size:
        raise InputError(f"Factor {np.isnan(values).argmax() + 1} is blank. Factors go by position: fill it in.")
    fitted = np.flatnonzero(values > _LEAST_FACTOR)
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
