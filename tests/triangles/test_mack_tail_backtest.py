import math

import pytest

from tests.support.cells import assert_error, column
from tests.triangles.samples import METHODS, UMBRELLA, cells, sample
from xlrobust import udfs


@pytest.mark.parametrize(("name", "printed"), [("raa", 26_909), ("taylor_ashe", 2_447_095)])
def test_mack_total(name, printed):
    triangle = cells(sample(name))
    table = udfs.LDF_MACK(triangle)
    assert round(table[-1][-1]) == printed
    assert table[0][-1] == "se"
    assert [row[:-1] for row in table] == udfs.LDF_RESERVE(triangle, udfs.LDF_SELECT(triangle, "volume"))


def test_mack_on_a_trapezoid_by_hand():
    # f = 1.3, sigma^2 = 100 * 0.3^2 + 300 * 0.1^2 = 12, and the error is sigma^2 * (C + C^2 / 400).
    table = udfs.LDF_MACK([[100.0, 160.0], [300.0, 360.0], [200.0, None]])
    assert [row[-1] for row in table[1:]] == pytest.approx([0, 0, 60, 60])


def test_mack_without_enough_ages_for_the_last_sigma():
    assert_error(udfs.LDF_MACK(cells([[100.0, 150.0, 165.0], [200.0, 280.0], [300.0]])), "#N/A", "Age 2-3")


def test_mack_is_zero_where_every_origin_develops_alike():
    rows = [
        [size * share for share in (0.1, 0.3, 0.7, 0.9)][: 4 - age] for age, size in enumerate((170, 130, 190, 110))
    ]
    assert udfs.LDF_MACK(cells(rows))[-1][-1] == 0


def test_tail_continues_an_exact_curve():
    halving = [1 + 0.5**age for age in range(1, 6)]
    assert udfs.LDF_TAIL(halving) == pytest.approx(math.prod(1 + 0.5**age for age in range(6, 106)))
    squares = [1 + 2 / age**2 for age in range(1, 6)]
    assert udfs.LDF_TAIL(column(squares), "Inverse Power", 3) == pytest.approx((38 / 36) * (51 / 49) * (66 / 64))


def test_tail_keeps_the_position_of_factors_it_cannot_fit():
    assert udfs.LDF_TAIL([1.5, 0.98, 1.125, 1.0, "", ""], None, 1) == pytest.approx(1 + 0.5**5)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ([[1.5, None, 1.1]], "#VALUE!", "Factor 2 is blank"),
        ([[1.5, "#N/A", 1.1]], "#N/A", "column 2"),
        ([[1.5, 1.0, 0.9]], "#NUM!", "at least two"),
        ([[1.1, 1.2, 1.3]], "#NUM!", "do not fall"),
        ([[1.1, 1.1, 1.1]], "#NUM!", "do not fall"),
        ([[1e300, 1e299]], "#NUM!", "too large"),
        ([[None, ""]], "#NUM!", "no numbers"),
        ([[1.5, 1.2], "weibull"], "#VALUE!", "exponential"),
        ([[1.5, 1.2], None, 0], "#NUM!", "periods"),
    ],
)
def test_bad_tails(arguments, error, words):
    assert_error(udfs.LDF_TAIL(*arguments), error, words)


@pytest.mark.parametrize("last_n", [None, 3])
@pytest.mark.parametrize(("rows", "diagonals"), [(UMBRELLA, 3), (UMBRELLA[::2], 4), ([row[:7] for row in UMBRELLA], 1)])
def test_backtest_equals_selecting_on_each_earlier_triangle(rows, diagonals, last_n):
    step = len(rows[-2]) - len(rows[-1])
    lengths = [len(rows[-1]) + step * back for back in range(len(rows))][::-1]
    header, *table = udfs.LDF_BACKTEST(cells(rows), diagonals, last_n, 1.0)
    assert header == ["method", "absolute error", "bias", "cells"]
    for method, row in zip(METHODS, table, strict=True):
        errors, actuals = [], []
        for back in range(1, diagonals + 1):
            known = [losses[: max(length - back, 0)] for losses, length in zip(rows, lengths, strict=True)]
            factors = udfs.LDF_SELECT(cells(known), method, last_n, 1.0)[0]
            for before, losses in zip(known, rows, strict=True):
                if 0 < len(before) < len(losses) and len(before) <= len(factors):
                    actuals.append(losses[len(before)])
                    errors.append(before[-1] * factors[len(before) - 1] - actuals[-1])
        assert row[0] == method
        assert row[1:] == pytest.approx([sum(map(abs, errors)) / sum(actuals), sum(errors) / sum(actuals), len(errors)])


def test_backtest_limits():
    assert udfs.LDF_BACKTEST(cells(UMBRELLA), 1e300)[1][3] == 66 - 11
    assert_error(udfs.LDF_BACKTEST(cells(UMBRELLA), 0), "#NUM!", "diagonals")
    assert_error(udfs.LDF_BACKTEST([[100.0, 150.0], [200.0, None]]), "#N/A", "more origins")


@pytest.mark.parametrize(
    ("first_gap", "second_gap", "last_variance"),
    [(20, 10, 1 / 4), (5, 10, 1 / 4), (0, 10, 0)],
    ids=["falling: it falls again at that rate", "rising: the lesser", "none at first"],
)
def test_macks_rule_for_the_last_sigma(first_gap, second_gap, last_variance):
    # The sigmas squared are first_gap^2 / 100 and second_gap^2 / 100, and the last factor is 1.
    rows = [[100, 200, 300 + second_gap, 300 + second_gap], [100, 200, 300 - second_gap]]
    rows += [[100, 200 + first_gap * 3**0.5], [100]]
    second = 300 - second_gap
    expected = math.sqrt(last_variance * (second + second**2 / (300 + second_gap)))
    assert udfs.LDF_MACK(cells(rows))[2][-1] == pytest.approx(expected)


def test_the_tail_is_fitted_to_the_chosen_factors_only():
    halving = [1 + 0.5**age for age in range(1, 7)]
    expected = math.prod(1 + 0.5**age for age in range(7, 107))
    spoiled = [9.0, *halving[1:-1], 1.00002]
    assert udfs.LDF_TAIL(spoiled, None, None, 2, 5) == pytest.approx(expected)
    assert udfs.LDF_TAIL([*halving[:-1], 1.00002], 0, 0, 0, 5) == pytest.approx(expected)
    assert udfs.LDF_TAIL(spoiled) < 1.001
    assert_error(udfs.LDF_TAIL(halving, None, None, 24, 60), "#NUM!", "positions among the 6")
