"""Claims with deductibles and policy limits."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import xlrobust
from tests.support.availability import public_data
from tests.support.distributions import BY_FAMILY, FITTERS, POSITIVE, family_of


def reported_claims(member, seed, n, mixed):
    """Claims above their deductibles and capped at their limits, with both. With no seed, evenly spread ones."""
    place = np.arange(n)
    levels = (place // 9 + 0.5) / (n / 9) if seed is None else np.random.default_rng(seed).random(n)
    under = np.take([0.1, 0.25, 0.4], place % 3) if mixed else np.full(n, 0.25)
    limits = member.quantile(np.take([0.9, 0.97, 0.999], place // 3 % 3) if mixed else np.full(n, 0.97))
    claims = member.quantile(under + (1 - under) * levels)
    return np.minimum(claims, limits), {"truncation": member.quantile(under), "censoring": limits}


@pytest.mark.parametrize("member", POSITIVE, ids=family_of)
@pytest.mark.parametrize("method", FITTERS)
@pytest.mark.parametrize("mixed", [False, True])
def test_true_parameters_are_recovered(member, method, mixed):
    claims, terms = reported_claims(member, None, 18_000, mixed)
    fit = FITTERS[method](claims, member.family, x0=member.x0, **terms)
    assert fit.params == pytest.approx(member.params, rel=0.005)


@pytest.mark.parametrize("family", ["lognormal", "weibull", "pareto1"])
@pytest.mark.parametrize("mixed", [False, True])
def test_standard_errors_and_efficiency_match_simulation(family, mixed):
    member, variances = BY_FAMILY[family], {}
    samples = [reported_claims(member, seed, 600, mixed) for seed in range(160)]
    for method, fitter in FITTERS.items():
        fits = [fitter(claims, family, x0=member.x0, **terms) for claims, terms in samples]
        estimates = np.array([list(fit.params.values()) for fit in fits])
        errors = np.mean([list(fit.se.values()) for fit in fits], axis=0)
        assert estimates.std(axis=0) == pytest.approx(errors, rel=0.18)
        variances[method] = np.linalg.det(np.atleast_2d(np.cov(estimates.T))) ** (1 / len(errors))
        stated = np.mean([fit.efficiency for fit in fits])
        assert variances["mle"] / variances[method] == pytest.approx(stated, rel=0.2)


@pytest.mark.parametrize("family", ["lognormal", "gamma", "lomax", "pareto1"])
def test_the_likelihood_and_its_curvature_against_scipy(family):
    member = BY_FAMILY[family]
    claims, terms = reported_claims(member, 2, 800, mixed=True)
    fit = xlrobust.mle_fit(claims, family, member.x0, **terms)
    frozen = {
        "lognormal": lambda mu, sigma: stats.lognorm(sigma, 0, math.exp(mu)),
        "gamma": lambda shape, scale: stats.gamma(shape, 0, scale),
        "lomax": lambda shape, scale: stats.lomax(shape, 0, scale),
        "pareto1": lambda alpha: stats.pareto(alpha, 0, 2),
    }[family]

    def loglik(values):
        model = frozen(*values)
        each = np.where(claims < terms["censoring"], model.logpdf(claims), model.logsf(claims))
        return (each - model.logsf(terms["truncation"])).sum()

    best, steps = np.array(list(fit.params.values())), np.diag(list(fit.se.values())) / 100
    assert xlrobust.fit_gof(fit, claims, **terms).loglik == pytest.approx(loglik(best))
    assert optimize.approx_fprime(best, loglik) * steps.diagonal() == pytest.approx(0, abs=1e-6)
    bends = [
        [loglik(best + i + j) - loglik(best + i - j) - loglik(best - i + j) + loglik(best - i - j) for j in steps]
        for i in steps
    ]
    information = -np.array(bends) / (4 * np.outer(steps.diagonal(), steps.diagonal()))
    assert fit.cov == pytest.approx(np.linalg.inv(information), rel=2e-3)


def test_indemnity_losses_with_their_own_limits():
    """R's fitdistrplus gives these, to its optimiser's tolerance."""
    table = pd.read_csv(public_data("us_indemnity_1500.csv"))
    fit = xlrobust.mle_fit(table["loss"], "lognormal", censoring=table["limit"])
    assert fit.params == pytest.approx({"mu": 9.39229, "sigma": 1.66700}, abs=1e-5)
    assert "34 claims are censored" in fit.note


@pytest.mark.parametrize("fitter", [xlrobust.mtm_fit, xlrobust.mwm_fit])
@pytest.mark.parametrize(("family", "a", "b"), [("lognormal", 0.1, 0.2), ("gamma", [0.1, 0.5], [0.5, 0.1])])
def test_deductibles_that_bind_nothing_give_the_plain_estimates(fitter, family, a, b):
    claims = BY_FAMILY["lognormal"].draw(1, 50).round(1)  # with ties
    deductibles = np.where(np.arange(50) % 2, 0, claims.min() / 2)
    plain = fitter(claims, family, a, b)
    assert fitter(claims, family, a, b, truncation=deductibles).params == pytest.approx(plain.params, rel=1e-10)


def test_the_product_limit_estimate_by_hand():
    """At 1, 3, 4 and 5 there are 3, 3, 2 and 1 claims at risk, so the masses are 1/3, 2/9, 2/9 and 2/9."""
    terms = {"truncation": [0, 0, 0, 1.5, 2.5], "censoring": [0, 2, 0, 0, 0]}
    fit = xlrobust.mtm_fit([1, 2, 3, 4, 5], "exponential", 0, 0, **terms)
    assert fit.params["scale"] == pytest.approx(1 / 3 + (3 + 4 + 5) * 2 / 9)
    points = xlrobust.fit_qq(fit, [1, 2, 3, 4, 5], **terms)
    assert points.observed.tolist() == [1, 3, 4, 5]
    assert points.probability == pytest.approx([1 / 6, 4 / 9, 6 / 9, 8 / 9])


@pytest.mark.parametrize("fitter", [xlrobust.mtm_fit, xlrobust.mwm_fit])
def test_the_upper_cut_is_raised_to_cover_censored_claims(fitter):
    claims = BY_FAMILY["lognormal"].ideal_sample(100)
    fit = fitter(claims, censoring=claims[80])
    assert (fit.b, fit.censoring) == (0.2, claims[80])
    assert "b is raised to 0.2" in fit.note
    assert fit.params == fitter(claims, a=0.05, b=0.2).params


def test_a_few_low_deductibles_do_not_set_the_start():
    claims = BY_FAMILY["lognormal"].ideal_sample(200)
    deductibles = np.where(claims < 2, 0.1, 2.0)
    few = np.flatnonzero(claims < 2)[3:]
    claims, deductibles = np.delete(claims, few), np.delete(deductibles, few)
    fit = xlrobust.mtm_fit(claims, truncation=deductibles)
    assert (fit.truncation, fit.n) == (2, len(claims) - 3)
    assert "3 claims under 2 left out" in fit.note
    assert fit.params == xlrobust.mtm_fit(claims[3:], truncation=2).params
    assert xlrobust.mle_fit(claims, truncation=deductibles).truncation == 0.1


def test_groups_that_do_not_overlap_are_refused():
    with pytest.raises(xlrobust.CalculationError, match="cannot be linked"):
        xlrobust.mtm_fit([1, 2, 3, 11, 12, 13], truncation=[1, 1, 1, 10, 10, 10])


def test_a_pareto_takes_its_x0_from_the_truncation_point():
    claims = BY_FAMILY["pareto1"].draw(1, 50)
    fit = xlrobust.mwm_fit(claims, "pareto1", truncation=2)
    assert (fit.x0, fit.truncation) == (2, 2)
    assert fit.params == pytest.approx(xlrobust.mwm_fit(claims, "pareto1", x0=2).params)
    assert fit.params == pytest.approx(xlrobust.mwm_fit(claims, "pareto1", x0=0.001, truncation=2).params)


def test_smooth_and_combined_weights_take_one_truncation_point():
    claims = BY_FAMILY["lognormal"].quantile(0.4 + 0.6 * (np.arange(4000) + 0.5) / 4000)
    fit = xlrobust.kuma_fit(claims, truncation=BY_FAMILY["lognormal"].quantile(0.4))
    assert fit.params == pytest.approx({"mu": 1.5, "sigma": 0.7}, abs=0.005)
    claims = stats.halfnorm(0, 3).isf(0.5 * (np.arange(4000) + 0.5) / 4000)
    fit = xlrobust.cmtm_fit(claims, "foldednormal", 0.05, [0.05, 0.3], None, stats.halfnorm(0, 3).median(), 5)
    assert fit.params["scale"] == pytest.approx(3, abs=0.005)
    assert fit.b == np.mean(claims >= 5)


@pytest.mark.parametrize("family", ["lognormal", "loglogistic", "weibull", "frechet", "gamma", "lomax"])
@pytest.mark.parametrize("method", FITTERS)
def test_a_tail_heavier_than_any_member_names_the_family_to_try(family, method):
    claims = 1000 * np.exp(stats.gamma(0.7).ppf((np.arange(500) + 0.5) / 500))
    with pytest.raises(xlrobust.CalculationError, match=rf"do not identify a {family} .*Try pareto1"):
        FITTERS[method](claims, family, truncation=1000)


def test_figures_describe_a_claim_above_the_truncation_point():
    above = xlrobust.severity_model("exponential", scale=10, truncation=30)
    assert xlrobust.fit_cdf(above, [20, 30, 40]) == pytest.approx([0, 0, 1 - math.exp(-1)])
    assert xlrobust.layer_premium(above, math.inf, 0) == pytest.approx(40)
    assert xlrobust.layer_premium(xlrobust.fit_ground_up(above), math.inf, 30) == pytest.approx(10 * math.exp(-3))


@pytest.mark.parametrize("fitter", [xlrobust.mtm_fit, xlrobust.mwm_fit])
def test_per_claim_standard_errors_meet_the_plain_ones_in_a_large_complete_sample(fitter):
    claims = BY_FAMILY["weibull"].ideal_sample(40_000)
    per_claim = fitter(claims, "weibull", truncation=np.where(np.arange(40_000) % 2, 0, claims.min() / 2))
    plain = fitter(claims, "weibull")
    assert per_claim.cov == pytest.approx(plain.cov, rel=1e-3)
    assert per_claim.efficiency == pytest.approx(plain.efficiency, rel=1e-6)


def test_a_stretch_between_a_limit_and_a_higher_deductible_is_not_bridged():
    member, levels = BY_FAMILY["lognormal"], (np.arange(300) + 0.5) / 300
    limit, deductible = member.quantile([0.5, 0.8])
    claims = np.concatenate([member.quantile(levels), member.quantile(0.8 + 0.2 * levels)])
    terms = {"truncation": np.repeat([0, deductible], 300), "censoring": np.repeat([limit, 0], 300)}
    with pytest.raises(xlrobust.CalculationError, match="cannot be linked"):
        xlrobust.mtm_fit(claims, **terms)
    fit = xlrobust.mle_fit(claims, **terms)
    assert fit.params == pytest.approx(member.params, rel=0.01)
    result = xlrobust.fit_gof(fit, claims, **terms)
    assert (result.distance, result.ks, result.loglik < 0) == (None, None, True)


def test_a_column_of_flags_is_not_taken_for_limits():
    with pytest.raises(xlrobust.InputError, match="like a flag"):
        xlrobust.mle_fit([500, 900, 1000, 1000], censoring=[0, 0, 1, 1])
    in_millions = xlrobust.mle_fit([0.5, 0.9, 1, 2.6], "exponential", censoring=[1, 1, 1, 0])
    assert in_millions.params["scale"] == pytest.approx(5 / 3)
