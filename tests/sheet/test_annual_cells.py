"""LAYER_ANNUAL from cells, as Excel and LibreOffice pass them."""

import numpy as np
import pytest
import xlsxwriter

from tests.support import libreoffice
from tests.support.cells import column
from xlrobust import udfs

PARETO = [["family", "pareto1"], ["alpha", 1.2], ["x0", 100.0]]
LABELS = ["expected loss", "sd", "chance of loss", "chance of exhaustion", "premium", "rate on line"]
LABELS += ["50%", "75%", "90%", "95%", "99%", "99.5%", "99.9%"]
LABELS += ["claims in layer", "annual limit", "reinstatements", "note"]


def annual(*terms):
    return dict(udfs.LAYER_ANNUAL(PARETO, 100.0, 100.0, 0.5, *terms))


def test_the_rows():
    rows = annual()
    assert list(rows) == LABELS
    assert (rows["annual limit"], rows["reinstatements"], rows["note"]) == ("unlimited", "unlimited", "")


def test_a_skipped_argument_that_arrives_as_zero_is_the_default():
    assert annual(0, 0, 0, 1, 1) == annual(None, None, None, 1, 1)


def test_zero_reinstatements_are_none_and_say_so_where_they_may_have_been_skipped():
    assert "LibreOffice" not in annual(1, 0, 0, 0)["note"]
    for rows in (annual(0, 0, 0, 0, 1), annual(0, 0, 300, 0, 0)):
        assert rows["premium"] == pytest.approx(27.848, abs=5e-4)
        assert (rows["annual limit"], rows["reinstatements"]) == (100, 0)
        assert "LibreOffice passes a skipped argument as 0" in rows["note"]


def test_rates_go_by_position():
    assert annual(1, 0, 0, 2, column([1.0, 1.0, None]))["premium"] == pytest.approx(annual(1, 0, 0, 2, 1)["premium"])
    assert "no rate in row 1" in udfs.LAYER_ANNUAL(PARETO, 100, 100, 0.5, 1, 0, 0, 2, column([None, 1.0]))


def test_a_tail_block_with_a_spike_agrees_with_its_premium_and_with_simulation():
    random = np.random.default_rng(5)
    claims = np.append(np.full(150, 1200.0), 800 * random.pareto(1.5, 350))
    block = udfs.TAIL_FIT(column(claims.tolist()))
    plain = dict(udfs.LAYER_ANNUAL(block, 5000, 1000, 3))
    assert plain["expected loss"] == pytest.approx(3 * udfs.LAYER_PREMIUM(block, 5000, 1000))

    years = 20_000
    counts = random.poisson(3, years)
    drawn = np.ravel(udfs.FIT_QUANTILE(block, column(random.uniform(1e-9, 1, counts.sum()).tolist())))
    totals = np.bincount(np.repeat(np.arange(years), counts), np.clip(drawn - 1000, 0, 5000), years).round(6)
    # Two claims at the spike use up the deductible exactly, and four the cover.
    rows = dict(udfs.LAYER_ANNUAL(block, 5000, 1000, 3, 1, 400, 400))
    assert rows["chance of loss"] == pytest.approx(np.mean(totals > 400), abs=0.012)
    assert rows["chance of exhaustion"] == pytest.approx(np.mean(totals >= 800), abs=0.012)
    assert plain["sd"] == pytest.approx(totals.std(), rel=0.04)


def test_libreoffice_calculates_it(tmp_path):
    endings = {"D": ",,,,1,1", "F": ",,,,0", "H": ",,100,200", "J": ",,,,C1,C1", "L": ",,,,,1", "N": ",0.5"}
    with xlsxwriter.Workbook(tmp_path / "annual.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(PARETO):
            sheet.write_row(row, 0, cells)
        for first, ending in endings.items():
            cells = f"{first}1:{chr(ord(first) + 1)}17"
            sheet.write_array_formula(cells, f"=LAYER_ANNUAL(A1:B3,100,100,0.5{ending})", None, -1)
    profile = libreoffice.make_profile(tmp_path / "profile")
    (copy,) = libreoffice.recalculate(profile, [tmp_path / "annual.xlsx"], tmp_path / "out")
    values = libreoffice.read_values(copy)["Sheet1"]

    premiums = [values[f"{letter}5"] for letter in "EGIKM"]
    assert premiums == pytest.approx([24.980, 27.848, 4.485, 32.362, 27.848], abs=5e-4)
    assert "skipped argument" in values["M17"]
    assert values["N1"] == "#NUM!"
