"""The fit block: what is written, and what is read back."""

import math

import pandas as pd
import pytest

import xlrobust
from tests.support.cells import assert_error, column, com_error
from xlrobust import udfs
from xlrobust.published.hurricanes import DAMAGES

CLAIMS = column(DAMAGES)
FIT = udfs.MTM_FIT(CLAIMS, "lognormal", 8 / 30, 3 / 30)
TYPED = [["family", "exponential"], ["scale", 10.0]]
TYPED_PREMIUM = 10 * (math.exp(-0.5) - math.exp(-2.5))

# Pasted as values from version 0.1. It must price the same in every later version.
STORED = [
    ["family", "lognormal"], ["method", "mle"], ["mu", 2.07692], ["sigma", 0.83387], ["se_mu", 0.15224],
    ["se_sigma", 0.10765], ["correlation", 0.0], ["x0", None], ["truncation", None], ["censoring", None], ["n", 30.0],
    ["a", None], ["b", None], ["efficiency", 1.0], ["note", None],
]  # fmt: skip


def test_a_stored_block_prices_as_published():
    assert udfs.LAYER_PREMIUM(STORED, 20, 5, 0.95) == [pytest.approx([5.60373, 3.36813, 7.83933], abs=1e-4)]


def test_the_labels():
    assert [label for label, _ in FIT] == [label for label, _ in STORED]
    one_parameter = udfs.MLE_FIT(CLAIMS, "pareto1", 2)
    assert [label for label, _ in one_parameter][2:7] == ["alpha", "", "se_alpha", "", "correlation"]
    assert [one_parameter[row][1] for row in (3, 5, 6, 7, 8, 11)] == ["", "", "", 2, "", ""]


def test_ground_up_changes_only_the_truncation():
    fit = udfs.MWM_FIT(CLAIMS, "loglogistic", None, None, None, 2, 30)
    assert udfs.FIT_GROUND_UP(fit) == [[label, "" if label == "truncation" else value] for label, value in fit]


@pytest.mark.parametrize(
    "model",
    [
        TYPED,
        TYPED[::-1],
        [["My model", None], [" Family ", "Exponential"], [None, None], ["Scale:", "10"]],
        [["family", "scale", "x0"], ["exponential", 10, 0]],
        [["family", "exponential", None], ["scale", 10, None], [None, None, None]],
        [*TYPED, ["source", "last year's study"]],
    ],
)
def test_a_typed_model(model):
    assert udfs.LAYER_PREMIUM(model, 20, 5) == pytest.approx(TYPED_PREMIUM)


def test_a_fixed_array_taller_than_the_block():
    assert udfs.FIT_CDF([*FIT, [com_error(2042)] * 2], 9) == udfs.FIT_CDF(FIT, 9)


@pytest.mark.parametrize(
    ("block", "error", "words"),
    [
        (FIT[:8], "#VALUE!", "Select all 15 rows"),
        (FIT[:4], "#VALUE!", "Select all 15 rows"),
        (FIT[1:], "#VALUE!", "no family row"),
        (FIT[2:4], "#VALUE!", "no family row"),
        (FIT[9:], "#VALUE!", "no family row"),
        (FIT[8:13], "#VALUE!", "no family row"),
        ([[value] for _, value in FIT], "#VALUE!", "with its labels"),
        ([[value] for _, value in FIT[1:]], "#VALUE!", "with its labels"),
        ([[value] for _, value in TYPED], "#VALUE!", "with its labels"),
        ([[label] for label, _ in FIT], "#VALUE!", "with its labels"),
        ([[*row, row[1]] for row in FIT], "#VALUE!", "15 rows by 2 columns"),
        (FIT + FIT, "#VALUE!", "Select one fit block"),
        (TYPED[:1], "#VALUE!", "no scale"),
        ([*TYPED, ["truncaton", 3]], "#VALUE!", "Did you mean truncation"),
        ([*TYPED, ["mu", 3]], "#VALUE!", "row for exponential"),
        ([*TYPED, [None, 3]], "#VALUE!", "without a label"),
        ([*TYPED, ["x0", "one"]], "#VALUE!", "must be a number"),
        ([*TYPED, ["se_scale", -1]], "#NUM!", "negative"),
        ([*TYPED, ["truncation", 1e6]], "#NUM!", "no claims above"),
        ([TYPED[0], ["scale", 0]], "#NUM!", "scale must be above zero"),
        ([TYPED[0], ["scale", com_error(2036)]], "#NUM!", "row 2, column 2"),
        ([["family", "pareto1"], ["alpha", 2]], "#VALUE!", "needs x0"),
        ([["family", "gamma"], ["shape", 1e-9], ["scale", 2]], "#NUM!", "too extreme"),
        ("#NUM! The kept claims are all equal.", "#NUM!", "error value"),
    ],
)
def test_what_is_not_a_whole_model_never_prices(block, error, words):
    assert_error(udfs.LAYER_PREMIUM(block, 20, 5), error, words)


