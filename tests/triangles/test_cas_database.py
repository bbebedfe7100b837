"""Real triangles, untidy as they are, from the CAS Loss Reserve Database."""

import csv
import json
import math
from functools import cache
from itertools import dropwhile

import numpy as np
import pytest

import xlrobust
from tests.triangles.samples import METHODS, assert_numbers_or_reasons, cells, chainladder_data, months, years
from xlrobust import udfs
from xlrobust.cli import main


@cache
def squares(name, kind):
    """Each company's line as a 10 by 10 array, with NaN where the file has no row."""
    found = {}
    with chainladder_data(name).open(newline="") as file:
        rows = csv.reader(file)
        next(rows)
        for company, _, origin, _, age, incurred, paid, bulk, *_, line in rows:
            square = found.setdefault((company, line), [[math.nan] * 10 for _ in range(10)])
            square[(int(origin) - 8) % 10][int(age) - 1] = (
                float(paid) if kind == "paid" else float(incurred) - float(bulk) * (kind == "incurred")
            )
    return np.array(list(found.values()))


def upper(square):
    return [
        [None if math.isnan(loss) else loss for loss in row[: 10 - origin]]
        for origin, row in enumerate(square.tolist())
    ]


def positive_squares(kind):
    return [square for square in squares("clrd2025.csv", kind) if (square > 0).all()]


@pytest.mark.parametrize("kind", ["paid", "incurred"])
@pytest.mark.parametrize("name", ["clrd.csv", "clrd2025.csv"])
def test_every_triangle_gives_numbers_or_a_reason_by_every_method(name, kind):
    assert len(squares(name, kind)) > 770
    for number, square in enumerate(squares(name, kind)):
        triangle = cells(upper(square), origins=years(10), ages=months(10))
        assert_numbers_or_reasons(udfs.LDF_TABLE(triangle))
        assert_numbers_or_reasons(udfs.LDF_MACK(triangle))
        if number % 9 == 0:
            method = METHODS[number % 8]
            assert_numbers_or_reasons(udfs.LDF_OUTLIERS(triangle, method))
            assert_numbers_or_reasons(udfs.LDF_BOOTSTRAP(triangle, method, None, None, None, None, 20))
            assert_numbers_or_reasons(udfs.LDF_BACKTEST(triangle, 1))


@pytest.mark.parametrize("kind", ["paid", "incurred"])
def test_no_zero_is_taken_for_the_future_and_no_loss_for_a_label(kind):
    for square in squares("clrd.csv", kind):
        rows = upper(square)
        for grid in (cells(rows), cells(rows, 0.0, years(10))):
            assert xlrobust.ldf_reserve(grid, [1.0] * 9).latest.tolist() == [row[-1] for row in rows]


@pytest.mark.parametrize(("method", "measured"), [("volume", 0.113), ("huber", 0.080), ("volume-huber", 0.077)])
def test_error_against_the_actual_ultimates(method, measured):
    errors = [
        xlrobust.ldf_reserve(rows := upper(square), xlrobust.ldf_select(rows, method)).ultimate.sum()
        / square[:, -1].sum()
        - 1
        for square in positive_squares("incurred")
    ]
    assert len(errors) == 388
    assert np.abs(errors).mean() == pytest.approx(measured, abs=0.0005)


@pytest.mark.parametrize("kind", ["paid", "incurred"])
def test_the_total_range_holds_about_nine_outcomes_in_ten(kind):
    held = []
    for seed, square in enumerate(positive_squares(kind)):
        total = xlrobust.ldf_bootstrap(upper(square), draws=300, seed=seed).total
        actual = square[:, -1].sum() - np.fliplr(square).trace()
        held.append(total.quantile(0.05) <= actual <= total.quantile(0.95))
    assert 0.85 <= np.mean(held) <= 0.95


def test_the_command_reserves_the_lines_that_started_late(capsys):
    """Each reserve is the volume-weighted chain ladder of the rows from the first with losses on."""
    flags = ["--by", "GRCODE", "--by", "LOB", "--column", "CumPaidLoss", "--method", "volume", "--json"]
    main(["ldf", str(chainladder_data("clrd.csv")), "--origin", "AccidentYear", "--age", "DevelopmentLag", *flags])
    segments, late = json.loads(capsys.readouterr().out)["segments"], 0
    for segment, square in zip(segments, squares("clrd.csv", "paid"), strict=True):
        rows = list(dropwhile(lambda row: not any(row), upper(square)))
        pairs = [np.sum([row[age : age + 2] for row in rows[: -age - 1]], axis=0) for age in range(len(rows) - 1)]
        if 1 < len(rows) < 10 and all(start > 0 for start, _ in pairs):
            factors = [end / start for start, end in pairs]
            assert segment["reserve"] == pytest.approx(
                sum(row[-1] * (np.prod(factors[len(row) - 1 :]) - 1) for row in rows), abs=1e-6
            )
            late += 1
    assert late > 150


def test_no_cumulative_triangle_is_taken_for_increments():
    """Incurred losses with their bulk reserves fall the furthest."""
    for name in ("clrd.csv", "clrd2025.csv"):
        for square in squares(name, "with bulk"):
            if (square[:, 1:] < square[:, :-1] / 2).any():
                assert xlrobust.ldf_ratios(upper(square)).shape[1] > 0
