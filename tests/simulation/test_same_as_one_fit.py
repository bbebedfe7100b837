"""A study's figures are those that a loop over the public functions would give."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import xlrobust
from tests.simulation.support import LOGNORMAL, drawn_claims
from xlrobust import CalculationError, fit_quantile, severity_model, simulate
from xlrobust.severity.models.families import FAMILY_NAMES, find_family

FITS = {
    "mle": xlrobust.mle_fit,
    "mtm:0.1:0.2": partial(xlrobust.mtm_fit, a=0.1, b=0.2),
    "mwm": xlrobust.mwm_fit,
    "kuma:3:4": partial(xlrobust.kuma_fit, shape_a=3, shape_b=4),
    "cmtm:0.1,0.2:0.1,0.3": partial(xlrobust.cmtm_fit, a=[0.1, 0.2], b=[0.1, 0.3]),
    "mtm:0.1,0.5:0.5,0.1": partial(xlrobust.mtm_fit, a=[0.1, 0.5], b=[0.5, 0.1]),
}
PARAMS = {"mu": 2.0, "sigma": 0.1, "shape": 1.5, "scale": 0.2, "alpha": 1.5}


def check_against_loop(model, name, n=33, samples=12, flags=None, **mixing):
    """Compare every figure, and return how many samples failed."""
    flags = flags or {}
    # A short interval makes the coverage depend on each standard error.
    result = simulate(model, n, name, samples=samples, p=0.9, confidence=0.5, **mixing, **flags)[name]
    rows, reasons = [], []
    for claims in drawn_claims(model, n, samples, **mixing):
        try:
            points = {"x0": model.x0, "truncation": model.truncation, "censoring": model.censoring}
            fit = FITS[name](claims, model.family, **points, **flags)
        except CalculationError as error:
            reasons.append(str(error))
            continue
        var = fit_quantile(fit, 0.9, 0.5)
        margins = [*(0.6744897502 * se for se in fit.se.values()), var.upper - var.value]
        rows.append([[*fit.params.values(), var.value], margins])
    assert result.failed == len(reasons)
    assert not reasons or result.notes[0].endswith(reasons[0])
    values, margins = np.transpose(rows, (1, 0, 2))
    misses = values - [*model.params.values(), fit_quantile(model, 0.9)]
    for quantity, miss, margin in zip(result, misses.T, margins.T, strict=True):
        assert quantity.bias.value == pytest.approx(miss.mean(), rel=1e-6)
        assert quantity.bias.se == pytest.approx(miss.std(ddof=1) / np.sqrt(len(miss)), rel=1e-6)
        assert quantity.sd.value == pytest.approx(miss.std(ddof=1), rel=1e-6)
        assert quantity.rmse.value == pytest.approx(np.sqrt(np.mean(miss**2)), rel=1e-6)
        assert quantity.coverage.value == np.mean(np.abs(miss) <= margin)
    return result.failed


@pytest.mark.parametrize("name", [name.replace("df", "5") for name in FAMILY_NAMES])
def test_every_family(name):
    family = find_family(name)
    params = {parameter: PARAMS[parameter] for parameter in family.parameters.names}
    # In money, the logcauchy's smallest claims would round to x0.
    model = severity_model(name, x0=0.5 if family.link.takes_x0 and name != "logcauchy" else None, **params)
    for estimator in list(FITS)[: 5 if family.size == 1 else 4]:
        check_against_loop(model, estimator, samples=8, contamination=0.03, factor=3)


@pytest.mark.parametrize("family", ["lognormal", "weibull"])
@pytest.mark.parametrize("name", ["mle", "mwm"])
def test_coverage_over_many_samples(family, name):
    params = {parameter: PARAMS[parameter] for parameter in find_family(family).parameters.names}
    assert check_against_loop(severity_model(family, **params), name, samples=200) == 0


def test_nominal_shares_and_raw_weights():
    check_against_loop(LOGNORMAL, "mtm:0.1:0.2", flags={"nominal": True})
    check_against_loop(severity_model("lognormal", mu=1, sigma=2), "kuma:3:4", flags={"raw_weights": True})
    check_against_loop(severity_model("exponential", scale=2), "cmtm:0.1,0.2:0.1,0.3", flags={"nominal": True})


def test_two_ranges():
    check_against_loop(severity_model("gamma", shape=2, scale=3), "mtm:0.1,0.5:0.5,0.1")


@pytest.mark.parametrize("name", ["mle", "mwm"])
def test_truncation_and_censoring(name):
    model = replace(severity_model("lognormal", mu=5, sigma=1, truncation=50), censoring=600)
    check_against_loop(model, name, n=100)


def test_samples_with_no_solution_are_counted():
    assert check_against_loop(severity_model("lomax", shape=8, scale=1), "mle", samples=20) > 0


@pytest.mark.parametrize("name", ["mle", "mtm:0.1:0.2", "kuma:3:4"])
@pytest.mark.parametrize(("family", "params"), [("pareto1", {"alpha": 2}), ("lognormal", {"mu": 0, "sigma": 1})])
def test_a_claim_pushed_under_x0_fails_unless_it_is_cut(family, params, name):
    model = severity_model(family, x0=10, **params)
    assert 0 < check_against_loop(model, name, samples=60, contamination=0.05, factor=0.1) < 60


def test_a_negative_variance_from_raw_weights_is_counted():
    model = severity_model("lognormal", mu=30, sigma=9)
    assert 0 < check_against_loop(model, "kuma:3:4", samples=60, flags={"raw_weights": True}) < 60


@pytest.mark.parametrize(
    ("name", "average"),
    [
        ("mean", np.mean),
        ("median", np.median),
        ("axhl", xlrobust.axhl),
        ("axhl:0:2", partial(xlrobust.axhl, low=0, high=2)),
        ("huber", xlrobust.huberm),
        ("Huber:0.8", partial(xlrobust.huberm, k=0.8)),
    ],
)
def test_averages(name, average):
    mean = simulate(LOGNORMAL, 6, name, samples=50, contamination=0.1)[name]["mean"]
    misses = [average(row) - np.exp(5.5) for row in drawn_claims(LOGNORMAL, 6, 50, contamination=0.1)]
    assert (mean.bias.value, mean.sd.value) == pytest.approx((np.mean(misses), np.std(misses, ddof=1)), rel=1e-7)
    assert mean.coverage is None