def test_claims_with_a_header_are_still_claims():
    assert udfs.LAYER_PREMIUM([["Loss"], [10], [None], [30]], 20, 5) == 12.5


def test_one_value():
    assert [udfs.FIT_VALUE(FIT, label) for label in ("Family", "N", "x0", "SE mu")] == ["lognormal", 30, "", FIT[4][1]]
    assert_error(udfs.FIT_VALUE(FIT, "sigm"), "#VALUE!", "Did you mean sigma")


def test_results_take_the_shape_of_their_argument_and_blanks_stay_blank():
    assert udfs.FIT_CDF(TYPED, [[0, None], [-1, 1e9]]) == [[0, ""], [0, 1]]
    assert udfs.LAYER_PREMIUM(TYPED, [[20, None, "unlimited"]], [[5], [None], [0]]) == [
        [pytest.approx(TYPED_PREMIUM)],
        [""],
        [pytest.approx(10)],
    ]


def test_ranges_per_claim_stay_aligned_when_cells_are_skipped():
    claims = column(["Loss", 5, None, 7, "n/a", 20, 9])
    floors = column(["Deductible", 1, 99, None, 99, 2, 3])
    caps = column(["Limit", "unlimited", 1, 0, 1, 20, None])
    scale = (4 + 7 + 18 + 6) / 3
    assert udfs.FIT_VALUE(udfs.MLE_FIT(claims, "exponential", None, floors, caps), "scale") == pytest.approx(scale)


def test_skipped_text_that_may_be_a_claim_is_noted():
    fit = udfs.MTM_FIT([["Loss 2024"], *CLAIMS, ["about 12"], ["n/a"]])
    assert udfs.FIT_VALUE(fit, "note") == 'Skipped 1 text cell, such as "about 12".'


def test_a_total_or_a_second_headed_column_is_noted():
    assert "is it a total?" in udfs.FIT_VALUE(udfs.MLE_FIT([*CLAIMS, [sum(DAMAGES)]]), "note")
    table = [["Year", "Storm", "Loss"], *([2000 + row, "A", loss] for row, loss in enumerate(DAMAGES))]
    note = 'All 2 columns count as claims, "Year" and "Loss" too.'
    assert udfs.FIT_VALUE(udfs.MTM_FIT(table), "note") == note
    assert xlrobust.mtm_fit(pd.DataFrame(table[1:], columns=table[0]).drop(columns="Storm")).note == note


@pytest.mark.parametrize(
    ("block", "first", "last"),
    [
        (FIT, 3, 15),
        (FIT, 5, 14),
        (udfs.MLE_FIT(CLAIMS, "exponential", None, 1), 3, 14),
        (udfs.KUMA_FIT(CLAIMS), 3, 15),
        (udfs.TAIL_FIT(CLAIMS), 3, 275),
        (udfs.TAIL_FIT(CLAIMS), 3, 15),
        (udfs.TAIL_FIT(CLAIMS, None, 0, None, "off"), 3, 275),
        (udfs.TAIL_FIT(CLAIMS), 16, 275),
    ],
)
def test_the_values_of_a_block_do_not_pass_for_claims(block, first, last):
    assert "values of a fit block" in udfs.LAYER_PREMIUM([row[1:] for row in block[first - 1 : last]], 20, 5)


def test_claims_with_gaps_do_not_pass_for_a_block():
    claims = [2.5, 0.4, None, 7.0, None, 12.0, 3.0, 0.8, 0.3, 1.5]
    assert udfs.LAYER_PREMIUM([[claim] for claim in claims], "unlimited", 0) == pytest.approx(27.5 / 8)
