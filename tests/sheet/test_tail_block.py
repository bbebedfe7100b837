"""TAIL_FIT's block, which users store, and FIT_THRESHOLD's table."""

import numpy as np
import pytest

import xlrobust
from tests.support.cells import assert_error, column, shape
from xlrobust import udfs

AMOUNTS = np.random.default_rng(2).lognormal(7, 1.4, 200).round()
CLAIMS = column(AMOUNTS.tolist())
BLOCK = udfs.TAIL_FIT(CLAIMS)
LABELS = [
    *("family", "method", "shape", "scale", "se_shape", "se_scale", "correlation", "x0", "truncation", "censoring"),
    *("n", "a", "b", "efficiency", "note", "tail_share", "se_tail_share", "threshold", "tail_claims", "winsorized"),
    *("winsorized_at", "prior_shape", "prior_sd", "prior_weight", "effective_n"),
    *(f"body_{number}" for number in range(1, 251)),
]


def changed(**values):
    return [[label, values.get(label, value)] for label, value in BLOCK]


@pytest.mark.parametrize("arguments", [(CLAIMS[:30],), (CLAIMS * 40,), (CLAIMS, 500, 0, None, "off", 1, 20_000)])
def test_the_block_always_has_the_same_rows(arguments):
    block = udfs.TAIL_FIT(*arguments)
    assert (shape(block), [label for label, _ in block]) == ((275, 2), LABELS)
    assert udfs.FIT_VALUE(block, "Tail share") == block[15][1]


def test_a_stored_block_keeps_its_meaning():
    values = {"shape": 0.5, "scale": 100.0, "tail_share": 0.04, "threshold": 300.0}
    block = changed(**values, **{f"body_{number}": 10.0 if number <= 125 else 200.0 for number in range(1, 251)})
    # Half of the slices take the probability from 1 to 0.2; the tail's mean excess is 200, and half of it is under 200.
    assert udfs.FIT_CDF(block, [[9, 10, 200, 500]]) == [pytest.approx([0, 0.8, 0.96, 0.99])]
    assert udfs.LAYER_PREMIUM(block, 500, 0) == pytest.approx(0.8 * 10 + 0.16 * 200 + 0.04 * (300 + 100))


@pytest.mark.parametrize(
    "paste",
    [
        lambda block: [[label, float(f"{v:.15g}") if isinstance(v, float) else v or None] for label, v in block],
        lambda block: [*block, [None, None], ["#N/A", "#N/A"]],
        lambda block: [list(row) for row in zip(*block, strict=True)],
        lambda block: block[::-1],
    ],
    ids=["as values", "padded", "sideways", "sorted"],
)
def test_a_pasted_block_prices_as_python_does(paste):
    limits, attachments = [500, 5000, 20_000], [100, 1000, 10_000]
    expected = np.transpose(xlrobust.layer_premium(xlrobust.tail_fit(AMOUNTS), limits, attachments, 0.95))
    assert udfs.LAYER_PREMIUM(paste(BLOCK), [limits], [attachments], 0.95) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    "rows", [slice(4), slice(15), slice(25), slice(274), slice(1, None), slice(15, None), slice(99, 150)]
)
def test_part_of_a_block_never_prices(rows):
    assert_error(udfs.LAYER_PREMIUM(BLOCK[rows], 20_000, 10_000), "#VALUE!", "275")


def test_nor_does_its_column_of_values_or_a_block_with_a_gap():
    assert_error(udfs.LAYER_PREMIUM([row[1:] for row in BLOCK], 500, 100), "#VALUE!", "labels")
    assert_error(udfs.LAYER_PREMIUM(changed(body_70=None), 500, 100), "#VALUE!", "body_70")
    assert_error(udfs.LAYER_PREMIUM(changed(body_70="#N/A"), 500, 100), "#VALUE!", "body_70")


@pytest.mark.parametrize(
    "values",
    [{"threshold": 1.0}, {"body_9": 1e9}, {"tail_share": 2.0}, {"scale": 0.0}, {"truncation": 900.0}, {"x0": 5.0}],
)
def test_an_edit_that_breaks_the_model_is_refused(values):
    assert_error(udfs.LAYER_PREMIUM(changed(**values), 500, 100), "#NUM!", "fit the claims again")


@pytest.mark.parametrize("heading", ["tail", "Threshold", "Body 1"])
def test_claims_under_a_heading_from_the_block_are_still_claims(heading):
    assert udfs.LAYER_PREMIUM([[heading], [2.0], [10.0], [40.0]], 20, 5) == pytest.approx(25 / 3)


def test_arguments_that_libreoffice_passes_as_0_when_skipped():
    assert udfs.TAIL_FIT(CLAIMS, 0, 0, 0, 0, 0, 20_000) == udfs.TAIL_FIT(CLAIMS, *[None] * 5, 20_000)
    assert udfs.FIT_THRESHOLD(CLAIMS, 0, 0, 0, 0, 0, 0, 0, 20_000) == udfs.FIT_THRESHOLD(CLAIMS, *[None] * 7, 20_000)
    assert_error(udfs.TAIL_FIT(CLAIMS, 0, 0, 0.4, 0, 1), "#NUM!", "LibreOffice", "0.25")
    note = udfs.FIT_VALUE(udfs.TAIL_FIT(CLAIMS, 0, 0, 0, 0.1), "note")
    assert "b is 0" in note
    assert "prior's shape is 0" in note


def test_the_threshold_table_has_a_fixed_size_or_a_row_for_each_threshold():
    few = udfs.FIT_THRESHOLD(CLAIMS[:15], 5000, 1000)
    assert few[0] == ["threshold", "count", "mean excess", "shape", "se", "premium", "lower", "upper", "note"]
    assert (shape(few), few[-1]) == ((21, 9), [""] * 9)
    own = udfs.FIT_THRESHOLD(CLAIMS, "unlimited", 0, [[1000, 3000]])
    assert [row[:2] for row in own[1:]] == [[amount, np.count_nonzero(amount < AMOUNTS)] for amount in (1000, 3000)]


def test_a_quantile_plot_stays_within_excels_rows_and_keeps_the_largest_claims():
    claims = np.arange(1.0, 70_001)
    rows = np.array(udfs.FIT_QQ([["family", "exponential"], ["scale", 1.0]], [claims.tolist()]))
    assert rows.shape == (65_535, 3)
    assert (rows[0, 2], set(np.diff(rows[:, 2]))) == (1, {1, 2})
    assert np.array_equal(rows[-30_000:, 2], claims[-30_000:])
    assert rows[:, 0] == pytest.approx((rows[:, 2] - 0.5) / 70_000)
