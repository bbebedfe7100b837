"""No mix of cells gives an exception, a NaN or a warning, and inputs past the limits are refused."""

import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xlrobust
from tests.support.cells import assert_error, com_error
from tests.triangles.samples import METHODS, UMBRELLA, assert_numbers_or_reasons, cells, months, years
from xlrobust import udfs

LOSSES = st.sampled_from([0.0, 0.0, 1.0, 2.0, 3.0, 12.0, 24.0, -5.0, 100.0, 150.0, 2001.0, 2002.0, 1e-50, 1e50, -1e50])
ODDITIES = st.sampled_from([None, None, "", "Total", "AY 1", "12m", "x", "n/a", "#N/A", com_error(2042), True, "7"])


@st.composite
def damaged_triangles(draw):
    height, width, step = draw(st.integers(1, 7)), draw(st.integers(1, 7)), draw(st.integers(0, 2))
    rows = [[draw(LOSSES) for _ in range(min(width, 1 + step * back) if step else width)] for back in range(height)]
    future = draw(st.sampled_from([None, 0.0, "#N/A"]))
    origins, ages = draw(st.sampled_from([None, years(height)])), draw(st.sampled_from([None, months(width)]))
    grid = cells(rows[::-1], future, origins, ages)
    for _ in range(draw(st.sampled_from([0, 0, 1, 3, 30]))):
        grid[draw(st.integers(0, len(grid) - 1))][draw(st.integers(0, len(grid[0]) - 1))] = draw(ODDITIES | LOSSES)
    return grid


@settings(max_examples=250)
@given(
    damaged_triangles(),
    st.sampled_from(METHODS),
    st.sampled_from([None, 1, 3]),
    st.sampled_from([None, 1e-300, 1e308]),
    st.sampled_from([None, 1e-300, 1e300]),
)
def test_any_triangle(triangle, method, last_n, k, tail):
    selected = udfs.LDF_SELECT(triangle, method, last_n, k)
    for result in (
        selected,
        udfs.LDF_RATIOS(triangle),
        udfs.LDF_OUTLIERS(triangle, method, last_n, k),
        udfs.LDF_BOOTSTRAP(triangle, method, last_n, k, None, tail, 20),
        udfs.LDF_TABLE(triangle, last_n, k, None, tail),
        udfs.LDF_RESERVE(triangle, selected, tail),
        udfs.LDF_MACK(triangle),
        udfs.LDF_TAIL(selected),
        udfs.LDF_BACKTEST(triangle, 2, last_n, k),
    ):
        assert_numbers_or_reasons(result)


def growing(size):
    return cells([[100.0 + origin % 7 + 9 * age for age in range(size - origin)] for origin in range(size)])


def test_past_a_limit_the_call_is_refused():
    triangle, large = cells(UMBRELLA), growing(200)
    assert_error(udfs.LDF_RATIOS([[100.0, 150.0]] * 601), "#NUM!", "limit is 600")
    assert_error(udfs.LDF_RATIOS([[None] * 1001] * 1000), "#NUM!", "limit is 1,000,000")
    assert_error(udfs.LDF_RATIOS([[None] * 2] * 5001), "#NUM!", "limit is 5,000")
    assert_error(udfs.LDF_TABLE(growing(250), None, [1.5] * 65), "#NUM!", "limit is 64")
    assert_error(udfs.LDF_BOOTSTRAP(triangle, *[None] * 5, 1_000_001), "#NUM!", "limit is 1,000,000")
    assert_error(udfs.LDF_BOOTSTRAP(large), "#NUM!", "limit is 5,000", "fewer draws")
    assert_error(udfs.LDF_TABLE(triangle, None, [1.5] * 101), "#NUM!", "limit is 100")
    assert_error(udfs.LDF_BACKTEST(large, 100), "#NUM!", "fewer diagonals")
    assert_error(udfs.LDF_TAIL([1.5, 1.2], None, 1e9), "#NUM!", "limit is 10,000")


@pytest.mark.parametrize(("size", "draws"), [(5, 200_000), (60, 3000)])
def test_the_bootstrap_holds_only_a_batch_and_its_results(size, draws):
    triangle = growing(size)
    tracemalloc.start()
    xlrobust.ldf_bootstrap(triangle, draws=draws)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 12 * 2**20 + 80 * draws
