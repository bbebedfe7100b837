"""The same triangle gives the same answer however it is laid out, and what is no triangle is refused."""

import datetime
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.cells import assert_error, com_error, shape
from tests.triangles.samples import UMBRELLA, cells, months, sample, years
from xlrobust import udfs

N = len(UMBRELLA)
ORIGINS = {
    "none": None,
    "years": years(N),
    "years as text": [str(2001 + step) for step in range(N)],
    "short years": [float(year % 100) for year in range(95, 95 + N)],
    "every third year": [1980.0 + 3 * step for step in range(N)],
    "weekly serials": [44197.0 + 7 * step for step in range(N)],
    "count": months(N, 1),
    "count from 0": [float(step) for step in range(N)],
    "text": [f"AY {2001 + step}" for step in range(N)],
    "letters": list("ABCDEFGHIJKL"),
    "counting back": [*(f"Prior {N - 1 - step}" for step in range(N - 1)), "Current"],
    "dates": [datetime.datetime(2001 + step, 12, 31) for step in range(N)],
    "monthly serials": [44197.0 + days for days in (0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334)],
    "yyyymm": [float(100 * (2020 + step // 4) + 3 * (step % 4 + 1)) for step in range(N)],
    "yyyyq": [float(10 * (2020 + step // 4) + step % 4 + 1) for step in range(N)],
    "quarters as fractions": [2020 + step / 4 for step in range(N)],
}
AGES = {
    "none": None,
    "years": months(N, 1),
    "from 0": [float(step) for step in range(N)],
    "months": months(N),
    "mid-year": [6.0 + 12 * step for step in range(N)],
    "quarters": months(N, 3),
    "numbers as text": [str(12 * (step + 1)) for step in range(N)],
    "text": [f"{12 * (step + 1)} months" for step in range(N)],
    "12m": [f"{12 * (step + 1)}m" for step in range(N)],
    "ending in ultimate": [*months(N - 1), "Ult"],
}
SHAPES = {
    "triangle": UMBRELLA,
    "more origins than ages": [row[:8] for row in UMBRELLA],
    "more ages than origins": UMBRELLA[:8],
    "two ages an origin": UMBRELLA[::2],
    "years by quarters": [UMBRELLA[0][:9], UMBRELLA[1][:5], UMBRELLA[2][:1]],
    "zeros on the diagonal": [*UMBRELLA[:9], [2065.0, 2982.0, 0.0], [0.0, 0.0], [0.0]],
    "oldest origins at zero": [[0.0] * 12, [0.0] * 11, *UMBRELLA[2:]],
    "negative development": [*UMBRELLA[:10], [3448.0, -20.0], [-5.0]],
}


def volume_factors(rows):
    """SUM over SUM, worked apart from the product; None where it does not exist."""
    factors = []
    for age in range(max(map(len, rows)) - 1):
        pairs = [row[age : age + 2] for row in rows if len(row) > age + 1 and None not in row[age : age + 2]]
        start, end = (sum(pair[side] for pair in pairs) for side in (0, 1))
        factors.append(end / start if start > 0 else None)
    return factors


def assert_read_as(grid, rows):
    expected = volume_factors(rows)
    selected = udfs.LDF_SELECT(grid, "volume")
    assert isinstance(selected, list), selected
    assert [None if isinstance(cell, str) else cell for cell in selected[0] if cell != ""] == pytest.approx(expected)
    table = udfs.LDF_RESERVE(grid, [1.1] * len(expected))
    assert [row[1] for row in table[1:-1] if row[1] != ""] == [row[-1] for row in rows]
    assert table[-1][-1] == pytest.approx(sum(row[-1] * (1.1 ** (len(expected) + 1 - len(row)) - 1) for row in rows))


@pytest.mark.parametrize("ages", AGES)
@pytest.mark.parametrize("origins", ORIGINS)
def test_labels_are_never_taken_for_losses(origins, ages):
    for corner in (None, "Accident year"):
        grid = cells(UMBRELLA, origins=ORIGINS[origins], ages=AGES[ages], corner=corner)
        assert_read_as(grid, UMBRELLA)
        assert shape(udfs.LDF_RATIOS(grid)) == (N, N - 1)


@pytest.mark.parametrize("future", [None, "", 0.0, "#N/A", com_error(2042), "-"])
@pytest.mark.parametrize("name", SHAPES)
def test_every_shape_with_every_future(name, future):
    rows = SHAPES[name]
    for origins, ages in [
        (None, None),
        (years(20), months(20)),
        (years(len(rows)), None),
        (None, months(len(rows[0]))),
    ]:
        for spare in (0, 3):
            grid = cells(rows, future, origins, ages, spare_rows=spare, spare_columns=spare)
            # Rows of zeros that the diagonal passes through are origins without losses.
            reached = future == 0 and spare and name == "more ages than origins"
            assert_read_as(grid, [*rows, [0.0] * 4, [0.0] * 3, [0.0] * 2] if reached else rows)


@given(st.data())
def test_a_future_of_mixed_fillers(data):
    fillers = st.sampled_from([None, "", 0.0, "#N/A"])
    assert_read_as([[*row, *(data.draw(fillers) for _ in range(N - len(row)))] for row in UMBRELLA], UMBRELLA)


@pytest.mark.parametrize("future", [None, 0.0])
@pytest.mark.parametrize("name", ["zeros_negatives_paid", "annual_by_quarter_synthetic"])
def test_public_triangles(name, future):
    rows = sample(name)
    assert_read_as(cells(rows, future), rows)
    assert_read_as(cells(rows, future, years(len(rows)), months(len(rows[0]), 1), "origin"), rows)


@pytest.mark.parametrize("future", [None, 0.0])
def test_quarterly_origins_by_annual_ages(future):
    rows = [row[: 3 - origin // 4] for origin, row in enumerate([*UMBRELLA[:9], *UMBRELLA[:3]])]
    assert_read_as(cells(rows, future), rows)


def test_results_keep_the_size_of_the_range_less_its_labels():
    grid = cells([[100.0, 150.0, 165.0], [200.0, 280.0], [300.0]], None, years(3), months(3), None, 2, 1)
    assert udfs.LDF_RATIOS(grid) == [[1.5, 1.1, ""], [1.4, "", ""], *[["", "", ""]] * 3]
    assert udfs.LDF_SELECT(grid, "median") == [[1.45, 1.1, ""]]
    assert udfs.LDF_RESERVE(grid, [[1.5, 1.25, ""]]) == [
        ["origin", "latest", "cdf", "ultimate", "reserve"],
        [2001, 165, 1, 165, 0],
        [2002, 280, 1.25, 350, 70],
        [2003, 300, 1.875, 562.5, 262.5],
        *[[""] * 5] * 2,
        ["total", 745, "", 1077.5, 332.5],
    ]
    assert udfs.LDF_TABLE(grid)[0] == ["method", "reserve", "12-24", "24-36", ""]
    assert shape(udfs.LDF_MACK(cells(UMBRELLA, spare_rows=2))) == (N + 4, 6)


def test_titles_margins_and_a_second_column_of_labels():
    grid = cells(UMBRELLA, origins=years(N), ages=months(N), corner="Year")
    title = ["Umbrella at 31 Dec 2012", *[None] * (N + 1)]
    assert_read_as(
        [title, [None] * (N + 2), *[["Umbrella" if row[0] != "Year" else None, *row] for row in grid]], UMBRELLA
    )
    margins = [[None] * (N + 1), *[[None, *row] for row in cells(UMBRELLA)]]
    assert_read_as(margins, UMBRELLA)
    assert udfs.LDF_RATIOS(margins)[1][:2] == ["", 3000 / 1782]
    assert udfs.LDF_RESERVE(margins, udfs.LDF_SELECT(margins))[-1][-1] == pytest.approx(24079.84, abs=0.005)


def test_a_corner_that_a_link_shows_as_zero():
    for ages in (months(N), months(N, 1)):
        assert_read_as(cells(UMBRELLA, origins=years(N), ages=ages, corner=0.0), UMBRELLA)


@pytest.mark.parametrize("name", ["Total", "TOTAL:", "Grand total", "All years", "Summe", None])
def test_a_total_row_is_a_label(name):
    sums = [sum(row[age] for row in UMBRELLA if len(row) > age) for age in range(N)]
    grid = cells([*UMBRELLA, sums], origins=None if name is None else [*years(N), name])
    assert_read_as(grid, UMBRELLA)
    assert shape(udfs.LDF_RATIOS(grid)) == (N, N - 1)


@pytest.mark.parametrize("gap", [None, "", "n/a"])
@pytest.mark.parametrize(("row", "column"), [(0, 0), (0, 3), (1, 0), (4, 2), (10, 0)])
def test_a_gap_removes_only_its_own_pairs(row, column, gap):
    rows = [list(losses) for losses in UMBRELLA]
    rows[row][column] = None
    for labels in ({}, {"origins": years(N), "ages": months(N)}):
        grid = cells(rows, **labels)
        grid[row + bool(labels)][column + bool(labels)] = gap
        assert_read_as(grid, rows)


def test_an_origin_with_a_gap_on_the_diagonal_develops_from_its_last_value():
    rows = [*UMBRELLA[:5], UMBRELLA[5][:-1], *UMBRELLA[6:]]
    assert_read_as(cells(rows), rows)


def test_missing_early_diagonals():
    rows = [[None if origin + age < 4 else loss for age, loss in enumerate(row)] for origin, row in enumerate(UMBRELLA)]
    assert_read_as(cells(rows), rows)
    assert_read_as(cells(rows, origins=years(N), ages=months(N)), rows)


def test_a_missing_origin_and_a_spacer_row():
    rows = UMBRELLA[:5] + UMBRELLA[6:]
    assert_read_as(cells(rows), rows)
    assert_read_as(cells(rows, 0.0, origins=years(5) + years(6, 2007)), rows)
    assert_error(udfs.LDF_SELECT(cells(rows, 0.0)), "#VALUE!", "beyond the valuation diagonal")
    for future in (None, 0.0):
        grid = cells(UMBRELLA, future)
        assert_read_as([*grid[:5], [None] * N, *grid[5:]], UMBRELLA)
        assert_read_as([*grid[:5], [None] * N, *grid[6:]], rows)


@pytest.mark.parametrize("origins", ["years", "text", "dates"])
def test_newest_origin_first(origins):
    grid = cells(UMBRELLA[::-1], origins=ORIGINS[origins][::-1], ages=months(N))
    assert_read_as(grid, UMBRELLA[::-1])
    assert udfs.LDF_SELECT(grid, "huber", 5)[0][0] == pytest.approx(1.650146, abs=1e-6)
    assert udfs.LDF_BACKTEST(grid, 3, 4) == udfs.LDF_BACKTEST(cells(UMBRELLA), 3, 4)


@pytest.mark.parametrize(
    "rows",
    [
        [[100, 200, 300], [110, 220], [120]],
        [[10, 20, 30, 40], [11, 22, 33], [12, 24], [13]],
        [[100, 200, 300], [100, 210, 320], [100, 230], [100]],
        [[100, 150], [101, 160], [102]],
        [[1950, 3000, 3300], [2010, 3100], [2075]],
        [[100, 150], [200]],
        [[100, 150, 160]],
    ],
)
def test_round_losses_are_not_taken_for_labels(rows):
    assert_read_as(cells(rows), rows)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([[1, 2, 3], [2, 4], [5]], "Row 1 of triangle could be ages or losses"),
        ([[12, 24, 36], [10, 20], [11]], "Row 1 of triangle could be ages or losses"),
        ([[2001, 3000, 3300], [2002, 3100], [2003]], "Column 1 of triangle could be origins or losses"),
    ],
)
def test_two_readings_are_refused_until_both_labels_settle_it(rows, words):
    assert_error(udfs.LDF_SELECT(cells(rows)), "#VALUE!", words, "Select")
    assert_read_as(cells(rows, origins=years(3), ages=months(3)), rows)


@pytest.mark.parametrize(
    "grid",
    [
        cells([[0.0] * origin + row for origin, row in enumerate(UMBRELLA)], None, years(N), years(N)),
        cells([[9e4, *row] for row in UMBRELLA], None, years(N), ["Premium", *months(N)]),
        cells([*UMBRELLA, [1.0], [2.0]], origins=[*years(N), "Total", "Selected"]),
        [[2001 + row, age + 1, loss] for row in range(N) for age, loss in enumerate(UMBRELLA[row])],
    ],
)
def test_valuations_premiums_footers_and_a_long_list(grid):
    assert_read_as(grid, UMBRELLA)


def changed(row, column, value, future=None):
    grid = cells(UMBRELLA, future)
    grid[row][column] = value
    return grid


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        (5.0, "only one age"),
        ([[1500.0], [250.0], [4000.0]], "only one age"),
        (cells([row[:1] for row in UMBRELLA], origins=years(N)), "only one age"),
        ([["a", "b"], ["c", "d"]], "no losses"),
        ([[None, None]], "no losses"),
        ([cells(UMBRELLA), cells(UMBRELLA)], "union"),
        (cells(UMBRELLA[::-1]), "oldest origin first"),
        (cells([[None] * origin + row for origin, row in enumerate(UMBRELLA)]), "valuation dates"),
        (cells([[0.0] * origin + row for origin, row in enumerate(UMBRELLA)], None, years(N)), "valuation dates"),
        (cells(UMBRELLA, ages=years(N)), "TRANSPOSE"),
        (changed(8, 9, 123.0), "row 9, column 10"),
        (changed(8, 9, 123.0, future=0.0), "row 9, column 10"),
        (changed(8, 4, 123.0, future=0.0), "row 9, column 5"),
        ([*cells(UMBRELLA), [1.5] * (N - 1) + [None]], "row 13"),
        ([[*row, 30000.0] for row in cells(UMBRELLA)], "Leave that column out"),
        ([[*row, 30000.0] for row in cells(UMBRELLA, 0.0)], "Leave that column out"),
        (cells([UMBRELLA[0][:length] for length in (3, 9, 1, 12, 2, 7, 1, 5)]), "diagonal"),
        (cells([[*row[:-1], 0.0] for row in UMBRELLA]), "whole latest diagonal"),
        (cells([[5.0, 8.0, 9.0]], 0.0, spare_rows=6, spare_columns=2), "Too few values"),
        (cells([[88.0, 47.0], [65.0]], 0.0, spare_rows=6, spare_columns=2), "Too few values"),
        (changed(2, 3, "#REF!"), "row 3, column 4"),
        (changed(10, 10, com_error(2007)), "#DIV/0!"),
        (changed(2, 3, "1,250"), "row 3, column 4"),
    ],
)
def test_what_is_no_triangle_is_refused(grid, words):
    assert_error(udfs.LDF_SELECT(grid), "#VALUE!", words)


@pytest.mark.parametrize("future", [None, "#N/A", 0.0])
@pytest.mark.parametrize(("row", "column"), [(2, 3), (0, 0), (5, 6), (0, N - 1), (N - 1, 0)])
def test_na_on_or_above_the_diagonal_is_an_error(row, column, future):
    result = udfs.LDF_SELECT(changed(row, column, com_error(2042), future))
    assert_error(result, "#N/A", f"row {row + 1}, column {column + 1}")


def test_numbers_stored_as_text_are_read():
    assert_read_as(cells([[f"${loss:,.0f}" for loss in row] for row in UMBRELLA]), UMBRELLA)


@pytest.mark.parametrize("scale", [1e-9, 1e12])
def test_the_unit_changes_no_factor(scale):
    scaled = cells([[loss * scale for loss in row] for row in UMBRELLA])
    for row, expected in zip(udfs.LDF_TABLE(scaled)[1:], udfs.LDF_TABLE(cells(UMBRELLA))[1:], strict=True):
        assert row[2:] == pytest.approx(expected[2:], rel=1e-12)
        assert math.isclose(row[1], expected[1] * scale, rel_tol=1e-10)
