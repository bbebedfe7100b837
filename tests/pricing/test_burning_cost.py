"""The interval of the burning cost, where few claims or none reach the layer."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.support.cells import assert_error, column
from xlrobust import layer_premium, udfs

CLAIMS = stats.lognorm(1.3, 0, 1000).ppf((np.arange(70) + 0.5) / 70)


def test_a_layer_that_no_claim_reaches_has_the_upper_end_of_no_event_in_n_trials():
    assert tuple(layer_premium(CLAIMS, 100_000, 30_000, 0.95)) == pytest.approx((0, 0, 1e5 * (1 - 0.025 ** (1 / 70))))


def test_two_whole_limits_have_the_binomial_upper_end():
    upper = stats.binomtest(2, 72).proportion_ci(0.9).high
    assert layer_premium([*CLAIMS, 1e6, 2e6], 100_000, 30_000, 0.9).upper == pytest.approx(1e5 * upper)


def test_a_layer_that_five_claims_reach_has_the_normal_interval():
    paid = np.clip(CLAIMS - CLAIMS[-6], 0, 5000)
    assert layer_premium(CLAIMS, 5000, CLAIMS[-6], 0.95).upper == pytest.approx(
        paid.mean() + stats.norm.ppf(0.975) * paid.std() / math.sqrt(70)
    )


@pytest.mark.parametrize("expected_claims", [0.5, 2, 5])
def test_the_interval_of_a_remote_layer_holds_its_cost(expected_claims):
    bottom = math.sqrt(100 / expected_claims)
    samples = stats.pareto(2).rvs((400, 100), random_state=1)
    _, lower, upper = np.transpose([layer_premium(sample, bottom, bottom, 0.95) for sample in samples])
    assert np.mean((lower <= 0.5 / bottom) & (0.5 / bottom <= upper)) > 0.93


def test_an_unlimited_layer_that_no_claim_reaches_has_no_upper_end():
    assert tuple(layer_premium(CLAIMS, math.inf, 30_000, 0.95)) == (0, 0, math.inf)
    ((premium, lower, upper),) = udfs.LAYER_PREMIUM(column(CLAIMS.tolist()), "unlimited", 30_000, 0.95)
    assert (premium, lower) == (0, 0)
    assert_error(upper, "#N/A", "no upper end")
