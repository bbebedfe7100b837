"""Confidence intervals by the delta method."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import scipy
from numpy.typing import ArrayLike

from xlrobust.display import ShownTable, Tabular
from xlrobust.errors import CalculationError
from xlrobust.inputs import Floats, as_number
from xlrobust.severity.fit import Fit, model_of, uncertainty_of
from xlrobust.severity.models.model import Model

Amount = TypeVar("Amount", float, Floats)


class _Ends(NamedTuple, Generic[Amount]):
    value: Amount
    lower: Amount
    upper: Amount


class Interval(Tabular, _Ends[Amount]):
    """An estimate and the ends of its confidence interval: numbers, or arrays in the shape of what was asked."""

    __slots__ = ()

    def _table(self) -> ShownTable:  # type: ignore[misc]  # mypy mistypes self in a generic tuple
        return ShownTable("", self._fields, np.column_stack([np.ravel(end) for end in self]).tolist(), labels=0)


def normal_multiple(confidence: object) -> float:
    """How many standard errors a two-sided interval reaches each way."""
    level = as_number(confidence, "confidence")
    if not 0 < level < 1:
        raise CalculationError(f"confidence must be between 0 and 1, not {level:g}. Write 95% as 0.95.")
    return float(-scipy.special.ndtri((1 - level) / 2))


def standard_errors(fit: Fit, measure: Callable[[Model], Floats]) -> Floats:
    """The standard error of each value that `measure` takes from the fitted model."""
    return model_of(fit).standard_errors(measure, uncertainty_of(fit))


def shaped(values: Floats, shape: tuple[int, ...], open_ended: ArrayLike = False) -> float | Floats:
    """`values` in the shape that was asked for; a plain number if that was one.

    Only those that are `open_ended` may be infinite.
    """
    if not (np.isfinite(values) | (np.isposinf(values) & np.asarray(open_ended))).all():
        raise CalculationError("The result is too large to calculate. Check the model, or use a larger unit.")
    return values.reshape(shape) if shape else float(values[0])
