"""Labels that could pass for losses are set aside, and those that show a wrong layout are refused."""

import pandas as pd
import pytest

import xlrobust
from tests.support.cells import assert_error, shape
from tests.triangles.samples import cells, months, sample, years
from xlrobust import udfs

RAA = sample("raa")
YEARS, MONTHS, COUNT = years(10, 1981), months(10), months(10, 1)
MONTHS_IN_WORDS = [f"{age:g} months" for age in MONTHS]


def assert_is_raa(grid):
    """Mack (1994) prints the reserve 52,135."""
    assert udfs.LDF_MACK(grid)[-1][4] == pytest.approx(52_135, abs=0.5)
    assert shape(udfs.LDF_RATIOS(grid))[0] == 10


@pytest.mark.parametrize("origins", [None, YEARS, COUNT, [f"AY {year:g}" for year in YEARS], list("ABCDEFGHIJ")])
@pytest.mark.parametrize("corners", [(None, None), ("Dev year", "Months"), (None, "Months"), (0.0, 0.0)])
@pytest.mark.parametrize(
    "headers", [(COUNT, MONTHS), (MONTHS, COUNT), (COUNT, MONTHS_IN_WORDS), (MONTHS_IN_WORDS, COUNT)]
)
def test_two_header_rows(headers, corners, origins):
    upper, lower = (cells(RAA, None, origins, ages, corner) for ages, corner in zip(headers, corners, strict=True))
    assert_is_raa([upper[0], *lower])


def test_quarters_under_their_years():
    upper, lower = ([None, *ages] for ages in ([1, 1, 1, 1, 2, 2, 2, 2, 3, 3], [1, 2, 3, 4, 1, 2, 3, 4, 1, 2]))
    assert_is_raa([upper, lower, *cells(RAA, origins=YEARS)])


def test_a_second_header_row_in_a_frame():
    frame = pd.DataFrame([MONTHS, *cells(RAA)], index=["Months", *YEARS], columns=COUNT)
    assert xlrobust.ldf_mack(frame).total == pytest.approx(52_135, abs=0.5)


@pytest.mark.parametrize("ages", [None, MONTHS])
@pytest.mark.parametrize(("outer", "inner"), [(COUNT, YEARS), (YEARS, COUNT)])
def test_two_origin_columns(outer, inner, ages):
    left, right = (cells(RAA, None, origins, ages) for origins in (outer, inner))
    grid = [[first[0], *second] for first, second in zip(left, right, strict=True)]
    assert_is_raa(grid)
    assert shape(udfs.LDF_RATIOS(grid)) == (10, 9)


@pytest.mark.parametrize("origins", [None, YEARS])
def test_a_header_whose_spare_cells_show_zero(origins):
    assert_is_raa(cells(RAA, None, origins, [*MONTHS, 0.0, 0.0], spare_columns=2))


def test_small_losses_that_close_at_zero_are_no_header():
    rows = [[1.0, 2.0, 0.0, 0.0], [3.0, 4.0, 4.0], [2.0, 5.0], [6.0]]
    assert xlrobust.ldf_reserve(rows, [1.0] * 3).latest.tolist() == [0, 4, 5, 6]


@pytest.mark.parametrize("origins", [None, YEARS])
@pytest.mark.parametrize("ages", [MONTHS, COUNT, MONTHS_IN_WORDS, [f"Dev {age:g}" for age in COUNT]])
@pytest.mark.parametrize("as_text", [True, False])
def test_ages_out_of_order_are_refused(ages, origins, as_text):
    order = sorted(range(10), key=lambda column: str(ages[column]) if as_text else -column)
    rows = [[row[column] for column in order] for row in cells(RAA)]
    grid = cells(rows, None, origins, [ages[column] for column in order])
    assert_error(udfs.LDF_SELECT(grid), "#VALUE!", "out of order", "youngest first")


@pytest.mark.parametrize("typed", [24.0, 63.0])
def test_a_mistyped_age_is_refused(typed):
    assert_error(udfs.LDF_SELECT(cells(RAA, None, YEARS, [12.0, 24.0, typed, *MONTHS[3:]])), "#VALUE!", "out of order")


@pytest.mark.parametrize(
    "ages",
    [
        [f"{age - 12:g}-{age:g}" for age in MONTHS],
        [f"Q{step % 4 + 1} Y{step // 4 + 1}" for step in range(10)],
        [f"{age / 4:g} years" for age in COUNT],
        ["6 months", "1 year", "18 months", *(f"{age} years" for age in range(2, 9))],
    ],
)
def test_ages_in_words_that_are_in_order(ages):
    assert_is_raa(cells(RAA, None, YEARS, ages))


ORIGINS_ACROSS = [
    YEARS,
    [f"AY {year:g}" for year in YEARS],
    [f"AY{number:g}" for number in COUNT],
    [f"{2020 + step // 4}Q{step % 4 + 1}" for step in range(10)],
    [f"{step % 4 + 1}Q{20 + step // 4}" for step in range(10)],
    [f"{year}/{year % 100 + 1}" for year in range(1981, 1991)],
    [f"{year}/{year + 1}" for year in range(81, 91)],
]


@pytest.mark.parametrize(
    ("origins", "ages"),
    [
        *((origins, ages) for origins in ORIGINS_ACROSS for ages in (None, MONTHS, COUNT, MONTHS_IN_WORDS)),
        *((origins, ages) for origins in (None, COUNT) for ages in (MONTHS, MONTHS_IN_WORDS)),
    ],
)
def test_origins_across_are_turned_if_both_labels_are_there(origins, ages):
    grid = [list(column) for column in zip(*cells(RAA, None, origins, ages), strict=True)]
    if origins and ages:
        assert_is_raa(grid)
    else:
        assert_error(udfs.LDF_SELECT(grid), "#VALUE!", "TRANSPOSE")


@pytest.mark.parametrize("ages", [None, MONTHS])
@pytest.mark.parametrize("label", ["Prior", "1980 & prior", "All prior years", "<1981", "Pre-1981", "1980 and earlier"])
def test_a_prior_row_is_refused(label, ages):
    grid = cells([[90_000.0 + 500 * age for age in range(10)], *RAA], None, [label, *YEARS], ages)
    assert_error(udfs.LDF_SELECT(grid), "#VALUE!", f"Row {2 if ages else 1} ", label, "without that row")


def test_a_prior_row_without_losses_does_no_harm():
    assert udfs.LDF_MACK(cells([[], *RAA], None, ["Prior", *YEARS], MONTHS))[-1][4] == pytest.approx(52_135, abs=0.5)


@pytest.mark.parametrize("tail", [0.05, 0.49, 50.1, 105])
def test_a_tail_that_is_no_factor_is_refused(tail):
    grid = cells(RAA)
    for result in (
        udfs.LDF_RESERVE(grid, [1.1] * 9, tail),
        udfs.LDF_TABLE(grid, None, None, None, tail),
        udfs.LDF_BOOTSTRAP(grid, None, None, None, None, tail),
    ):
        assert_error(result, "#NUM!", "1.05 to add 5%")


@pytest.mark.parametrize("tail", [0.5, 50])
def test_the_least_and_the_greatest_tail(tail):
    assert xlrobust.ldf_reserve(RAA, [1.0] * 9, tail).total == pytest.approx(160_987 * (tail - 1))
