"""Confidence intervals by the delta method."""

from collections.abc import Callable
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import scipy

from xlrobust.errors import CalculationError, NotAvailableError
from xlrobust.inputs import Floats, as_number
from xlrobust.severity.derivatives import exact_slopes, slopes
from xlrobust.severity.fit import Fit, model_of
from xlrobust.severity.models.model import Model

Amount = TypeVar("Amount", float, Floats)


class Interval(NamedTuple, Generic[Amount]):
    """An estimate and the ends of its confidence interval: numbers, or arrays in the shape of what was asked."""

    value: Amount
    lower: Amount
    upper: Amount


def normal_multiple(confidence: object) -> float:
    """How many standard errors a two-sided interval reaches each way."""
    level = as_number(confidence, "confidence")
    if not 0 < level < 1:
        raise CalculationError(f"confidence must be between 0 and 1, not {level:g}. Write 95% as 0.95.")
    return float(-scipy.special.ndtri((1 - level) / 2))


def standard_errors(fit: Fit, measure: Callable[[Model], Floats]) -> Floats:
    """The standard error of each value that `measure` takes from the fitted model."""
    model = model_of(fit)
    if fit.se is None or fit.cov is None:
        raise NotAvailableError(
            "This model has no standard errors, so it gives no interval. Leave confidence blank, or use a whole fit "
            "block with its se_ and correlation rows."
        )
    family, at = model.family, model.coordinates
    gradient = slopes(lambda near: measure(replace(model, coordinates=near)), at, family.units(at))
    errors = np.array([fit.se[name] for name in family.parameters.names])
    jacobian = exact_slopes(family.parameters.from_coordinates, at)
    effects = np.linalg.solve(jacobian.T, gradient) * errors[:, None]
    if family.size == 1:
        return np.asarray(np.abs(effects[0]))
    correlation = fit.correlation or 0.0
    return np.asarray(np.hypot(effects[0] + correlation * effects[1], np.sqrt(1 - correlation**2) * effects[1]))


def shaped(values: Floats, shape: tuple[int, ...]) -> float | Floats:
    """`values` in the shape that was asked for; a plain number if that was one."""
    if not np.isfinite(values).all():
        raise CalculationError("The result is too large to calculate. Check the model, or use a larger unit.")
    return values.reshape(shape) if shape else float(values[0])
