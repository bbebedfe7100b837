"""Real triangles, untidy as they are, from the CAS Loss Reserve Database."""

import csv
import math
from functools import cache

import numpy as np
import pytest

import xlrobust
from tests.triangles.samples import METHODS, assert_numbers_or_reasons, cells, chainladder_data, months, years
from xlrobust import udfs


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
                float(paid) if kind == "paid" else float(incurred) - float(bulk)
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
