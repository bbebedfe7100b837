"""layer_annual against published figures, gemact, convolution, closed forms and simulation."""

import dataclasses
import math

import numpy as np
import pytest
from scipy import stats

from tests.pricing.annual_references import ExponentialTotal, by_convolution, payment_moment, simulated_totals
from xlrobust import CalculationError, InputError, severity_model
from xlrobust.pricing.annual import layer_annual

PARETO = severity_model("pareto1", alpha=1.2, x0=100)
LOGNORMAL = severity_model("lognormal", mu=2, sigma=1.3)
EXPONENTIAL = severity_model("exponential", scale=1)


@pytest.mark.parametrize(
    ("terms", "expected_loss", "premium"),
    [
        ({}, 32.362, 32.362),
        ({"aggregate_deductible": 100, "aggregate_limit": 200}, 4.485, 4.485),
        ({"reinstatements": 0}, 27.848, 27.848),
        ({"reinstatements": 1}, 31.936, 31.936),
        ({"reinstatements": 1, "reinstatement_rate": 1}, 31.936, 24.980),
    ],
)
def test_the_textbook_pareto_layer(terms, expected_loss, premium):
    cost = layer_annual(PARETO, 100, 100, 0.5, **terms)
    assert (cost.expected_loss, cost.premium) == pytest.approx((expected_loss, premium), abs=5e-4)
    assert cost.rate_on_line == pytest.approx(premium / 100, abs=5e-6)


def test_a_negative_binomial_with_a_rate_for_each_reinstatement_agrees_with_gemact():
    cost = layer_annual(LOGNORMAL, 50, 20, 8, 3, 25, None, 2, [1, 0.5])
    # gemact 1.3.0, by local moments on 2,048 points
    assert (cost.premium, cost.expected_loss, cost.sd) == pytest.approx((16.485537, 22.781734, 33.686134), rel=1e-5)


@pytest.mark.parametrize(
    ("frequency", "ratio"), [(1e-9, 1), (0.3, 1), (0.3, 30), (4.9, 2), (60, 1), (1000, 500), (20_000, 1)]
)
def test_exponential_claims_agree_with_sums_of_gammas_at_every_frequency(frequency, ratio):
    total, sd = ExponentialTotal(frequency, ratio), max(math.sqrt(frequency * (1 + ratio)), 1)
    for bottom, size in [(0, math.inf), (frequency + 1e-3, sd), (frequency + 3 * sd, math.inf), (frequency / 2, 1e7)]:
        cost = layer_annual(EXPONENTIAL, math.inf, 0, frequency, ratio, bottom, size)
        assert (cost.expected_loss, cost.sd) == pytest.approx(total.layer(bottom, size), rel=5e-4, abs=0)
        assert cost.chance_of_loss == pytest.approx(total.survival(bottom), rel=1e-3, abs=0)
        assert cost.chance_of_exhaustion == pytest.approx(total.survival(bottom + size), rel=1e-3, abs=1e-30)
        for level, loss in cost.percentiles.items():
            assert loss == pytest.approx(np.clip(total.percentile(level) - bottom, 0, size), rel=1e-3, abs=1e-4 * sd)


@pytest.mark.parametrize("unit", [1, 0.1, 1234.5])
@pytest.mark.parametrize(("frequency", "ratio", "bottom", "size"), [(2, 1, 5, 20), (6, 2.5, 10, 17), (90, 1, 330, 40)])
def test_round_claims_that_land_on_the_terms_count_on_the_right_side(frequency, ratio, bottom, size, unit):
    claims = np.array([0, 1, 5, 7, 10, 10, 10, 12, 15, 40])
    totals = by_convolution(np.clip(claims - 5, 0, 10), frequency, ratio, 1000)
    losses = np.clip(np.arange(1000) - bottom, 0, size)

    cost = layer_annual(
        claims * unit, 10 * unit, 5 * unit, frequency, ratio, bottom * unit, size * unit, "unlimited", 1
    )

    mean = totals @ losses
    assert cost.expected_loss / unit == pytest.approx(mean, rel=1e-7)
    assert cost.sd / unit == pytest.approx(math.sqrt(totals @ (losses - mean) ** 2), rel=1e-7)
    assert cost.chance_of_loss == pytest.approx(totals[losses > 0].sum(), rel=1e-7)
    assert cost.chance_of_exhaustion == pytest.approx(totals[losses == size].sum(), rel=1e-7)
    assert cost.premium / unit == pytest.approx(mean / (1 + totals @ np.minimum(losses, size - 10) / 10), rel=1e-7)
    for level, loss in cost.percentiles.items():
        assert loss / unit == pytest.approx(losses[np.cumsum(totals).searchsorted(level)], rel=1e-7)


