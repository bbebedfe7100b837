"""Layer premiums and risk measures, against closed forms and quadrature."""

import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, special, stats

import xlrobust
from tests.support.distributions import MEMBERS, family_of
from xlrobust import layer_premium, severity_model


@pytest.mark.parametrize("member", MEMBERS, ids=family_of)
@pytest.mark.parametrize(("low", "high"), [(0.3, 0.9), (0.99, 0.9999)])
def test_every_family_against_its_quantile_function(member, low, high):
    bottom, top = member.quantile(low), member.quantile(high)
    inside = integrate.quad(lambda u: member.quantile(u) - bottom, low, high, epsabs=0)[0]
    assert layer_premium(member.model, top - bottom, bottom) == pytest.approx(inside + (1 - high) * (top - bottom))


@pytest.mark.parametrize("alpha", [0.3, 1 - 1e-12, 1, 1.001, 2, 40])
def test_pareto_through_its_removable_singularity_and_under_x0(alpha):
    model = severity_model("pareto1", alpha=alpha, x0=10)
    above = 10 * math.log(1e5) * special.exprel((1 - alpha) * math.log(1e5))
    assert layer_premium(model, [1e6 - 4, 3], 4) == pytest.approx([6 + above, 3], rel=1e-11)


@pytest.mark.parametrize(
    ("family", "params", "mean"),
    [
        ("pareto1", {"alpha": 1.001, "x0": 10}, 10_010),
        ("lomax", {"shape": 1.01, "scale": 1e9}, 1e11),
        ("gpd", {"shape": -0.7, "scale": 1e-3}, 1e-3 / 1.7),
        ("gpd", {"shape": 0, "scale": 5}, 5),
        ("lognormal", {"mu": 10, "sigma": 6}, math.exp(28)),
        ("lognormal", {"mu": 10, "sigma": 1e-6}, math.exp(10)),
        ("loglogistic", {"mu": 0, "sigma": 0.99}, 0.99 * math.pi / math.sin(0.99 * math.pi)),
        ("weibull", {"shape": 0.1, "scale": 2}, 2 * math.gamma(11)),
        ("frechet", {"shape": 1.02, "scale": 2}, 2 * math.gamma(1 - 1 / 1.02)),
        ("gamma", {"shape": 0.002, "scale": 7}, 0.014),
        ("gamma", {"shape": 1e6, "scale": 7}, 7e6),
        ("loggamma", {"shape": 3, "scale": 0.9, "x0": 2}, 2000),
        ("foldedt(1.01)", {"scale": 1}, 2 * math.sqrt(1.01) / 0.01 / special.beta(0.505, 0.5)),
        ("normal", {"mu": 0, "sigma": 1e-5}, 1e-5 / math.sqrt(2 * math.pi)),
    ],
)
def test_an_unlimited_layer_from_zero_is_the_mean(family, params, mean):
    assert layer_premium(severity_model(family, **params), "Unlimited", 0) == pytest.approx(mean, rel=1e-8)


def test_a_remote_layer_keeps_its_digits():
    with mpmath.workdps(30):
        exact = float(mpmath.quad(lambda x: mpmath.ncdf(-mpmath.log(x)) * 1e50, np.linspace(1e6, 2e6, 9).tolist()))
    assert layer_premium(severity_model("lognormal", mu=0, sigma=1), 1e6, 1e6) * 1e50 == pytest.approx(exact)


@pytest.mark.parametrize(
    ("family", "params"),
    [
        ("pareto1", {"alpha": 1, "x0": 1}),
        ("loglogistic", {"mu": 0, "sigma": 1}),
        ("logt(30)", {"mu": 0, "sigma": 0.1}),
        ("cauchy", {"mu": 0, "sigma": 1}),
        ("loggamma", {"shape": 1, "scale": 1, "x0": 1}),
    ],
)
def test_no_mean_no_unlimited_layer(family, params):
    with pytest.raises(xlrobust.CalculationError, match="no mean"):
        layer_premium(severity_model(family, **params), math.inf, 5)


@pytest.mark.parametrize(
    "model", [severity_model("lognormal", mu=0, sigma=27), severity_model("loggamma", shape=3, scale=0.999, x0=1)]
)
def test_a_mean_that_lies_beyond_the_largest_float_is_refused(model):
    with pytest.raises(xlrobust.CalculationError, match="too heavy"):
        layer_premium(model, math.inf, 0)


def test_several_layers_equal_each_alone():
    fit = xlrobust.mtm_fit(stats.lognorm(1).ppf(np.linspace(0.01, 0.99, 40)))
    limits, attachments = [1, math.inf, 50], [0, 3, 2]
    together = np.transpose(layer_premium(fit, limits, attachments, 0.9))
    alone = [layer_premium(fit, *layer, 0.9) for layer in zip(limits, attachments, strict=True)]
    assert together == pytest.approx(np.array(alone))


def test_intervals_stop_at_zero_and_at_the_limit():
    assert layer_premium([0, 0, 0, 9], 5, 1, 0.99).lower == 0
    assert layer_premium([0, 9, 9, 9], 5, 1, 0.99).upper == 5


def test_the_delta_method_by_hand():
    """An exponential's quantile is its scale times -log(1 - p), and the scale's error is scale / sqrt(n)."""
    fit = xlrobust.mle_fit([2, 4] * 50, "exponential")
    value = 3 * math.log(100)
    expected = value * (1 + stats.norm.ppf([0.5, 0.05, 0.95]) / 10)
    assert xlrobust.fit_quantile(fit, 0.99, 0.9) == pytest.approx(expected)


def test_tail_value_at_risk():
    p = np.array([[0.001, 0.5], [0.99, 1 - 1e-9]])
    lognormal = math.exp(2 + 1.5**2 / 2) * stats.norm.cdf(1.5 - stats.norm.ppf(p)) / (1 - p)
    assert xlrobust.fit_tvar(severity_model("lognormal", mu=2, sigma=1.5), p) == pytest.approx(lognormal)
    normal = -7 + 2 * stats.norm.pdf(stats.norm.ppf(p)) / (1 - p)
    assert xlrobust.fit_tvar(severity_model("normal", mu=-7, sigma=2), p) == pytest.approx(normal)


def test_increased_limit_factors():
    factors = xlrobust.layer_ilf(severity_model("lomax", shape=2, scale=100), [100, 300, math.inf], 100)
    assert factors == pytest.approx([1, 1.5, 2])
    assert xlrobust.layer_ilf([1, 5, 20], 10, 2) == pytest.approx(16 / 5)


def test_a_claim_at_the_top_of_the_layer_pays_in_full_whatever_the_rounding():
    assert xlrobust.layer_trim([1, 2, 3.3, 3.3, 3.3], 2.2, 1.1) == (0.2, 0.6)
