"""Develop each origin's latest losses to ultimate."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.errors import CalculationError, NotAvailableError
from xlrobust.inputs import Floats, as_number
from xlrobust.triangles.positions import per_step
from xlrobust.triangles.triangle import Triangle, frozen, label_text

if TYPE_CHECKING:
    import pandas as pd

LEAST_TAIL, GREATEST_TAIL = 0.5, 50.0


@dataclass(frozen=True, eq=False)
class Reserves:
    """A value for each of `origins` in each read-only array, and the `total` reserve.

    `cdf` is the factor to ultimate. It is NaN for an origin at zero that would need a factor that does not exist.
    """

    origins: tuple[Hashable, ...]
    latest: Floats
    cdf: Floats
    ultimate: Floats
    reserve: Floats
    total: float

    def to_frame(self) -> "pd.DataFrame":
        """A row per origin, without the total."""
        import pandas as pd

        columns = {name: values for name, values in vars(self).items() if isinstance(values, np.ndarray)}
        return pd.DataFrame(columns, index=pd.Index(self.origins))


def chain_ladder(triangle: Triangle, factors: ArrayLike, tail: float = 1.0) -> Reserves:
    """The reserve from `factors`, one per age-to-age step, and a `tail` beyond the last age."""
    return develop(triangle, per_step(triangle, factors, "factors"), checked_tail(tail))


def checked_tail(tail: float) -> float:
    """A tail factor. One that is far from 1 was meant as a share or a percentage."""
    tail = as_number(tail, "tail")
    if not LEAST_TAIL <= tail <= GREATEST_TAIL:
        raise CalculationError(
            f"tail must be a factor from {LEAST_TAIL:g} to {GREATEST_TAIL:g}, not {tail:g}. "
            "Use 1 for no tail, or 1.05 to add 5%."
        )
    return tail


def develop(triangle: Triangle, factors: Floats, tail: float) -> Reserves:
    """`chain_ladder` of checked arguments."""
    latest, columns = triangle.latest, triangle.latest_columns
    if np.isnan(factors).any():
        _check_unneeded(triangle, factors)
    with np.errstate(over="ignore", invalid="ignore"):
        cdf = np.array([tail, *factors[::-1].tolist()]).cumprod()[::-1][columns]
        ultimate = np.where(latest == 0, 0.0, latest * cdf)
        reserve = ultimate - latest
        total = float(reserve.sum())
    if not math.isfinite(total) or np.isinf(cdf).any():
        raise too_large()
    return Reserves(triangle.origins, latest, frozen(cdf), frozen(ultimate), frozen(reserve), total)


def too_large() -> CalculationError:
    """The error for a projection that overflows."""
    return CalculationError("The factors multiply to a number too large to calculate with. Check them for errors.")


def _check_unneeded(triangle: Triangle, factors: Floats) -> None:
    """Refuse a missing factor unless only origins at zero depend on it."""
    for step in np.flatnonzero(np.isnan(factors)):
        dependent = (triangle.latest_columns <= step) & (triangle.latest != 0)
        if dependent.any():
            origin = label_text(triangle.origins[dependent.argmax()])[:30]
            raise NotAvailableError(
                f"There is no factor for age {triangle.steps[step][:60]}, and origin {origin} needs one. "
                "Select it by judgment, and pass the factors to LDF_RESERVE."
            )
