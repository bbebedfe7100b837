"""The Python functions: what they accept, the labels that they keep, and their results."""

import dataclasses
import io
import math
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import xlrobust
from tests.triangles.samples import METHODS, UMBRELLA, cells
from xlrobust import udfs

ARRAY = np.array(cells(UMBRELLA), dtype=float)
FRAME = pd.DataFrame(ARRAY, pd.Index(range(1991, 2003), name="year"), range(12, 145, 12))
RESERVE = 24079.84


def reserve(triangle):
    return xlrobust.ldf_reserve(triangle, xlrobust.ldf_select(triangle))


@pytest.mark.parametrize(
    "triangle",
    [
        UMBRELLA,
        ARRAY,
        np.nan_to_num(ARRAY).astype(int),
        np.ma.masked_invalid(ARRAY),
        list(ARRAY),
        pd.DataFrame(ARRAY),
        FRAME,
        FRAME.astype("Int64"),
        FRAME.fillna(0),
        FRAME[::-1],
        FRAME.reset_index(),
        FRAME.stack().dropna().rename("loss").rename_axis(["origin", "age"]).reset_index(),
        FRAME.T,
        FRAME.reset_index(drop=True),
        FRAME.set_axis(range(1, 13)).set_axis(range(1, 13), axis=1),
        FRAME.set_axis(pd.period_range("2020Q1", periods=12, freq="Q")),
        FRAME.set_axis(pd.date_range("2020-01-01", periods=12, freq="MS")).reset_index(),
        pd.concat([FRAME, FRAME.sum().to_frame("Total").T]),
        pd.concat({"umbrella": FRAME}),
        pd.read_csv(io.StringIO(FRAME.to_csv())),
        pd.read_csv(io.StringIO(FRAME.rename_axis(None).to_csv())),
        pd.read_csv(io.StringIO(FRAME.to_csv()), header=None),
    ],
)
def test_every_form_gives_the_same_reserve(triangle):
    assert reserve(triangle).total == pytest.approx(RESERVE, abs=0.005)


def test_a_frame_keeps_its_labels():
    steps = [f"{age}-{age + 12}" for age in range(12, 133, 12)]
    for frame in (
        FRAME,
        FRAME.reset_index(),
        FRAME.set_axis(pd.period_range("1991", periods=12, freq="Y", name="year")),
    ):
        origins = frame.index if "year" not in frame else FRAME.index
        for table in (xlrobust.ldf_ratios(frame), xlrobust.ldf_outliers(frame)):
            assert table.index.equals(origins)
            assert list(table.columns) == steps
        assert reserve(frame).to_frame().index.equals(origins)
    assert xlrobust.ldf_ratios(FRAME).loc[1992, "12-24"] == 2814 / 430
    assert xlrobust.ldf_ratios(FRAME).index.name == "year"
    assert xlrobust.ldf_select(FRAME).to_series()["12-24"] == pytest.approx(2.099203, abs=1e-6)
    assert xlrobust.ldf_table(FRAME).to_frame().loc["huber", "reserve"] == pytest.approx(RESERVE, abs=0.005)
    assert list(xlrobust.ldf_mack(FRAME).to_frame()) == ["latest", "cdf", "ultimate", "reserve", "se"]


def test_frames_match_the_worksheet_tables():
    table = xlrobust.ldf_bootstrap(FRAME, draws=200).to_frame().reset_index()
    assert [list(table), *table.to_numpy().tolist()] == udfs.LDF_BOOTSTRAP(cells(UMBRELLA), *[None] * 5, 200)
    table = xlrobust.ldf_backtest(FRAME).to_frame().reset_index()
    assert table.to_numpy().tolist() == udfs.LDF_BACKTEST(cells(UMBRELLA))[1:]
    assert list(table.method) == METHODS


def test_exclude_and_judgment_from_pandas():
    struck = xlrobust.ldf_select(FRAME, "simple", exclude=xlrobust.ldf_ratios(FRAME) > 3)
    ratios = ARRAY[:-1, 1] / ARRAY[:-1, 0]
    assert struck[0] == pytest.approx(ratios[ratios <= 3].mean())
    factors = struck.to_series()
    factors["132-144"] = 1.0
    assert xlrobust.ldf_reserve(FRAME, factors).reserve[1] == 0


def test_a_missing_factor_is_nan_with_its_reason():
    rows = [[0, 40, 50], [0, 30], [10]]
    selected = xlrobust.ldf_select(rows)
    assert math.isnan(np.prod(selected))
    assert "above zero" in selected.missing["1-2"]
    with pytest.raises(xlrobust.NotAvailableError, match="age 1-2"):
        xlrobust.ldf_reserve(rows, selected)


def test_results_are_immutable_and_can_be_saved():
    before = ARRAY.copy()
    selected, mack = xlrobust.ldf_select(ARRAY), xlrobust.ldf_mack(ARRAY)
    simulated = xlrobust.ldf_bootstrap(ARRAY, draws=10)
    for result in (selected, mack, simulated, xlrobust.ldf_table(ARRAY), xlrobust.ldf_backtest(ARRAY)):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(result, dataclasses.fields(result)[0].name, None)
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    for array in (mack.latest, mack.cdf, mack.ultimate, mack.reserve, mack.se, simulated.total.draws):
        assert not array.flags.writeable
    assert ARRAY.flags.writeable
    np.testing.assert_array_equal(ARRAY, before)


@pytest.mark.parametrize(
    ("triangle", "words"),
    [
        (None, "list of rows"),
        ("triangle.csv", "list of rows"),
        ([100, 150], "list of rows"),
        (np.ones((2, 2, 2)), "list of rows"),
        ([], "no losses"),
        (pd.DataFrame(), "no losses"),
        ([[100, math.inf], [120]], "finite"),
        ([[100, "1,500"], [120]], "Convert it"),
        ([[100, True], [120]], "not a number"),
        ([[100, 1e300], [120]], "row 1, column 2"),
        ([[100, "#DIV/0!", 180], [120, 150], [90]], "#DIV/0!"),
    ],
)
def test_bad_triangles(triangle, words):
    with pytest.raises(xlrobust.XlRobustError, match=words):
        xlrobust.ldf_select(triangle)


def test_the_worksheet_functions_load_neither_pandas_nor_scipy():
    script = (
        "import sys; from xlrobust.sheet.functions.triangles import ldf_bootstrap\n"
        f"print(len(ldf_bootstrap({cells(UMBRELLA)})), {{'pandas', 'scipy'}} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "14 set()\n"
