"""Strikes in words, a window per age, and the chart of a selection."""

import numpy as np
import pytest

import xlrobust
from tests.support.cells import assert_error
from tests.triangles.samples import UMBRELLA, cells, months, years
from xlrobust import udfs

TRIANGLE = cells(UMBRELLA, origins=years(12), ages=months(12))


@pytest.mark.parametrize(
    ("words", "is_struck"),
    [
        ("origin 2003", lambda origin, year: origin == 2003),
        ("Origins 2003, 2005; Diagonal 2008", lambda origin, year: origin in (2003, 2005) or year == 2008),
        ([["diagonal -1"], [None], ["diagonal -3"]], lambda origin, year: year in (2012, 2010)),
    ],
)
def test_words_strike_what_a_mask_would(words, is_struck):
    mask = [[is_struck(origin, origin + step) for step in range(1, 12)] for origin in range(2001, 2013)]
    assert udfs.LDF_OUTLIERS(TRIANGLE, None, None, None, words) == udfs.LDF_OUTLIERS(TRIANGLE, None, None, None, mask)
    assert udfs.LDF_TABLE(TRIANGLE, None, None, words) != udfs.LDF_TABLE(TRIANGLE)


def test_a_year_of_quarters_is_four_diagonals():
    rows = [[None, *range(3, 37, 3)], *([2001 + i, *range(100, 112 - 4 * i)] for i in range(3))]
    left_out = np.isnan(xlrobust.ldf_outliers(rows, exclude="diagonal 2002"))
    assert np.flatnonzero(left_out[0]).tolist() == [3, 4, 5, 6]
    assert np.flatnonzero(~left_out[1]).tolist() == [3, 4, 5, 6]


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("origin 1982", "2001 to 2012"),
        ("diagonal 3", "latest as -1"),
        ("diagonal -40", "lie on 11"),
        ("origin", "2001 to 2012"),
        (2003, '"origin 2015'),
        (["origin 2003", 2004.0], "Start each entry"),
    ],
)
def test_a_strike_that_matches_nothing_is_refused(words, advice):
    assert_error(udfs.LDF_SELECT(TRIANGLE, None, None, None, words), "#VALUE!", advice)


def test_a_window_per_age():
    windows = [3] * 4 + [0] * 7
    assert udfs.LDF_SELECT(TRIANGLE, None, windows) == [
        udfs.LDF_SELECT(TRIANGLE, None, 3)[0][:4] + udfs.LDF_SELECT(TRIANGLE)[0][4:]
    ]
    assert udfs.LDF_BACKTEST(TRIANGLE, 3, [3] * 11) == udfs.LDF_BACKTEST(TRIANGLE, 3, 3)
    assert_error(udfs.LDF_SELECT(TRIANGLE, None, [3, 3]), "#VALUE!", "last_n has 2 values")


def test_the_chart_shows_every_factor_once():
    axes = pytest.importorskip("matplotlib.figure").Figure().subplots()
    selection = xlrobust.ldf_select(TRIANGLE, "axhl", exclude="origin 2011")
    assert selection.plot(axes) is axes
    counts = {points.get_label(): len(points.get_offsets()) for points in axes.collections}
    assert counts == {"used as it is": 47, "pulled in or dropped": 18, "left out": 1}
    assert tuple(axes.lines[0].get_ydata()) == selection.factors
