"""The triangle starter in LibreOffice with default settings, by a user's steps."""

import re

import numpy as np
import pytest

from tests.support.libreoffice import error_cells
from tests.workbooks.support import load
from tests.workbooks.triangles import labelled, latest, random_triangle, reserves, volume_factors, volume_reserve
from xlrobust.workbooks.shipped import template_folder

STARTER = template_folder() / "triangle.xlsx"
TEN = random_triangle(10, 10, seed=10)
LISTS = ("paid_strike_outs", "paid_own_factors", "own_ultimates", "last_valuation")


@pytest.fixture(scope="module")
def opened(calc):
    with calc.open(STARTER) as book:
        yield book


@pytest.fixture(scope="module")
def opened_without_add_in(calc_without_add_in):
    with calc_without_add_in.open(STARTER) as book:
        yield book


def start(book, losses=TEN, **labels):
    """Leave one paid triangle, averaged by volume, with no judgments."""
    for name in LISTS:
        book.clear(name)
    book["method"] = "volume"
    paste(book, losses, **labels)
    return book


def paste(book, losses, **labels):
    book.clear("paid")
    book["paid"] = labelled(losses, **labels)


def first_page(book):
    return "\n".join(cell for row in book["Reserve!A1:I50"] for cell in row if isinstance(cell, str) and cell)


def holds(book):
    return book["verdict"].startswith("All ")


def test_one_paste_gives_its_own_reserve_and_leaves_the_example_out(opened):
    book = start(opened)
    assert holds(book), first_page(book)
    assert book["reserve"] == pytest.approx(volume_reserve(TEN))
    ((lower, upper),) = book["reserve_range"]
    assert lower < book["reserve"] < upper
    assert "Left out, as still the example: incurred, premium." in first_page(book)


def test_the_largest_triangle_fits_and_the_first_page_adds_up_its_early_origins(opened):
    forty = random_triangle(40, 40, seed=40)
    book = start(opened, forty, first=1986, future=0)
    assert book["checks_failed"] == 0, first_page(book)
    by_origin, expected = book["by_origin"], reserves(forty, volume_factors(forty))
    assert [row[0] for row in by_origin] == ["To 2016", *map(str, range(2017, 2026)), "Total"]
    assert [row[-1] for row in by_origin] == pytest.approx([expected[:31].sum(), *expected[31:], expected.sum()])


def spoilt(row, column, value):
    losses = TEN.copy()
    losses[row, column] = value
    return losses


@pytest.mark.parametrize("fixture", ["opened", "opened_without_add_in"])
@pytest.mark.parametrize(
    ("losses", "words"),
    [
        (np.diff(TEN, axis=1, prepend=0), ["increment"]),
        (spoilt(4, 5, np.nan), ["2004", "diagonal"]),
        (spoilt(9, 0, 0), ["2009", "zero"]),
    ],
    ids=["increments", "a missing diagonal cell", "an origin at zero"],
)
def test_a_doubtful_triangle_turns_the_banner_and_says_why(fixture, losses, words, request):
    book = start(request.getfixturevalue(fixture), losses)
    assert book["verdict"].startswith(("Doubts to read", "Checks that fail"))
    doubts = first_page(book).partition("\nDoubts\n")[2]
    assert all(word in doubts for word in words), doubts


def test_increments_that_are_declared_are_added_up(opened):
    book = start(opened, np.diff(TEN, axis=1, prepend=0), corner="Incremental")
    assert holds(book), first_page(book)
    assert book["reserve"] == pytest.approx(volume_reserve(TEN))


def test_blank_increments_are_zeros_up_to_the_diagonal(opened):
    increments = np.diff(TEN, axis=1, prepend=0)
    increments[2, 3] = increments[4, 5] = increments[1, 7] = increments[1, 8] = 0
    book = start(opened, np.where(increments == 0, np.nan, increments), corner="Non-cumulative")
    assert book["checks_failed"] == 0, first_page(book)
    assert book["reserve"] == pytest.approx(volume_reserve(increments.cumsum(axis=1)))


def test_a_row_of_zeros_keeps_its_age_where_zeros_fill_the_future(opened):
    book = start(opened, spoilt(3, slice(7), 0), future=0)
    assert book["checks_failed"] == 0
    assert "runs further" not in first_page(book)