RAW = stats.lomax(1.5, scale=10).rvs(300, np.random.default_rng(3))


@pytest.mark.parametrize(
    ("source", "draw", "limit", "attachment", "frequency", "ratio", "bottom", "size"),
    [
        (RAW, lambda size, random: random.choice(RAW, size), 40, 20, 10, 2, 15, 80),
        (RAW, lambda size, random: random.choice(RAW, size), math.inf, 0, 25, 1, 400, math.inf),
        (PARETO, lambda size, random: 100 + 100 * random.pareto(1.2, size), math.inf, 0, 20, 1, 6000, 1e5),
        (LOGNORMAL, lambda size, random: random.lognormal(2, 1.3, size), 1e6, 0, 3, 4, 50, math.inf),
    ],
)
def test_simulation_agrees(source, draw, limit, attachment, frequency, ratio, bottom, size):
    years = 200_000
    losses = np.clip(simulated_totals(draw, limit, attachment, frequency, ratio, years) - bottom, 0, size)
    cost = layer_annual(source, limit, attachment, frequency, ratio, bottom, size)
    assert cost.expected_loss == pytest.approx(losses.mean(), abs=4 * losses.std() / math.sqrt(years))
    assert cost.sd == pytest.approx(losses.std(), rel=0.04)
    assert cost.chance_of_loss == pytest.approx(np.mean(losses > 0), abs=0.005)
    assert cost.chance_of_exhaustion == pytest.approx(np.mean(losses == size), abs=0.003)
    for level, loss in cost.percentiles.items():
        margin = 4 * math.sqrt(level * (1 - level) / years)
        assert np.quantile(losses, level - margin) <= loss <= np.quantile(losses, level + margin)


@pytest.mark.parametrize(
    ("model", "peer", "limit", "attachment"),
    [
        (LOGNORMAL, stats.lognorm(1.3, scale=math.exp(2)), math.inf, 30),
        (LOGNORMAL, stats.lognorm(1.3, scale=math.exp(2)), 1e6, 1e6),
        (severity_model("lomax", shape=2.2, scale=5), stats.lomax(2.2, scale=5), math.inf, 0),
        (severity_model("gamma", shape=0.05, scale=9), stats.gamma(0.05, scale=9), 1e9, 0),
        (severity_model("gpd", shape=-0.4, scale=9), stats.genpareto(-0.4, scale=9), 50, 3),
        (PARETO, stats.pareto(1.2, scale=100), 500, 37),
    ],
)
def test_without_annual_terms_the_moments_are_those_of_a_compound_sum(model, peer, limit, attachment):
    mean, square = (payment_moment(peer, limit, attachment, power) for power in (1, 2))
    cost = layer_annual(model, limit, attachment, 7, 1.5)
    assert cost.expected_loss == pytest.approx(7 * mean, rel=1e-7, abs=0)
    assert cost.sd == pytest.approx(math.sqrt(7 * (square + 0.5 * mean**2)), rel=1e-5, abs=0)
    assert cost.chance_of_exhaustion == 0


def test_a_remote_layer_keeps_its_digits():
    peer = stats.lognorm(1.3, scale=math.exp(2))
    cost = layer_annual(LOGNORMAL, 1e6, 1e6, 3, reinstatements=0)
    assert cost.expected_loss == pytest.approx(3 * payment_moment(peer, 1e6, 1e6, 1), rel=1e-6, abs=0)
    assert cost.chance_of_loss == pytest.approx(3 * peer.sf(1e6), rel=1e-9, abs=0)
    assert cost.chance_of_exhaustion == pytest.approx(3 * peer.sf(2e6), rel=1e-3, abs=0)


def test_a_heavy_tail_without_any_limit_has_a_mean_but_no_sd():
    under = layer_annual(PARETO, "unlimited", 100, 2, aggregate_limit=750)
    over = layer_annual(PARETO, "unlimited", 100, 2, aggregate_deductible=750)
    assert under.expected_loss + over.expected_loss == pytest.approx(2 * 100 / 0.2, rel=1e-5)
    assert (over.sd, over.rate_on_line) == (None, None)
    assert "sd is infinite" in over.note
    assert under.rate_on_line == pytest.approx(under.premium / 750)


