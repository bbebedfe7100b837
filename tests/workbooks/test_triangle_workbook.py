"""The triangle starter, pasted into and filled from a file."""

import io

import numpy as np
import pytest

import xlrobust
from tests.support.libreoffice import error_cells, recalculate
from tests.support.reference import expected_rows
from tests.workbooks.support import Shown, differences, edit, load, spoil
from xlrobust.published import umbrella
from xlrobust.workbooks.shipped import template_folder
from xlrobust.workbooks.triangle import TriangleSegment, TriangleSettings, triangle_workbook

STARTER = template_folder() / "triangle.xlsx"
UMBRELLA = np.array([[*row, *[np.nan] * (12 - len(row))] for row in umbrella.INCURRED])
SMALL = np.array([[100, 150, 165], [200, 280, np.nan], [300, np.nan, np.nan]])


def random_triangle(origins, ages, seed, ages_per_origin=1):
    rng = np.random.default_rng(seed)
    growth = 1 + rng.lognormal(0, 0.8, (origins, ages)) / np.arange(1, ages + 1) ** 1.5
    losses = (rng.lognormal(8, 1, (origins, 1)) * growth.cumprod(axis=1)).round()
    return np.where(np.arange(ages) < ages_per_origin * (origins - np.arange(origins))[:, None], losses, np.nan)


def labelled(losses, future=None):
    header = ["Year", *range(12, 12 * losses.shape[1] + 1, 12)]
    return [
        header,
        *([2000 + i, *(future if np.isnan(x) else x for x in row)] for i, row in enumerate(losses.tolist())),
    ]


def volume_reserve(losses):
    total = 0.0
    for row in losses:
        latest = np.flatnonzero(~np.isnan(row))[-1]
        ultimate = row[latest]
        for age in range(latest, len(row) - 1):
            known = ~np.isnan(losses[:, age + 1])
            ultimate *= losses[known, age + 1].sum() / losses[known, age].sum()
        total += ultimate - row[latest]
    return total


def test_the_starter_follows_a_pasted_triangle_of_any_size(with_add_in, tmp_path):
    ten, twenty, forty = (random_triangle(side, side, seed=side) for side in (10, 20, 40))
    pastes = {
        "ten": (ten, {"triangle": labelled(ten)}),
        "twenty": (twenty, {"triangle": labelled(twenty)}),
        "forty with zeros in the future": (forty, {"triangle": labelled(forty, future=0)}),
    }
    edited = [edit(STARTER, tmp_path / f"{name}.xlsx", **inputs) for name, (_, inputs) in pastes.items()]
    for (losses, _), result in zip(pastes.values(), recalculate(with_add_in, edited, tmp_path / "out"), strict=True):
        shown = Shown(result)
        shown.assert_sound()
        assert shown.row("Reserve", "volume")[:2] == pytest.approx([volume_reserve(losses)] * 2)
        assert len(shown["selected"]) == len(losses) - 1


def test_every_choice_reaches_both_results_and_a_bad_paste_is_flagged(with_add_in, tmp_path):
    filled = tmp_path / "filled.xlsx"
    filled.write_bytes(triangle_workbook([TriangleSegment(losses=SMALL)]))
    choices = {"method": "simple", "tail": 1.1, "exclude": [["x"]], "own_factors": [[None, 1.2]]}
    edited = [
        edit(filled, tmp_path / "choices.xlsx", **choices),
        edit(filled, tmp_path / "too large.xlsx", triangle=labelled(random_triangle(8, 8, seed=1))),
        edit(filled, tmp_path / "text.xlsx", losses=[["1,00"]]),
    ]
    chosen, too_large, text = map(Shown, recalculate(with_add_in, edited, tmp_path / "out"))
    chosen.assert_sound()
    assert chosen["reserve"] == pytest.approx(165 * 0.1 + 280 * (1.2 * 1.1 - 1) + 300 * (1.4 * 1.2 * 1.1 - 1))
    assert not too_large.row("Triangle", "All inside")[0]
    assert not text.row("Triangle", "All numbers")[0]
    assert too_large["verdict"].startswith("Checks that fail")