@pytest.mark.parametrize(
    ("ages", "per_origin", "corner", "share"),
    [
        (range(12, 121, 12), 1, "valued 2009-06-15", 5.5 / 12),
        (range(12, 121, 12), 1, "valued 2009-07-01", 0.5),
        (range(1, 11), 1, "valued 2009-09-30", 0.75),
        (range(9, 118, 12), 1, "valued 2009-09-30", 1),
        (range(3, 37, 3), 4, "valued 2002-11-30", 2 / 3),
    ],
)
def test_the_corner_gives_the_part_of_the_last_period(opened, ages, per_origin, corner, share):
    book = start(opened)
    book.clear("paid")
    book["paid"] = [[corner, *ages], *labelled(TEN if per_origin == 1 else random_triangle(3, 12, 3, per_origin))[1:]]
    assert book["share_used"] == pytest.approx(share, abs=1e-6)
    assert book["checks_failed"] == 0, first_page(book)


@pytest.mark.parametrize(
    ("corner", "origins", "said"),
    [
        ("valued 30/06/2009", range(2000, 2010), "cannot be read"),
        ("valued 2009-06-30", [f"{2007 + at // 4}Q{at % 4 + 1}" for at in range(10)], "Enter that on the sheet"),
    ],
)
def test_a_valuation_that_the_formulas_cannot_place_gives_no_result(opened_without_add_in, corner, origins, said):
    book = start(opened_without_add_in)
    book["paid"] = [[corner, *range(1, 11)], *([origin, *row] for origin, row in zip(origins, TEN, strict=True))]
    assert book["reserve"] == "no result"
    assert said in first_page(book)


def test_the_ends_of_the_range_have_the_same_decimals(opened):
    book = start(opened, TEN / 4)
    book["own_ultimates"] = [[2009, round(TEN[9, 0] / 4 + 1010.5 - volume_reserve(TEN[:9]) / 4), "Why"]]
    ((lower, upper),) = book["reserve_range"]
    assert abs(lower) < 1000 < upper
    assert f"{lower:,.0f} to {upper:,.0f}" in first_page(book)


def test_judgments_reach_the_signed_figure_and_are_listed_with_their_reasons(opened):
    book = start(opened)
    width = np.diff(book["reserve_range"][0])
    book["paid_strike_outs"] = [[2003, 12, "One large claim."], [2005, "all", "A strike in the claims office."]]
    book["paid_own_factors"] = [[108, 1.01, "The market's factor."]]
    factors = [*volume_factors(TEN, {(3, 0), *((5, age) for age in range(9))})[:-1], 1.01]
    expected = reserves(TEN, factors)
    assert book["reserve"] == pytest.approx(expected.sum())
    assert np.diff(book["reserve_range"][0]) != pytest.approx(width)

    ((lower, upper),) = book["reserve_range"]
    book["own_ultimates"] = [[2009, round(TEN[9, 0] + expected[9]) + 500, "A storm in December."]]
    moved = book["reserve"] - expected.sum()
    assert moved == pytest.approx(500, abs=0.5)
    assert book["reserve_range"][0] == pytest.approx([lower + moved, upper + moved])
    assert holds(book), first_page(book)
    for line in (
        f"Paid factor of 2003 from age 12: {TEN[3, 1] / TEN[3, 0]:.3f} struck out. One large claim.",
        "Paid factors of 2005: all struck out. A strike in the claims office.",
        f"Paid factor from age 108: 1.010 in place of {TEN[0, 9] / TEN[0, 8]:.3f}. The market's factor.",
        "A storm in December.",
    ):
        assert line in first_page(book)


@pytest.mark.parametrize(
    ("name", "rows", "said"),
    [
        ("paid_strike_outs", [[2003, 13, "Why"]], "no such age"),
        ("paid_strike_outs", [[2009, 12, "Why"]], "no factor there"),
        ("paid_own_factors", [[120, 1.1, "Why"]], "no such age"),
        ("paid_own_factors", [[12, "high", "Why"]], "not a factor"),
        ("paid_own_factors", [[12, 1.5, "Why"], [12, 1.6, "Why"]], "listed twice"),
        ("own_ultimates", [[2008, "Paid Cape Cod", "Why"]], "no such amount"),
    ],
)
def test_an_entry_that_cannot_be_applied_is_flagged_and_changes_nothing(opened_without_add_in, name, rows, said):
    book = start(opened_without_add_in)
    book[name] = rows
    assert book["verdict"].startswith("Doubts to read before signing: 1.")
    assert f"NOT APPLIED, {said}." in first_page(book)
    assert book["reserve"] == pytest.approx(volume_reserve(TEN))


