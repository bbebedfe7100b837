"""The families with no closed-form estimators."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import xlrobust
from tests.support.availability import public_data
from tests.support.distributions import FITTERS, Member

SCIPY = {"gamma": stats.gamma, "lomax": stats.lomax, "gpd": stats.genpareto}
TWO_RANGES = {"a": [0.05, 0.5], "b": [0.5, 0.05]}
FORMS = {
    **FITTERS,
    "mtm, two ranges": lambda *args, **named: xlrobust.mtm_fit(*args, **named, **TWO_RANGES),
    "mwm, two ranges": lambda *args, **named: xlrobust.mwm_fit(*args, **named, **TWO_RANGES),
}


def member(family, shape, scale):
    if family == "loggamma":  # its scale is that of a logarithm, so here the currency scale goes into x0
        base = stats.gamma(shape, 0, 1 / max(shape, 1))
        return Member(family, {"shape": shape, "scale": 1 / max(shape, 1)}, base, lambda y: scale * np.exp(y), scale)
    return Member(family, {"shape": shape, "scale": scale}, SCIPY[family](shape, 0, scale))


SHAPES = {"gamma": (0.2, 1, 50), "loggamma": (0.4, 2, 50), "gpd": (-0.4, 0, 0.5, 3), "lomax": (0.2, 1, 5)}
CASES = [(family, shape) for family, shapes in SHAPES.items() for shape in shapes]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("scale", [1e-3, 1e9])
@pytest.mark.parametrize(("family", "shape"), CASES)
def test_known_parameters_are_recovered(family, shape, scale, form):
    true = member(family, shape, scale)
    fit = FORMS[form](true.draw(11, 20_000), family, x0=true.x0)
    for name, value in true.params.items():
        assert abs(fit.params[name] - value) < 3.5 * fit.se[name] < 0.5 * max(abs(value), 0.3 * (name == "shape"))


@pytest.mark.parametrize("form", FORMS)
def test_a_loggamma_with_claims_that_round_to_x0(form):
    """At shape 0.2, about one claim in 1,500 is x0 to all its digits. A cut removes those; the likelihood cannot."""
    true = member("loggamma", 0.2, 1e9)
    claims = true.ideal_sample(500 if form == "mle" else 20_000)
    assert FORMS[form](claims, "loggamma", x0=1e9).params == pytest.approx(true.params, rel=0.01)


@pytest.mark.parametrize("form", FORMS)
def test_a_nearly_exponential_lomax_from_exact_quantiles(form):
    true = member("lomax", 50, 1e9)
    assert FORMS[form](true.ideal_sample(100_000), "lomax").params == pytest.approx(true.params, rel=0.01)


@pytest.mark.parametrize("form", ["mle", "mtm", "mwm, two ranges"])
@pytest.mark.parametrize(
    ("family", "shape"), [("gamma", 0.2), ("gamma", 50), ("gpd", -0.3), ("gpd", 3), ("lomax", 0.2)]
)
def test_standard_errors_match_simulation_at_extreme_shapes(family, shape, form):
    true = member(family, shape, 1e9)
    fits = [FORMS[form](claims, family) for claims in true.draw(2, (120, 1500))]
    spread = np.std([list(fit.params.values()) for fit in fits], axis=0)
    assert spread == pytest.approx(np.mean([list(fit.se.values()) for fit in fits], axis=0), rel=0.22)


@pytest.mark.parametrize(("family", "shape"), [case for case in CASES if case[0] in SCIPY])
@pytest.mark.parametrize("scale", [1e-3, 1e9])
def test_the_likelihood_is_at_least_scipys(family, shape, scale):
    claims = member(family, shape, scale).draw(4, 500)
    ours = xlrobust.mle_fit(claims, family).to_scipy().logpdf(claims).sum()
    with np.errstate(all="ignore"):
        theirs = SCIPY[family].logpdf(claims, *SCIPY[family].fit(claims, floc=0)).sum()
    assert ours >= theirs - 1e-8


def test_danish_fire_claims_over_ten():
    """The data are McNeil's (1997). scipy's genpareto gives the same figures."""
    losses = pd.read_csv(public_data("danish_fire_2167.csv"))["loss_mdkk"]
    fit = xlrobust.mle_fit(losses[losses > 10], "gpd", 10)
    assert fit.params == pytest.approx({"shape": 0.497, "scale": 6.975}, abs=5e-4)
    assert stats.genpareto.fit(losses[losses > 10], floc=10)[::2] == pytest.approx((0.497, 6.975), abs=1e-3)


def test_a_claim_at_x0_counts_in_the_gpd_likelihood():
    claims = np.append(stats.genpareto(0.4).ppf(np.linspace(0.01, 0.99, 60)), [0, 0])
    shape, _, scale = stats.genpareto.fit(claims, floc=0)
    assert xlrobust.mle_fit(claims + 5, "gpd", 5).params == pytest.approx({"shape": shape, "scale": scale}, abs=1e-3)


def test_two_ranges_report_the_smaller_of_each_share():
    fit = xlrobust.mtm_fit(member("gamma", 2, 1).draw(1, 100), "gamma", [0.1, 0.6], [0.5, 0.02])
    assert (fit.a, fit.b) == (0.1, 0.02)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("claims", [np.linspace(1, 2, 60), np.linspace(1000, 1001, 60), np.linspace(0.01, 1, 60)])
def test_a_light_tail_is_no_lomax(form, claims):
    with pytest.raises(xlrobust.CalculationError, match="lighter than exponential"):
        FORMS[form](claims, "lomax")


def test_a_gpd_likelihood_with_no_maximum_says_so():
    with pytest.raises(xlrobust.CalculationError, match="no maximum"):
        xlrobust.mle_fit(np.linspace(1, 2, 60), "gpd")


def test_a_model_that_ends_below_a_cut_claim_says_so():
    claims = np.append(member("gpd", -0.4, 1).ideal_sample(99), 50)
    assert "ends below the largest claim" in xlrobust.mtm_fit(claims, "gpd").note


@pytest.mark.parametrize("seed", range(6))
def test_a_gpd_whose_upper_end_is_close_to_the_largest_claim(seed):
    claims = stats.genpareto(-0.75).rvs(400, seed)
    with np.errstate(all="ignore"):
        shape, _, scale = stats.genpareto.fit(claims, floc=0)
    fit = xlrobust.mle_fit(claims, "gpd")
    assert fit.params == pytest.approx({"shape": shape, "scale": scale}, abs=1e-3)
    assert (fit.se, "No standard errors" in fit.note) == (None, True)


@pytest.mark.parametrize("fitter", [xlrobust.mtm_fit, xlrobust.mwm_fit])
def test_nested_ranges_give_the_only_root_or_none(fitter):
    claims = member("gamma", 20, 1000).ideal_sample(2000)
    assert fitter(claims, "gamma", [0.05, 0.3], [0.05, 0.3]).params["shape"] == pytest.approx(20, rel=0.01)
    with pytest.raises(xlrobust.CalculationError, match="more than one gamma"):
        fitter(claims, "gamma", [0.05, 0.2], [0.05, 0.1])


@pytest.mark.parametrize("family", ["gpd", "lomax"])
@pytest.mark.parametrize(("at_x0", "others"), [(8, 12), (300, 700), (900, 100)])
def test_many_claims_at_x0_leave_the_likelihood_without_a_maximum(family, at_x0, others):
    claims = np.append(member("lomax", 2, 1000).ideal_sample(others), np.zeros(at_x0))
    with pytest.raises(xlrobust.CalculationError, match="no maximum"):
        xlrobust.mle_fit(claims + 5, family, 5)
