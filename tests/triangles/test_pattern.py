"""Factors between whole ages, part-year valuations, and cash flows."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

import xlrobust
from tests.support.cells import assert_error
from tests.triangles.samples import cells
from xlrobust import udfs
from xlrobust.api.frames import as_triangle

FACTORS = [2.2, 1.4, 1.15, 0.98, 1.03, 1.01]
SMALL = [[100.0, 150.0, 165.0], [200.0, 280.0], [300.0]]


def test_whole_ages_are_exact():
    expected = [1.05 * np.prod(FACTORS[age:]) for age in range(7)]
    assert udfs.LDF_INTERPOLATE(FACTORS, [list(range(12, 85, 12))], 1.05) == [pytest.approx(expected, rel=1e-14)]
    assert udfs.LDF_INTERPOLATE(FACTORS, 21, 1.05, 9, 12) == pytest.approx(expected[1])
    assert udfs.LDF_INTERPOLATE(FACTORS, 6, 1.05, 3) == pytest.approx(expected[1])


def test_between_them_it_is_the_monotone_cubic():
    curve = PchipInterpolator(range(0, 85, 12), [0, *(1 / np.prod(FACTORS[age:]) for age in range(7))])
    ages = np.arange(24, 72.0)
    assert xlrobust.ldf_interpolate(FACTORS, ages) == pytest.approx(1 / curve(ages))


def test_under_the_first_age():
    # Accidents fall evenly and each develops in a straight line, so the origin stands at t^2, and at 3 after two years.
    assert udfs.LDF_INTERPOLATE([3.0], [3, 6, 9]) == [pytest.approx([48, 12, 16 / 3])]
    # The cubic goes on from 1/3 with that curve's slope of 2/3, which is also that of the step.
    assert udfs.LDF_INTERPOLATE([3.0], 18) == pytest.approx(1.5)
    # Losses that are known at once follow the exposure.
    assert udfs.LDF_INTERPOLATE([1.0], 3) == pytest.approx(4)


def test_past_the_last_age_a_halving_pattern_goes_on():
    assert udfs.LDF_INTERPOLATE([1.5, 7 / 6], [48, 60, None], 8 / 7) == [
        [pytest.approx(16 / 15), pytest.approx(32 / 31), ""]
    ]
    assert udfs.LDF_INTERPOLATE(FACTORS, 500) == 1


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((FACTORS, 0), "#NUM!", "above 0"),
        (([1.5, None, 1.1], 20), "#VALUE!", "Factor 2 is blank"),
        (([1.5, -1.0], 20), "#NUM!", "Factor 2"),
        (([1.5, 1.0], 40, 1.1), "#N/A", "tail"),
        ((FACTORS, 18, 1, 24, 12), "#N/A", "earlier"),
    ],
)
def test_what_has_no_factor(arguments, error, words):
    assert_error(udfs.LDF_INTERPOLATE(*arguments), error, words)


def share_developed(age):
    """Of an accident year whose claims are paid with a mean delay of a year and a half."""
    return min(age, 1) - 1.5 * (np.exp(-max(age - 1, 0) / 1.5) - np.exp(-age / 1.5))


def valued_after(share, origins=8):
    rows = [
        [1000 * share_developed(age) for age in [*range(1, count), count - 1 + share]]
        for count in range(origins, 0, -1)
    ]
    return replace(as_triangle(rows), last_share=share)


@pytest.mark.parametrize("share", [0.25, 0.5, 0.75])
def test_a_part_year_is_developed_from_its_true_ages(share):
    triangle = valued_after(share)
    selected = xlrobust.ldf_select(triangle, "volume", last_n=1)
    assert selected[:-1] == pytest.approx([share_developed(age + 1) / share_developed(age) for age in range(1, 7)])
    reserves = xlrobust.ldf_reserve(triangle, selected)
    whole = 1000 * share_developed(8)
    assert reserves.ultimate[:-2] == pytest.approx(whole, rel=0.006)
    assert reserves.ultimate[-2] == pytest.approx(whole, rel=0.04)
    assert reserves.ultimate[-1] == pytest.approx(share * whole, rel=0.1 * (1 - share))
    assert "accidents to date" in " ".join(reserves.notes)


def test_every_function_knows_of_a_part_year():
    triangle = replace(as_triangle([[100, 200, 230], [100, 175], [75]]), last_share=0.75)
    assert xlrobust.ldf_select(triangle, "simple").factors == pytest.approx([2, 1.2])
    assert {row.selection.factors for row in xlrobust.ldf_table(triangle).rows} == {(2, 1.2)}
    assert np.count_nonzero(~np.isnan(xlrobust.ldf_ratios(triangle))) == 1
    cdf = xlrobust.ldf_interpolate([2, 1.2], [33, 21, 9]) * [1, 1, 0.75]
    assert xlrobust.ldf_reserve(triangle, [2, 1.2]).cdf == pytest.approx(cdf)
    assert xlrobust.ldf_bf(triangle, [2, 1.2], [9, 9, 9], 20).reserve == pytest.approx(180 * (1 - 1 / cdf))
    assert xlrobust.ldf_ultimate(triangle).ultimate == pytest.approx([230, 175, 75] * cdf)
    for function in (xlrobust.ldf_mack, xlrobust.ldf_bootstrap):
        with pytest.raises(xlrobust.NotAvailableError, match=r"75% of a period.*ldf_ultimate"):
            function(triangle)
    with pytest.raises(xlrobust.InputError, match="same valuation date"):
        xlrobust.ldf_ultimate(triangle, replace(triangle, last_share=1.0))


def test_the_backtest_leaves_a_part_year_out():
    assert xlrobust.ldf_backtest(valued_after(0.5)).rows[0].absolute_error == pytest.approx(0, abs=1e-12)


def test_an_origin_that_is_not_over_is_pointed_out():
    frame = [[None, 9, 21, 33], *([2001 + place, *row] for place, row in enumerate(SMALL))]
    assert "2003 is not over" in " ".join(xlrobust.ldf_reserve(frame, [1.5, 1.1]).notes)
    assert xlrobust.ldf_reserve(SMALL, [1.5, 1.1]).notes == ()


def test_cash_flow_by_hand():
    assert udfs.LDF_CASHFLOW(cells(SMALL), [1.5, 1.25], 1.5, None, 2) == [
        ["origin", 1, 2, 3, 4, "total"],
        [1, 41.25, 41.25, 0, 0, 82.5],
        [2, 70, 87.5, 87.5, 0, 245],
        [3, 150, 112.5, 140.625, 140.625, 543.75],
        ["total", 261.25, 241.25, 228.125, 140.625, 871.25],
    ]


def test_other_ultimates_follow_the_pattern():
    amounts = xlrobust.ldf_cashflow([*SMALL[:2], [0]], [1.5, 1.25], ultimates=[170, 300, 70]).amounts
    assert amounts == pytest.approx(np.array([[5, 0, 0], [20, 0, 0], [40, 30, 0]]))


def test_a_pattern_that_nets_to_nothing_does_not_blow_up():
    assert xlrobust.ldf_cashflow(SMALL, [1.25, 0.8], ultimates=[165, 224, 310]).amounts[2] == pytest.approx(
        [80, -70, 0]
    )


def test_overdue_development_falls_in_the_first_period():
    rows = [[100, 150, 165, 170], [100, None, None], [100, 160], [100]]
    assert xlrobust.ldf_cashflow(rows, [1.5, 1.2, 1.1]).amounts[1] == pytest.approx([98, 0, 0, 0])


@pytest.mark.parametrize("tail_periods", [1, 3])
def test_part_year_periods_start_on_the_valuation_date(tail_periods):
    triangle = valued_after(0.5)
    selected = xlrobust.ldf_select(triangle, "volume")
    flow = xlrobust.ldf_cashflow(triangle, selected, 1.02, tail_periods=tail_periods)
    assert flow.amounts.sum(axis=1) == pytest.approx(xlrobust.ldf_reserve(triangle, selected, 1.02).reserve)
    assert flow.amounts[-3, 0] == pytest.approx(1000 * (share_developed(3.5) - share_developed(2.5)), rel=0.02)
