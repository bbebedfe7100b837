"""The exact moments of AxHL, against closed forms for order statistics."""

import math

import numpy as np
import pytest

import xlrobust


@pytest.mark.parametrize("n", [3, 5, 10, 200])
def test_pareto(n):
    """The k-th smallest of n is a product of k independent Paretos, with indices alpha (n - j) for j under k."""
    alpha = 4
    index = alpha * np.arange(n, 0, -1)
    first, second = np.cumprod(index / (index - 1)), np.cumprod(index / (index - 2))
    kept = range(1, n - 1)
    mean = first[1:-1].mean()
    variance = (
        np.mean([[second[min(i, j)] * first[max(i, j)] / first[min(i, j)] for i in kept] for j in kept]) - mean**2
    )
    mse = variance + (mean - 4 / 3) ** 2
    result = xlrobust.axhl_bias(xlrobust.severity_model("pareto1", alpha=alpha, x0=1), n)
    assert result[:5] == pytest.approx((mean, mean - 4 / 3, variance, mse, (2 - 16 / 9) / n / mse), rel=1e-7)


@pytest.mark.parametrize("n", [3, 7, 10_000])
def test_exponential(n):
    """The gaps between its order statistics are independent exponentials."""
    remaining = np.arange(n, 0, -1)
    weights = np.minimum(remaining - 1, n - 2) / remaining / (n - 2)
    result = xlrobust.axhl_bias(xlrobust.severity_model("exponential", scale=1e6), n)
    assert (result.mean, result.variance) == pytest.approx((1e6 * weights.sum(), 1e12 * weights @ weights), rel=1e-7)


def test_a_symmetric_model_has_no_bias():
    result = xlrobust.axhl_bias(xlrobust.severity_model("normal", mu=0, sigma=1), 3)
    assert (result.bias, result.correction) == (0, None)
    assert result.variance == pytest.approx(1 - math.sqrt(3) / math.pi)


def test_without_a_variance_there_is_no_efficiency_and_without_a_mean_no_result():
    assert xlrobust.axhl_bias(xlrobust.severity_model("pareto1", alpha=1.5, x0=1), 5).efficiency is None
    with pytest.raises(xlrobust.CalculationError, match="no mean"):
        xlrobust.axhl_bias(xlrobust.severity_model("pareto1", alpha=1, x0=1), 5)