def test_a_model_without_a_mean_needs_some_limit():
    model = severity_model("pareto1", alpha=0.5, x0=1)
    with pytest.raises(CalculationError, match="no mean"):
        layer_annual(model, math.inf, 1, 1, aggregate_deductible=5)
    # So rare that only single claims count: the integral of x^-0.5 from 1 to 100.
    assert layer_annual(model, math.inf, 1, 1e-8, aggregate_limit=99).expected_loss == pytest.approx(18e-8, rel=1e-6)


def test_a_cover_that_is_always_used_up():
    cost = layer_annual(PARETO, 100, 100, 5000, reinstatements=2, reinstatement_rate=1)
    assert (cost.expected_loss, cost.chance_of_exhaustion, cost.premium) == pytest.approx((300, 1, 100))
    assert cost.sd == pytest.approx(0, abs=1e-3)


def test_the_lower_of_the_two_annual_bounds_holds_and_unusable_cover_is_not_charged():
    half = layer_annual(PARETO, 100, 100, 0.5, aggregate_limit=50).expected_loss
    cost = layer_annual(PARETO, 100, 100, 0.5, aggregate_limit=150, reinstatements=3, reinstatement_rate=1)
    assert cost.annual_limit == 150
    assert cost.premium == pytest.approx(cost.expected_loss / (1 + half / 100), rel=1e-6)
    assert "aggregate limit ends the cover" in cost.note
    assert "at 200, before" in layer_annual(PARETO, 100, 100, 0.5, aggregate_limit=500, reinstatements=1).note


def test_a_rate_is_charged_only_with_stated_reinstatements():
    blank = layer_annual(PARETO, 100, 100, 0.5, reinstatement_rate=1)
    assert blank.premium == blank.expected_loss
    assert "rate is not used" in blank.note
    stated = layer_annual(PARETO, 100, 100, 0.5, reinstatements="unlimited", reinstatement_rate=1)
    assert stated.premium == pytest.approx(32.362 / 1.32362, abs=1e-3)


@pytest.mark.parametrize(
    ("source", "terms", "words"),
    [
        ([1, 2, 3], {}, "does not make it free"),
        (severity_model("gpd", shape=-1, scale=5), {}, "no claims that reach"),
        (severity_model("lognormal", mu=2, sigma=1, truncation=15), {}, "not counted"),
        (LOGNORMAL, {"aggregate_deductible": 500}, "out of reach"),
    ],
)
def test_notes(source, terms, words):
    assert words in layer_annual(source, 10, 10, 1, **terms).note


@pytest.mark.parametrize(
    ("terms", "error", "words"),
    [
        ({"frequency": 0}, CalculationError, "frequency must be above zero"),
        ({"frequency": 1e9}, CalculationError, "the limit is 1,000,000"),
        ({"variance_ratio": 0.8}, CalculationError, "variance_ratio must be from 1"),
        ({"limit": 0}, CalculationError, "limit must be an amount above zero"),
        ({"limit": [1, 2]}, InputError, "one layer at a time"),
        ({"aggregate_deductible": -1}, CalculationError, "cannot be negative"),
        ({"reinstatements": 1.5}, CalculationError, "whole number"),
        ({"reinstatements": 1, "limit": "unlimited"}, InputError, "never used up"),
        ({"reinstatements": 1, "reinstatement_rate": 100}, CalculationError, "Write 100% as 1"),
        ({"reinstatements": 3, "reinstatement_rate": [1, 1]}, InputError, "has 2 rates"),
    ],
)
def test_bad_terms_are_refused(terms, error, words):
    with pytest.raises(error, match=words):
        layer_annual(PARETO, **{"limit": 100, "attachment": 100, "frequency": 1, **terms})


def test_the_result_is_a_frozen_table():
    cost = layer_annual(PARETO, 100, 100, 0.5)
    assert cost.to_frame().loc["expected loss", "value"] == cost.expected_loss
    assert "32.362" in repr(cost)
    assert hash(cost) == hash(layer_annual(PARETO, 100, 100, 0.5))
    with pytest.raises(dataclasses.FrozenInstanceError):
        cost.premium = 0