@pytest.mark.parametrize("last_n", [0, 5])
def test_the_worked_averages_give_the_reference_reserves(last_n):
    shown = Shown(triangle_workbook([TriangleSegment(losses=UMBRELLA)], TriangleSettings(last_n=last_n)))
    shown.assert_sound()
    rows = [row for row in expected_rows("triangles.csv") if row["triangle"] == "blumsohn_laufer"]
    rows = [row for row in rows if row["last_n"] == last_n and row["k"] in (None, 1.5)]
    assert len(rows) == 7
    for row in rows:
        assert shown.row("Reserve", row["method"])[0] == pytest.approx(row["reserve"], abs=0.01)


@pytest.mark.parametrize(
    "losses",
    [
        random_triangle(9, 5, seed=2),
        random_triangle(3, 12, seed=3, ages_per_origin=4),
        np.array([[10, 20, 20, 20], [0, 5, 10, np.nan], [30, 60, np.nan, np.nan], [0, np.nan, np.nan, np.nan]]),
        random_triangle(6, 6, seed=4) * 1e-6,
    ],
    ids=["trapezoid", "years by quarters", "zeros and ties", "tiny unit"],
)
def test_worked_and_xlrobust_agree_on_untidy_triangles(losses):
    Shown(
        triangle_workbook([TriangleSegment(losses=losses)], TriangleSettings("volume-huber", 3, 0.8, 1.05))
    ).assert_sound()


def test_a_method_without_a_factor_says_so_and_leaves_the_others():
    losses = np.array([[100, 150, 165], [200, -10, np.nan], [300, np.nan, np.nan]])
    shown = Shown(triangle_workbook([TriangleSegment(losses=losses)], TriangleSettings("volume")))
    assert shown.row("Reserve", "geometric") == ["no factor", "no factor", True]
    assert shown["reserve"] == pytest.approx(volume_reserve(losses))
    assert shown["checks_failed"] == 0


def test_segments_get_a_summary_and_their_labels_stay_text(with_add_in, tmp_path):
    segments = [
        TriangleSegment("=1+1", SMALL, ["=2+2", "+3", "@A1"], ["=4+4", "b", "c"]),
        TriangleSegment("Bad", problem="=It has one age only."),
        TriangleSegment("O'Neil / [west]", 2 * SMALL, ["North", "Total", "#N/A"]),
    ]
    original = tmp_path / "segments.xlsx"
    original.write_bytes(triangle_workbook(segments, TriangleSettings("volume"), ["=5+5 was skipped."]))
    texts = {cell.value for sheet in load(original) for row in sheet for cell in row if cell.data_type == "s"}
    assert {"=1+1", "=2+2", "=4+4", "+3", "#N/A", "=It has one age only.", "=5+5 was skipped."} <= texts

    (result,) = recalculate(with_add_in, [spoil(original, tmp_path / "spoiled.xlsx")], tmp_path / "out")
    shown = Shown(result)
    assert differences(Shown(original).cells, shown.cells) == {}
    assert error_cells(shown.cells) == {}
    assert shown.row("Summary", 1, "=1+1", "volume")[2] == pytest.approx(volume_reserve(SMALL))
    assert shown.row("Summary", 2, "Bad") == [False, "=It has one age only."]
    assert shown["reserve_3"] == pytest.approx(2 * volume_reserve(SMALL))
    assert shown["checks_failed"] == 1


def test_no_other_rule_hides_the_decimals_of_a_method_s_reserve():
    sheet = load(io.BytesIO(triangle_workbook([TriangleSegment(losses=SMALL)])))["Reserve"]
    (cell,) = (row[1].coordinate for row in sheet if row[0].value == "huber")
    rules = [rule for ruled in sheet.conditional_formatting if cell in ruled for rule in ruled.rules]
    assert len(rules) == 3
    assert all(rule.dxf.numFmt is not None for rule in rules)


def test_one_triangle_has_the_starters_sheets():
    assert load(io.BytesIO(triangle_workbook([TriangleSegment(losses=SMALL)]))).sheetnames == load(STARTER).sheetnames


@pytest.mark.parametrize(
    "segments", [[TriangleSegment(losses=np.ones((300, 300)))], [TriangleSegment(str(i), SMALL) for i in range(201)]]
)
def test_too_much_for_a_workbook_is_refused(segments):
    with pytest.raises(xlrobust.CalculationError, match=r"for one workbook.*--json"):
        triangle_workbook(segments)
