"""The figures agree with theory, and their standard errors with the spread over seeds."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from tests.simulation.support import LOGNORMAL, assert_near, drawn_claims
from tests.support.reference import expected_rows
from xlrobust import mle_fit, severity_model, simulate

Z = stats.norm.ppf(0.975)


def test_pareto_likelihood_estimate_is_inverse_gamma():
    n, alpha = 20, 1.5
    result = simulate(severity_model("pareto1", alpha=alpha, x0=7), n, "mle", samples=40_000)["mle"]
    estimate = stats.invgamma(n, scale=n * alpha)
    mse = estimate.var() + (estimate.mean() - alpha) ** 2
    assert_near(result["alpha"].bias, estimate.mean() - alpha)
    assert_near(result["alpha"].sd, estimate.std())
    assert_near(result["alpha"].rmse, math.sqrt(mse))
    assert_near(result.efficiency, alpha**2 / n / mse)
    reach = Z / math.sqrt(n)
    assert_near(result["alpha"].coverage, estimate.cdf(alpha / (1 - reach)) - estimate.cdf(alpha / (1 + reach)))
    # The estimated VaR is x0 times the exponential of a gamma variable.
    true = 7 * 100 ** (1 / alpha)
    assert result["VaR 99%"].true == pytest.approx(true)
    assert_near(result["VaR 99%"].bias, 7 * (1 - math.log(100) / (n * alpha)) ** -n - true)


def test_normal_likelihood_estimates_follow_student_and_chi():
    n, sigma = 8, 3
    result = simulate(severity_model("normal", mu=0, sigma=sigma), n, "mle", samples=40_000)["mle"]
    spread = stats.chi(n - 1, scale=sigma / math.sqrt(n))
    assert_near(result["mu"].bias, 0)
    assert_near(result["mu"].coverage, 2 * stats.t.cdf(Z * math.sqrt((n - 1) / n), n - 1) - 1)
    assert_near(result["sigma"].bias, spread.mean() - sigma)
    mse = spread.var() + (spread.mean() - sigma) ** 2
    assert_near(result.efficiency, math.sqrt(sigma**2 / (2 * n) / mse))


def test_contamination_shifts_the_mean_logarithm_by_its_share():
    study = simulate(LOGNORMAL, 100, ["mle", "mtm:0.1"], samples=2000, contamination=0.02, factor=100)
    assert_near(study["mle"]["mu"].bias, 0.02 * math.log(100))
    assert study["mtm:0.1"]["VaR 99%"].rmse.value < study["mle"]["VaR 99%"].rmse.value / 2


@pytest.mark.parametrize(
    ("model", "determinant"),
    [
        (severity_model("gamma", shape=2, scale=3), 9 / (2 * special.polygamma(1, 2) - 1)),
        (severity_model("weibull", shape=2, scale=3), 9 * 6 / math.pi**2),
        (severity_model("gpd", shape=0.2, scale=3), 9 * 1.2**2 * 1.4),
        (replace(severity_model("exponential", scale=3, truncation=1), censoring=4), 9 / (1 - math.exp(-1))),
    ],
)
def test_efficiency_is_measured_against_the_inverse_information(model, determinant):
    n, samples, size = 60, 10, len(model.params)
    fits = [
        mle_fit(row, model.family, None, model.truncation, model.censoring) for row in drawn_claims(model, n, samples)
    ]
    misses = np.array([list(fit.params.values()) for fit in fits]) - list(model.params.values())
    expected = (determinant / np.linalg.det(misses.T @ misses / samples)) ** (1 / size) / n
    assert simulate(model, n, "mle", samples=samples)["mle"].efficiency.value == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("row", [row for row in expected_rows("axhl_bias.csv") if row["n"] in (5, 10)])
def test_axhl_has_its_exact_mean_variance_and_efficiency(row):
    params = dict(item.split("=") for item in row["parameters"].replace("threshold", "x0").split())
    model = severity_model(row["family"], **{name: float(text) for name, text in params.items()})
    result = simulate(model, row["n"], "axhl", samples=40_000)["axhl"]
    assert_near(result["mean"].bias, row["mean"] - result["mean"].true)
    assert_near(result["mean"].sd, math.sqrt(row["variance"]))
    assert_near(result.efficiency, row["efficiency"])


def test_huber_is_tighter_but_more_biased_at_a_lower_k():
    """As in Jeng's Graph 3, where k = 2 is also close to AxHL."""
    study = simulate(severity_model("lognormal", mu=0, sigma=1), 10, ["huber:1", "huber:2", "axhl", "mean"])
    one, two, axhl, mean = (estimator["mean"] for estimator in study)
    assert one.sd.value < two.sd.value < mean.sd.value
    assert one.bias.value < two.bias.value < 0
    assert (two.bias.value, two.sd.value) == pytest.approx((axhl.bias.value, axhl.sd.value), rel=0.05)


def test_standard_errors_match_the_spread_over_seeds():
    model = severity_model("weibull", shape=2, scale=3)
    figures = []
    for seed in range(200):
        result = simulate(model, 30, "mtm:0.1:0.3", samples=500, seed=seed, contamination=0.05, factor=0.7).estimators[
            0
        ]
        figures.append([result.efficiency, *(f for q in result for f in (q.bias, q.sd, q.rmse, q.coverage))])
    values, errors = (np.array([[getattr(each, part) for each in row] for row in figures]) for part in ("value", "se"))
    assert np.sqrt(np.mean(errors**2, axis=0)) == pytest.approx(values.std(axis=0, ddof=1), rel=0.2)
