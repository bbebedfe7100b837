"""Goodness of fit, and the tables that compare fits."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import xlrobust
from tests.support.availability import public_data
from tests.support.cells import assert_error, column, shape
from xlrobust import udfs
from xlrobust.published.hurricanes import DAMAGES, MODIFIED_DAMAGES

CLAIMS = np.array(DAMAGES)


def test_statistics_against_scipy():
    result = xlrobust.fit_gof(xlrobust.severity_model("weibull", shape=1.1, scale=13), CLAIMS)
    known, model = {"c": 1.1, "loc": 0, "scale": 13}, stats.weibull_min(1.1, 0, 13)
    test = stats.kstest(CLAIMS, model.cdf)
    ad = stats.goodness_of_fit(stats.weibull_min, CLAIMS, known_params=known, n_mc_samples=2).statistic
    loglik = model.logpdf(CLAIMS).sum()
    assert result[1:] == pytest.approx((test.statistic, test.pvalue, ad, loglik, 4 - 2 * loglik))


def test_under_truncation_they_compare_with_the_model_above_it():
    above = xlrobust.fit_gof(xlrobust.severity_model("exponential", scale=9, truncation=2), CLAIMS)
    assert above == pytest.approx(xlrobust.fit_gof(xlrobust.severity_model("exponential", scale=9, x0=2), CLAIMS))


def test_under_censoring_the_invalid_ones_are_empty():
    fit = xlrobust.mle_fit(CLAIMS, censoring=20)
    result = xlrobust.fit_gof(fit, CLAIMS)
    assert (result.ks_p, result.ad) == (None, None)
    assert result.distance == xlrobust.fit_gof(fit, CLAIMS, high=20, censoring=np.inf).distance


def test_a_claim_that_the_model_cannot_have_leaves_the_likelihood_empty():
    result = xlrobust.fit_gof(xlrobust.mle_fit(CLAIMS), [0, *DAMAGES])
    assert (result.loglik, result.aic, result.ad) == (None, None, None)


def test_a_per_claim_fit_is_not_judged_as_if_the_claims_were_complete():
    limits = column([15, 100] * 15)
    fit = udfs.MLE_FIT(column(DAMAGES), None, None, None, limits)
    assert_error(udfs.FIT_GOF(fit, column(DAMAGES)), "#VALUE!", "same range", "censoring")
    assert_error(udfs.FIT_QQ(fit, column(DAMAGES)), "#VALUE!", "same range", "censoring")
    assert shape(udfs.FIT_QQ(fit, column(DAMAGES), None, limits)) == (27, 3)


def test_quantile_plot():
    rows = udfs.FIT_QQ([["family", "exponential"], ["scale", 2.0]], column([5, "label", 1]))
    assert np.array(rows) == pytest.approx(np.array([[0.25, -2 * np.log(0.75), 1], [0.75, 2 * np.log(4), 5]]))


def test_the_comparison_holds_the_single_fits_in_order():
    header, *rows = udfs.FIT_COMPARE(column(DAMAGES), 8 / 30, 3 / 30, None, None, None, 20, 5)
    table = {(row[0], row[1]): dict(zip(header, row, strict=True)) for row in rows}
    assert len(table) == 24
    # MLE and T3 of expected/hurricane.csv.
    assert table["lognormal", "mle"]["premium"] == pytest.approx(5.60373, abs=1e-5)
    assert table["lognormal", "mtm"]["premium"] == pytest.approx(5.33493, abs=1e-5)
    distances = [row[6] for row in rows]
    fitted = [distance for distance in distances if distance != ""]
    assert distances == sorted(fitted) + [""] * (24 - len(fitted))
    assert "needs x0" in table["pareto1", "mtm"]["note"]


@pytest.mark.parametrize(
    ("name", "losses", "terms"),
    [
        ("us_indemnity_1500.csv", "loss", lambda table: {"censoring": table["limit"]}),
        ("norwegian_fire.csv", "loss_knok", lambda table: {"truncation": 500}),
        ("danish_fire_2167.csv", "loss_mdkk", lambda table: {"truncation": 1}),
        ("danish_fire_2167.csv", "loss_mdkk", lambda table: {"x0": 1}),
        ("soa_medical_1991.csv", "loss_usd", lambda table: {"truncation": 25_000}),
    ],
)
def test_the_comparison_on_public_claims(name, losses, terms):
    table = pd.read_csv(public_data(name))
    rows = xlrobust.fit_compare(table[losses], **terms(table))
    assert rows[0].distance < 0.06
    assert sum(row.fit is not None for row in rows) >= 19
    assert all(row.distance or any(why in row.note for why in ("do not identify", "x0")) for row in rows)


def test_stability_shows_where_the_wild_claim_is_cut():
    header, *rows = udfs.FIT_STABILITY(column(MODIFIED_DAMAGES), "lognormal", "mwm", 1 / 30)
    assert header == ["b", "mu", "sigma", "distance", "efficiency"]
    assert [row[0] for row in rows] == pytest.approx(np.linspace(0, 0.5, 21))
    assert rows[1][2] > 1.1
    assert rows[2][1:3] == pytest.approx([2.05273, 0.82030], abs=1e-5)  # W2 of expected/hurricane.csv


def test_a_share_that_cannot_be_fitted_shows_its_reason_in_its_row():
    rows = udfs.FIT_STABILITY(column(DAMAGES), "logcauchy")
    assert_error(rows[1][1], "#N/A", "moments do not exist")
    assert all(isinstance(cell, float) for cell in rows[3])


def test_no_term_of_the_fit_is_dropped_in_silence():
    claims, floors, caps = column(DAMAGES), column([1, 2] * 15), column([15, 100] * 15)
    fit = udfs.MLE_FIT(claims, None, None, floors, caps)
    assert_error(udfs.FIT_GOF(fit, claims, None, None, floors), "#VALUE!", "censoring argument")
    assert_error(udfs.FIT_GOF(fit, claims, 0, 0, 0, caps), "#VALUE!", "truncation argument")
    assert_error(udfs.FIT_GOF(fit[:14], claims), "#VALUE!", "all 15 rows")
    single = udfs.MLE_FIT(claims, None, None, 2, 30)
    assert udfs.FIT_GOF(single, claims, 0, 0, 0, 0) == udfs.FIT_GOF(single, claims)


def test_stability_takes_the_same_default_a_as_the_fit():
    claims, floors = [0.3, *DAMAGES[:12]], [0.1] + [1] * 12
    assert (
        xlrobust.fit_stability(claims, truncation=floors)[0].fit.a == xlrobust.mtm_fit(claims, truncation=floors).a > 0
    )


@pytest.mark.parametrize("scale", [1.0, 1.01, 1.03])
def test_the_p_value_of_many_claims_is_scipys(scale):
    claims = stats.expon.rvs(size=20_000, random_state=1)
    found = xlrobust.fit_gof(xlrobust.severity_model("exponential", scale=scale), claims).ks_p
    assert found == pytest.approx(stats.kstest(claims, stats.expon(0, scale).cdf).pvalue, abs=2e-6)
