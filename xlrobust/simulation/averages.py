"""The averages, as estimators of the model's mean in small samples, as Jeng studies them."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from xlrobust.averages.batch import huber_rows, median_rows
from xlrobust.averages.huber import DEFAULT_K
from xlrobust.errors import CalculationError
from xlrobust.inputs import Floats, as_count
from xlrobust.severity.axhl_bias import axhl_bias
from xlrobust.severity.fit import Fit
from xlrobust.simulation.drawing import Batch
from xlrobust.simulation.estimator import Design, Estimates, Estimator, Target
from xlrobust.simulation.requests import EstimatorRequest


class Average(Estimator):
    """An average of each sample. Its yardstick is the variance of the plain average of clean values."""

    def __init__(self, request: EstimatorRequest, design: Design) -> None:
        self.description, self._average = _rule(request, design.n)
        self._cap = design.model.censoring
        mean, variance = _mean_and_variance(design.model)
        self.target = Target(
            {"mean": mean},
            size=1,
            log_yardstick=math.log(variance / design.n) if variance else None,
            no_yardstick="the plain average has no finite variance under this model",
        )

    def estimate(self, batch: Batch) -> Estimates:
        amounts = batch.amounts if self._cap is None else np.minimum(batch.amounts, self._cap)
        values = self._average(amounts)
        usable = np.isfinite(values) & np.isfinite(amounts[:, -1] - amounts[:, 0])
        failure = "" if usable.all() else "The values are too large to calculate with. Use a larger unit."
        return Estimates(np.where(usable, values, np.nan)[None], None, failure)


def _rule(request: EstimatorRequest, n: int) -> tuple[str, Callable[[Floats], Floats]]:
    """The description, and the average of each ordered row."""
    if request.method == "median":
        return "median", median_rows
    if request.method == "mean":
        return "plain average", lambda rows: rows.mean(axis=1)
    if request.method == "huber":
        k = request.number("k", DEFAULT_K)
        if k < 0:
            raise CalculationError(f"k must be 0 or more, not {k:g}. The usual value is {DEFAULT_K}.")
        return f"Huber's estimate, k = {k:g}", lambda rows: huber_rows(rows, k)
    low = as_count(request.number("low", 1), "low")
    high = as_count(request.number("high", low), "high")
    if low + high >= n:
        raise CalculationError(f"Leaving out {low:,} low and {high:,} high values leaves none of {n:,}. Raise n.")
    return f"average without {low:,} low and {high:,} high", lambda rows: rows[:, low : n - high].mean(axis=1)


@lru_cache(maxsize=1)
def _mean_and_variance(model: Fit) -> tuple[float, float | None]:
    """The model's mean and variance, which are what AxHL's exact bias and efficiency are measured against."""
    size = 3
    try:
        exact = axhl_bias(model, size)
    except CalculationError:
        raise CalculationError(
            f"An average estimates the mean, but this {model.family} model has none, or one too large to calculate "
            "with. Choose a lighter tail or a larger unit."
        ) from None
    return exact.mean - exact.bias, exact.efficiency and exact.efficiency * exact.mse * size
