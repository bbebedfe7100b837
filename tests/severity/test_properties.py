"""What must hold for any claims."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xlrobust
from tests.support.distributions import BY_FAMILY, FITTERS, MEMBERS, family_of

METHODS = {**FITTERS, "kuma": lambda *args, **named: xlrobust.kuma_fit(*args, shape_a=4, shape_b=4, **named)}
seeds, members = st.integers(0, 10_000), st.sampled_from(MEMBERS)
cut_methods = st.sampled_from([xlrobust.mtm_fit, xlrobust.mwm_fit])


@pytest.mark.parametrize("member", MEMBERS, ids=family_of)
@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=3)
@given(exponent=st.floats(-9, 12))
def test_a_change_of_unit_changes_only_the_scale(member, method, exponent):
    unit, claims, levels = 10**exponent, member.draw(5, 200), [0.1, 0.9]
    plain = METHODS[method](claims, member.family, x0=member.x0)
    scaled = METHODS[method](claims * unit, member.family, x0=member.x0 and member.x0 * unit)
    expected = np.array(xlrobust.fit_quantile(plain, levels, 0.9))
    assert np.array(xlrobust.fit_quantile(scaled, levels, 0.9)) / unit == pytest.approx(expected, rel=1e-6)
    assert scaled.efficiency == pytest.approx(plain.efficiency, rel=1e-6)


@given(seeds, st.sampled_from(list(METHODS.values())), st.floats(-1e9, 1e9), st.sampled_from(["normal", "gumbel"]))
def test_a_shift_moves_only_the_location(seed, fitter, shift, family):
    claims = BY_FAMILY[family].draw(seed, 30)
    plain, shifted = fitter(claims, family), fitter(claims + shift, family)
    assert shifted.params["mu"] - shift == pytest.approx(plain.params["mu"], abs=1e-5)
    assert shifted.params["sigma"] == pytest.approx(plain.params["sigma"], abs=1e-5)


@given(seeds, cut_methods, st.floats(-1e3, 1e3))
def test_x0_shifts_the_model(seed, fitter, x0):
    claims = BY_FAMILY["lognormal"].draw(seed, 30)
    assert fitter(claims + x0, x0=x0).params == pytest.approx(fitter(claims).params)


@given(seeds, st.sampled_from(list(METHODS.values())), st.sampled_from(["lognormal", "weibull", "gamma"]))
def test_order_does_not_matter(seed, fitter, family):
    claims = BY_FAMILY[family].draw(seed, 25)
    shuffled = np.random.default_rng(seed).permutation(claims)
    assert fitter(shuffled, family).params == pytest.approx(fitter(claims, family).params, rel=1e-7)


@given(members, cut_methods, st.floats(1, 1e100))
def test_a_cut_claim_may_be_any_wilder_one(member, fitter, wildness):
    claims = np.sort(member.draw(5, 200))
    wild = np.concatenate([claims[:10] - wildness, claims[10:-20], claims[-20:] + wildness])
    plain, spoiled = (fitter(sample, member.family, 0.05, 0.1, member.x0) for sample in (claims, wild))
    assert (spoiled.params, spoiled.se) == (plain.params, plain.se)


@pytest.mark.parametrize("n", [30, 50_001])
@pytest.mark.parametrize(("a", "b"), [(0, 0), (0.1, 0), (0, 0.29), (0.2, 0.3)])
def test_sample_moments_against_their_definitions(n, a, b):
    """With a one-parameter family the estimate is the sample's mean over a constant, so the mean can be read back."""
    claims = np.random.default_rng(n).exponential(size=n)
    untouched, ordered = claims.copy(), np.sort(claims)
    low, high = math.floor(n * a + 1e-9), math.floor(n * b + 1e-9)
    kept, a, b = ordered[low : n - high], low / n, high / n
    trimmed_total = (1 - a) * (1 - math.log(1 - a)) - (b and b * (1 - math.log(b)))
    assert xlrobust.mtm_fit(claims, "exponential", a, b).params["scale"] == pytest.approx(
        kept.sum() / n / trimmed_total
    )
    winsorized = np.clip(claims, kept[0], kept[-1]).mean() / (1 - a - b - math.log(1 - a))
    assert xlrobust.mwm_fit(claims, "exponential", a, b).params["scale"] == pytest.approx(winsorized)
    assert (claims == untouched).all()


@pytest.mark.parametrize(
    ("n", "share", "cut"), [(30, 8 / 30, 8), (100, 0.29, 29), (49, 1 / 49, 1), (19, 0.1, 1), (5, None, 1), (4, None, 0)]
)
def test_the_block_reports_the_shares_really_cut(n, share, cut):
    fit = xlrobust.mtm_fit(np.arange(1.0, n + 1), a=share)
    assert (fit.a, fit.b) == (cut / n, cut / n)
    assert ("Nothing is cut at the top" in fit.note) == (cut == 0)


def test_nominal_shares_overstate_sigma_in_a_small_sample():
    claims = BY_FAMILY["lognormal"].ideal_sample(19)
    assert xlrobust.mtm_fit(claims, a=0.1).params["sigma"] == pytest.approx(0.7, rel=0.02)
    assert xlrobust.mtm_fit(claims, a=0.1, nominal=True).params["sigma"] == pytest.approx(0.7 * 1.18, rel=0.02)


def test_values_outside_the_range_are_allowed_if_cut_and_then_counted():
    claims = [0, -3, *range(1, 19)]
    assert "2 claims are zero or negative, and cut" in xlrobust.mwm_fit(claims, a=0.1).note
    with pytest.raises(xlrobust.CalculationError, match=r"2 claims are zero or negative.*a = 2/20 \(0.1\)"):
        xlrobust.mwm_fit(claims, a=0.05)


def test_claims_equal_to_a_paretos_x0_are_valid():
    assert xlrobust.mle_fit([2, 2, 2 * math.e**3], "pareto1", 2).params["alpha"] == pytest.approx(1, rel=1e-12)


def test_every_container_gives_the_same_fit():
    claims = [3.0, 1, 4, 1.5, 9, 2.6]
    expected = xlrobust.mtm_fit(claims)
    for container in (tuple(claims), np.array(claims).reshape(2, 3), pd.Series(claims), pd.DataFrame({"x": claims})):
        assert xlrobust.mtm_fit(container) == expected
    with_gaps = xlrobust.mtm_fit(pd.Series([None, *claims], dtype="Float64"))
    assert (with_gaps.params, with_gaps.note) == (expected.params, "1 missing value skipped.")


def test_a_fit_cannot_be_changed_and_survives_pickling():
    fit = xlrobust.mtm_fit([3.0, 1, 4, 1.5, 9, 2.6])
    with pytest.raises(TypeError):
        fit.params["mu"] = 0
    with pytest.raises(AttributeError):
        fit.n = 0
    assert {pickle.loads(pickle.dumps(fit))} == {fit}


@pytest.mark.parametrize("shift", [-9, -1, 0, 1, 2, 9])
def test_a_large_sample_with_negative_values(shift):
    values = np.random.default_rng(1).normal(shift, 1, 30_000)
    kept = np.sort(values)[3000:-3000]
    assert xlrobust.mtm_fit(values, "normal", 0.1).params["mu"] == pytest.approx(kept.mean())
    assert xlrobust.mwm_fit(values, "normal", 0.1).params["mu"] == pytest.approx(values.clip(kept[0], kept[-1]).mean())