def test_an_entry_without_a_reason_is_applied_and_flagged(opened_without_add_in):
    book = start(opened_without_add_in)
    book["paid_strike_outs"] = [["2003", "12-24"]]
    assert book["reserve"] == pytest.approx(volume_reserve(TEN, {(3, 0)}))
    assert "Give a reason on the sheet Paid factors." in first_page(book)


def test_strike_outs_stay_with_their_origins_when_the_triangle_rolls_forward(opened):
    eleven = random_triangle(11, 10, seed=11)
    this_year = np.where(np.add.outer(np.arange(10), np.arange(10)) < 10, eleven[:10], np.nan)
    next_year = eleven[1:]
    book = start(opened, this_year, first=1981)
    book["paid_strike_outs"] = [[1982, 12, "One large claim."], [1981, 24, "A recovery."]]
    factors = volume_factors(this_year, {(1, 0), (0, 1)})
    assert book["reserve"] == pytest.approx(reserves(this_year, factors).sum())

    book["last_valuation"] = book["this_valuation"]
    paste(book, next_year, first=1982)
    assert book["reserve"] == pytest.approx(volume_reserve(next_year, {(0, 0)}))
    assert book["reserve"] != pytest.approx(volume_reserve(next_year, {(1, 0)}))
    assert book["verdict"].startswith("Doubts to read before signing: 1.")
    assert "Paid factor of 1981 from age 24: NOT APPLIED, no such origin." in first_page(book)

    before = latest(this_year)[1:]
    actual, expected = (latest(next_year)[:-1] - before).sum(), before @ (np.array(factors[::-1]) - 1)
    assert f"Paid losses moved by {actual:,.0f} against {expected:,.0f} expected." in first_page(book)
    book["paid_strike_outs"] = [[1982, 12, "One large claim."], [None, None, None]]
    assert holds(book), first_page(book)


def test_triangles_of_different_valuations_give_no_result(calc):
    with calc.open(STARTER) as book:
        book.clear("incurred")
        book["incurred"] = labelled(1.2 * TEN, first=2001)
        assert "Reserve: IBNR only" in first_page(book)
        assert book["checks_failed"] == 0
        paste(book, TEN)
        assert book["reserve"] == "no result"
        assert book["verdict"].startswith("Checks that fail")
        assert "Paid and incurred do not have the same origins and ages." in first_page(book)


@pytest.mark.parametrize(
    ("place", "content", "said"),
    [
        ("paid_losses", "1,00", "has text where a loss belongs"),
        ("paid", [["Year"], [2001]], "Origin 2001 is listed twice"),
        ("paid", labelled(random_triangle(41, 3, seed=1)), "outside the shaded area"),
    ],
    ids=["text", "an origin twice", "too large"],
)
def test_a_bad_paste_gives_no_result_and_its_reason(opened_without_add_in, place, content, said):
    book = start(opened_without_add_in)
    book[place] = content
    reserve, page = book["reserve"], first_page(book)
    book.clear("Paid!A45:D50")
    assert reserve == "no result"
    assert said in page


def test_without_the_add_in_the_page_is_calm_and_the_figures_follow(opened_without_add_in):
    book = start(opened_without_add_in)
    assert book["verdict"].startswith("The xlrobust add-in is not running here.")
    assert book["reserve"] == pytest.approx(volume_reserve(TEN))
    assert error_cells(book.values()) == {}


def test_the_whole_workbook_prints_a_page_for_each_sheet(opened_without_add_in, tmp_path):
    printed = opened_without_add_in.save(tmp_path / "printed.pdf").read_bytes()
    assert len(re.findall(rb"/Type ?/Page\b", printed)) == len(load(STARTER, read_only=True).sheetnames)
