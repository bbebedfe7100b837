"""Worksheet functions for robust averages."""

from xlrobust.averages import high_low, huber
from xlrobust.inputs import Floats
from xlrobust.sheet import readers
from xlrobust.sheet.declaration import Argument, declare
from xlrobust.sheet.results import blank_for_nan

CATEGORY = "Robust averages"
_DATA = Argument("data", readers.data, "The numbers. Blanks and labels are skipped.")
_K = Argument(
    "k",
    readers.number,
    "Values over k times MADN from the estimate are pulled in to that distance. Default 1.5; 0 gives the median.",
    huber.DEFAULT_K,
)


@declare(
    CATEGORY,
    "Huber's M-estimate: an average that pulls outliers in, with the scale fixed at MADN.",
    _DATA,
    _K,
    example="=HUBERM(factors, 1.5)",
)
def huberm(data: list[float], k: float) -> float:
    return huber.huber_location(data, k)


@declare(
    CATEGORY,
    "The median absolute deviation divided by 0.6745: a standard deviation that outliers do not move.",
    _DATA,
    example="=MADN(factors)",
)
def madn(data: list[float]) -> float:
    return huber.madn(data)


@declare(
    CATEGORY,
    "The average excluding high and low. If that would leave no value, the plain average.",
    _DATA,
    Argument("low", readers.number, "How many of the lowest values to leave out. Default 1.", 1),
    Argument("high", readers.number, "How many of the highest values to leave out. Default: the same as low.", None),
    example="=AXHL(factors)",
)
def axhl(data: list[float], low: int, high: int | None) -> float:
    return high_low.axhl(data, low, high)


@declare(
    CATEGORY,
    "What HUBERM does to each value, in the shape of data: -1 pulled up, 1 pulled down, 0 left alone.",
    _DATA._replace(read=readers.block),
    _K,
    example="=HUBER_OUTLIERS(factors, 1.5)",
)
def huber_outliers(data: Floats, k: float) -> list[list[float | None]]:
    return blank_for_nan(huber.huber_outliers(data, k))


@declare(
    CATEGORY,
    "The smallest k at which HUBERM equals your own selection; #N/A if no k does.",
    _DATA,
    Argument("selected", readers.number, "The value that you selected by judgment."),
    example="=HUBER_IMPLIED_K(factors, 2.1)",
)
def huber_implied_k(data: list[float], selected: float) -> float:
    return huber.huber_implied_k(data, selected)
