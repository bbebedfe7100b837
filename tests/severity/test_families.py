"""Every family's formulas, against scipy.stats and plain quadrature."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import xlrobust
from tests.support.distributions import BY_FAMILY, FITTERS, MEMBERS, family_of
from xlrobust.severity.fit import model_of
from xlrobust.severity.models.families import FAMILY_NAMES, find_family
from xlrobust.severity.moments.equations import equations_for
from xlrobust.severity.moments.population import model_moments
from xlrobust.severity.moments.weightings import Kumaraswamy, Trimmed, Winsorized

every_family = pytest.mark.parametrize("member", MEMBERS, ids=family_of)
LEVELS = np.array([1e-4, 0.01, 0.2, 0.5, 0.77, 0.99, 0.9999])


def test_the_references_cover_every_family():
    assert {member.family.replace("(5)", "(df)") for member in MEMBERS} == set(FAMILY_NAMES)


@every_family
def test_quantiles_and_probabilities(member):
    claims = member.quantile(LEVELS)
    assert xlrobust.fit_quantile(member.model, LEVELS) == pytest.approx(claims, rel=1e-8)
    assert xlrobust.fit_cdf(member.model, claims) == pytest.approx(LEVELS, rel=1e-7)


@every_family
@pytest.mark.parametrize("truncated", [False, True])
def test_the_scipy_form_is_the_same_distribution(member, truncated):
    share = 0.3 * truncated
    truncation = float(member.quantile(share)) if truncated else None
    frozen = xlrobust.severity_model(member.family, x0=member.x0, truncation=truncation, **member.params).to_scipy()
    claims = member.quantile(share + (1 - share) * LEVELS)
    assert frozen.cdf(claims) == pytest.approx(LEVELS, rel=1e-6)
    assert frozen.isf(1 - LEVELS) == pytest.approx(claims, rel=1e-7)
    assert integrate.quad(frozen.pdf, claims[2], claims[4])[0] == pytest.approx(0.57)


def test_a_moment_that_does_not_exist_is_infinite_in_scipy_too():
    assert xlrobust.severity_model("lomax", shape=0.9, scale=1, truncation=2).to_scipy().mean() == np.inf


@every_family
@pytest.mark.parametrize("weighting", [Trimmed(0.07, 0.2), Winsorized(0.3, 0.02), Kumaraswamy(4, 5)], ids=repr)
def test_model_moments_agree_with_quadrature(member, weighting):
    family = find_family(member.family)

    def linked(u):
        return float(family.link.forward(np.asarray(member.quantile(u)), member.x0 or 0.0))

    def average(function):
        if isinstance(weighting, Kumaraswamy):
            return integrate.fixed_quad(
                np.vectorize(lambda u: function(linked(u)) * 20 * u**3 * (1 - u**4) ** 4), 0, 1, n=60
            )[0]
        a, b = weighting.cuts
        middle = integrate.quad(lambda u: function(linked(u)), a, 1 - b)[0]
        if isinstance(weighting, Trimmed):
            return middle / (1 - a - b)
        return middle + a * function(linked(a)) + b * function(linked(1 - b))

    mean = average(lambda y: y)
    expected = [mean, average(lambda y: (y - mean) ** 2)][: family.size]
    with np.errstate(all="ignore"):
        moments = model_moments(equations_for(family, [weighting]), model_of(member.model).law)
    assert moments == pytest.approx(expected, rel=1e-6)


@every_family
@pytest.mark.parametrize("method", FITTERS)
def test_standard_errors_match_simulation(member, method):
    n, samples = 600, 160
    fits = [FITTERS[method](claims, member.family, x0=member.x0) for claims in member.draw(7, (samples, n))]
    estimates = np.array([list(fit.params.values()) for fit in fits])
    stated = FITTERS[method](member.ideal_sample(n), member.family, x0=member.x0)
    errors = np.array(list(stated.se.values()))
    # The spread of 160 estimates is itself uncertain by 6%, and their mean by 8% of a standard error.
    assert estimates.std(axis=0) == pytest.approx(errors, rel=0.2)
    assert np.abs(estimates.mean(axis=0) - list(member.params.values())) / errors == pytest.approx(0, abs=0.45)
    if len(errors) == 2:
        assert np.corrcoef(estimates.T)[0, 1] == pytest.approx(stated.correlation, abs=0.25)
        assert stated.cov[0, 1] == pytest.approx(stated.correlation * errors.prod())


@every_family
def test_maximum_likelihood_is_the_maximum(member):
    claims = member.draw(3, 60)
    fit = xlrobust.mle_fit(claims, member.family, member.x0)

    def loss(values):
        model = xlrobust.severity_model(member.family, x0=member.x0, **dict(zip(fit.params, values, strict=True)))
        return -model.to_scipy().logpdf(claims).sum()

    best = list(fit.params.values())
    search = optimize.minimize(loss, np.multiply(best, 1.001), method="Nelder-Mead", options={"maxfev": 60})
    assert loss(best) <= search.fun + 1e-9
    assert xlrobust.fit_gof(fit, claims).loglik == pytest.approx(-loss(best))


@pytest.mark.parametrize("unit", [1e-200, 1e-9, 1e12, 1e200])
@pytest.mark.parametrize("family", ["loglogistic", "weibull", "frechet", "gamma", "lomax", "logt(5)"])
def test_maximum_likelihood_converges_in_any_unit_with_a_wild_claim(family, unit):
    claims = np.append(BY_FAMILY["lomax"].draw(1, 40), 1e12)
    plain, scaled = xlrobust.mle_fit(claims, family), xlrobust.mle_fit(claims * unit, family)
    assert xlrobust.fit_quantile(scaled, 0.8) / unit == pytest.approx(xlrobust.fit_quantile(plain, 0.8), rel=1e-6)


def test_known_efficiencies():
    assert xlrobust.fit_are("normal", "mtm", 0, 0) == pytest.approx(1)
    assert xlrobust.fit_are("pareto1", "kuma", 1, 0.8) == pytest.approx((2 * 0.8 - 1) / 0.8**2)
    # The median of an exponential sample has efficiency log(2)^2.
    assert xlrobust.fit_are("exponential", "mtm", 0.49999, 0.49999) == pytest.approx(np.log(2) ** 2, rel=1e-4)
    # As its shape grows, the logarithm of a gamma becomes normal.
    assert xlrobust.fit_are("gamma", "mwm", 0.05, 0.05, 1e5) == pytest.approx(0.914, abs=1e-3)


def test_infinite_variance_gives_no_standard_errors_and_says_so():
    fit = xlrobust.kuma_fit(stats.pareto(2).ppf(np.linspace(0.01, 0.99, 50)), "pareto1", 1, 0.5, x0=1)
    assert (fit.efficiency, fit.se, fit.cov) == (0, None, None)
    assert "variance is infinite" in fit.note


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("Log-Normal", "lognormal"),
        (" Fréchet ", "frechet"),
        ("inverse weibull", "frechet"),
        ("Pareto 2", "lomax"),
        ("log-t (2,5)", "logt(2.5)"),
        ("T(df=4)", "t(4)"),
    ],
)
def test_spellings(spelling, name):
    assert find_family(spelling).name == name


def test_an_efficiency_on_the_edge_of_zero_is_not_given_as_zero():
    assert xlrobust.fit_are("pareto1", "kuma", 1, 0.52) == pytest.approx(0.04 / 0.52**2, rel=1e-5)
    with pytest.raises(xlrobust.NotAvailableError, match="nearly infinite"):
        xlrobust.fit_are("pareto1", "kuma", 1, 0.505)


def test_kumaraswamy_weights_that_do_not_damp_say_so():
    claims = BY_FAMILY["lognormal"].draw(1, 20)
    assert "is not damped" in xlrobust.kuma_fit(claims, shape_b=1).note
    assert "is damped" in xlrobust.kuma_fit(claims).note
