"""Probabilities, quantiles and tail means of a fitted claim."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.errors import CalculationError
from xlrobust.inputs import Floats, as_floats, quietly
from xlrobust.limits import MAX_POINTS, check_limit
from xlrobust.pricing.intervals import Interval, normal_multiple, shaped
from xlrobust.severity.fit import Fit, distribution_of, uncertainty_of


@quietly
def fit_cdf(fit: Fit, x: ArrayLike) -> Any:
    """The probability of a claim of x or less: a number, or an array in the shape of `x`."""
    model, amounts = distribution_of(fit), as_floats(x, "x")
    if np.isnan(amounts).any():
        raise CalculationError("x has a missing value. Give an amount for each probability that you want.")
    return shaped(model.cdf(amounts.ravel()), amounts.shape)


@quietly
def fit_quantile(fit: Fit, p: ArrayLike, confidence: float | None = None) -> Any:
    """The value at risk: the claim that is not exceeded with probability p.

    With `confidence`, an `Interval` by the delta method, cut off at the smallest possible claim.

    >>> from xlrobust import severity_model
    >>> round(fit_quantile(severity_model("pareto1", alpha=2, x0=10), 0.99), 9)
    100.0
    """
    model = distribution_of(fit)
    levels, shape = _probabilities(p)
    if confidence is None:
        return shaped(model.quantile(levels, 1 - levels), shape)
    multiple = normal_multiple(confidence)
    ends = model.quantile_interval(levels, uncertainty_of(fit), multiple)
    return Interval._make(shaped(end, shape) for end in ends)


@quietly
def fit_tvar(fit: Fit, p: ArrayLike) -> Any:
    """The tail value at risk: the mean of the claims above the quantile at p."""
    model = distribution_of(fit)
    levels, shape = _probabilities(p)
    check_limit(levels.size, MAX_POINTS, "values of p", "Ask for fewer at once.")
    quantiles = np.ravel(shaped(model.quantile(levels, 1 - levels), levels.shape))
    return shaped(quantiles + model.layer_areas(quantiles, np.full(levels.size, np.inf)) / (1 - levels), shape)


def _probabilities(p: ArrayLike) -> tuple[Floats, tuple[int, ...]]:
    levels = as_floats(p, "p")
    wrong = levels[~((levels > 0) & (levels < 1))]
    if wrong.size or not levels.size:
        shown = f", not {wrong.flat[0]:g}" if wrong.size else ""
        raise CalculationError(f"p must be a probability between 0 and 1{shown}. Write 99.5% as 0.995.")
    return levels.ravel(), levels.shape
