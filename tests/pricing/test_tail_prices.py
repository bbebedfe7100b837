"""What the pricing functions and the diagnostics make of a spliced fit."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

import xlrobust
from xlrobust import fit_cdf, fit_quantile, fit_threshold, layer_premium, tail_fit

CLAIMS = np.random.default_rng(4).lognormal(7, 1.4, 400).round(-1)
FIT = tail_fit(CLAIMS)
THRESHOLD, SHARE = FIT.details["threshold"], FIT.params["tail_share"]


def with_shape(shape):
    return replace(FIT, params={**FIT.params, "shape": shape})


def tail_of(fit):
    return stats.genpareto(fit.params["shape"], THRESHOLD, fit.params["scale"])


@pytest.mark.parametrize("shape", [-0.2, 0.0, 1e-12, 0.4, 1.0, 1.7])
def test_layers_over_and_across_the_threshold_agree_with_quadrature(shape):
    fit = with_shape(shape)
    for bottom, top in [(THRESHOLD, 3 * THRESHOLD), (2e4, 2e4 + 0.01), (1e4, 3e4), (1e7, 2e7)]:
        expected = SHARE * integrate.quad(tail_of(fit).sf, bottom, top, epsabs=0)[0]
        assert layer_premium(fit, top - bottom, bottom) == pytest.approx(expected, rel=1e-7, abs=0)
    under = np.clip(CLAIMS - 500, 0, THRESHOLD - 500).mean()
    over = SHARE * integrate.quad(tail_of(fit).sf, THRESHOLD, 2e4)[0]
    assert layer_premium(fit, 19_500, 500) == pytest.approx(under + over, rel=1e-3)


def test_the_mean_factors_quantiles_and_tvar():
    tail = tail_of(FIT)
    mean = np.minimum(CLAIMS, THRESHOLD).mean() + SHARE * (tail.mean() - THRESHOLD)
    assert layer_premium(FIT, "unlimited", 0) == pytest.approx(mean, rel=1e-3)
    assert xlrobust.layer_ilf(FIT, math.inf, 1000) == pytest.approx(mean / np.minimum(CLAIMS, 1000).mean(), rel=1e-3)
    quantile = tail.isf(0.01 / SHARE)
    assert fit_quantile(FIT, [0.3, 0.99]) == pytest.approx([np.quantile(CLAIMS, 0.3), quantile], rel=0.02)
    assert fit_cdf(FIT, [-1, 1000, quantile]) == pytest.approx([0, np.mean(CLAIMS <= 1000), 0.99], abs=0.005)
    mean_excess = (FIT.params["scale"] + FIT.params["shape"] * (quantile - THRESHOLD)) / (1 - FIT.params["shape"])
    assert xlrobust.fit_tvar(FIT, 0.99) == pytest.approx(quantile + mean_excess, rel=1e-5)
    frozen = FIT.to_scipy()
    assert (frozen.mean(), frozen.ppf(0.99)) == pytest.approx((mean, quantile), rel=1e-3)
    assert frozen.pdf(quantile) == pytest.approx(SHARE * tail.pdf(quantile))


def test_a_tail_without_a_mean_prices_only_limited_layers():
    with pytest.raises(xlrobust.CalculationError, match="Give the layer a limit"):
        layer_premium(with_shape(1.0), math.inf, 0)


def test_the_interval_is_the_delta_method_on_the_log_scale():
    def log_premium(shape, scale, share):
        return math.log(share * integrate.quad(stats.genpareto(shape, THRESHOLD, scale).sf, 2e4, 5e4)[0])

    at = np.array(list(FIT.params.values()))
    slopes = np.array([log_premium(*at + step) - log_premium(*at - step) for step in np.diag(1e-5 * at)]) / (2e-5 * at)
    margin = stats.norm.ppf(0.95) * math.sqrt(slopes @ FIT.cov @ slopes)
    expected = np.exp(log_premium(*at) + np.array([0, -margin, margin]))
    assert tuple(layer_premium(FIT, 3e4, 2e4, 0.9)) == pytest.approx(expected, rel=1e-5)


def test_under_the_threshold_the_interval_has_the_burning_costs_error():
    paid = np.clip(CLAIMS - 300, 0, 2000)
    premium, lower, upper = layer_premium(FIT, 2000, 300, 0.95)
    assert math.log(upper / premium) == pytest.approx(1.96 * paid.std() / 20 / paid.mean(), rel=0.01)
    assert lower * upper == pytest.approx(premium**2)


def test_a_layer_beyond_a_light_tails_end_keeps_an_upper_bound():
    assert tuple(layer_premium(with_shape(-0.4), 1e6, 1e6, 0.95)) == pytest.approx(
        (0, 0, 1e6 * (1 - 0.025 ** (1 / 400)))
    )


def test_the_quantiles_intervals_hold_the_truth():
    model, levels = stats.lomax(2), np.array([0.2, 0.6, 0.88, 0.99])
    samples = model.rvs((1000, 300), random_state=1)
    _, lower, upper = np.moveaxis([fit_quantile(tail_fit(sample), levels, 0.9) for sample in samples], 1, 0)
    held = ((lower < model.ppf(levels)) & (model.ppf(levels) < upper)).mean(axis=0)
    assert held == pytest.approx(0.9, abs=0.04)


def test_goodness_allows_for_a_spike():
    claims = np.append(CLAIMS, np.full(300, 1200))
    fit = tail_fit(claims)
    goodness = xlrobust.fit_gof(fit, claims)
    assert max(goodness.ks, goodness.distance) < 0.02
    assert goodness[2:] == (None, None, None, None)
    assert np.count_nonzero(xlrobust.fit_qq(fit, claims).fitted == 1200) == pytest.approx(300, rel=0.03)


@pytest.mark.parametrize("start", [1000, 2 * THRESHOLD])
def test_it_can_be_held_against_the_claims_over_a_higher_point(start):
    points = xlrobust.fit_qq(FIT, CLAIMS[start <= CLAIMS], truncation=start)
    reached = 1 - fit_cdf(FIT, start - 1e-6)
    assert points.fitted == pytest.approx(fit_quantile(FIT, 1 - reached * (1 - points.probability)))


def test_what_a_spliced_model_cannot_say_is_refused():
    assert xlrobust.fit_ground_up(FIT) == FIT
    with pytest.raises(xlrobust.NotAvailableError, match="under the truncation"):
        xlrobust.fit_ground_up(tail_fit(CLAIMS + 100, truncation=100))
    with pytest.raises(xlrobust.InputError, match="one family"):
        xlrobust.axhl_bias(FIT, 5)


def test_each_threshold_row_is_the_fit_at_that_threshold():
    rows = fit_threshold(CLAIMS, 3e4, 2e4)
    assert len(rows) == 20
    assert [row.threshold for row in rows if row.note.startswith("The default")] == [THRESHOLD]
    assert (np.diff([row.threshold for row in rows]) > 0).all()
    for row in rows:
        over, fit = CLAIMS[row.threshold < CLAIMS], tail_fit(CLAIMS, row.threshold)
        expected = len(over), over.mean() - row.threshold, fit.params["shape"], fit.se["shape"]
        assert row[1:8] == pytest.approx((*expected, *layer_premium(fit, 3e4, 2e4, 0.95)))
    assert list(rows.to_frame()["count"]) == [row.claims for row in rows]


def test_a_threshold_without_a_fit_says_why_and_the_others_stand():
    low, high = fit_threshold(CLAIMS, thresholds=[2000, 1e9], shape_sd="off")
    assert (low.shape, low.premium) == (tail_fit(CLAIMS, 2000, shape_sd="off").params["shape"], None)
    assert (high.claims, high.shape, high.fit) == (0, None, None)
    assert "a tail needs 5" in high.note


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"limit": 5}, "both limit and attachment"),
        ({"limit": [5, 6], "attachment": 1}, "one layer"),
        ({"thresholds": [-1, 5]}, "above zero"),
        ({"thresholds": np.arange(1, 300)}, "limit is 200"),
    ],
)
def test_a_fault_in_the_arguments_fails_the_whole_table(options, words):
    with pytest.raises(xlrobust.XlRobustError, match=words):
        fit_threshold(CLAIMS, **options)
