import math
import statistics
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import xlrobust
from tests.support.cells import assert_error, column
from tests.support.reference import expected_rows
from xlrobust import udfs
from xlrobust.published import umbrella

FACTORS = [[row[age + 1] / row[age] for row in umbrella.INCURRED if len(row) > age + 1] for age in range(11)]
samples = st.lists(st.integers(-2000, 2000).map(lambda value: value / 8), min_size=1, max_size=25)
ks = st.floats(0.01, 5)


def reserve(select):
    factors = [select(column(values)) for values in FACTORS]
    return sum(row[-1] * (math.prod(factors[len(row) - 1 :]) - 1) for row in umbrella.INCURRED)


def jeng_k(probability):
    return NormalDist().inv_cdf((1 + probability) / 2)


@pytest.mark.parametrize(("probability", "printed"), umbrella.PRINTED_HUBER_RESERVES.items())
def test_jeng_table_7_huber_reserves(probability, printed):
    k = jeng_k(probability)
    exact = next(row["reserve"] for row in expected_rows("triangles.csv") if row["k"] == round(k, 9))
    computed = reserve(lambda cells: udfs.HUBERM(cells, k))
    assert computed == pytest.approx(exact, abs=0.005)
    # Jeng prints the exact 25,798.49 as 25,799.
    assert round(computed) == (25798 if printed == 25799 else printed)


@pytest.mark.parametrize(
    ("select", "printed"),
    [(lambda cells: udfs.HUBERM(cells, 0), 22017), (udfs.AXHL, 25502), (lambda cells: udfs.AXHL(cells, 0), 33349)],
)
def test_jeng_table_7_other_reserves(select, printed):
    assert reserve(select) == pytest.approx(printed, abs=0.5)


@pytest.mark.parametrize(
    ("probability", "high", "low"),
    [
        (0.05, 5, 5), (0.10, 5, 4), (0.20, 4, 4), (0.30, 4, 4), (0.40, 4, 2), (0.50, 4, 2),
        (0.60, 4, 2), (0.70, 3, 1), (0.80, 3, 0), (0.90, 3, 0), (0.95, 3, 0), (0.99, 1, 0),
    ],
)  # fmt: skip
def test_jeng_table_8_outliers(probability, high, low):
    flags = udfs.HUBER_OUTLIERS(column(sorted(FACTORS[0])), jeng_k(probability))
    assert flags == column([-1] * low + [0] * (11 - low - high) + [1] * high)


@given(samples, ks)
def test_solves_hubers_equation_nearest_the_median(values, k):
    x = np.array(values)
    median = np.median(x)
    reach = k * np.median(abs(x - median)) / 0.6745

    def balance(t):
        return np.clip(x - t, -reach, reach).sum()

    root = median if abs(balance(median)) < 1e-9 else brentq(balance, x.min(), x.max(), xtol=1e-12)
    assert xlrobust.huberm(values, k) == pytest.approx(root, abs=1e-8)


@given(samples, ks, st.sampled_from([1e-9, -3.0, 1e12]), st.integers(-100, 100), st.randoms())
def test_follows_shift_and_scale_and_ignores_order(values, k, scale, shift, random):
    moved = [(value + shift) * scale for value in values]
    random.shuffle(moved)
    assert udfs.HUBERM(moved, k) / scale - shift == pytest.approx(udfs.HUBERM(values, k), abs=1e-9)
    assert udfs.MADN(moved) / abs(scale) == pytest.approx(udfs.MADN(values), abs=1e-9)
    assert udfs.AXHL(moved) / scale - shift == pytest.approx(udfs.AXHL(values), abs=1e-9)


@pytest.mark.parametrize("wild", [1e3, 1e15, 1.7e308])
def test_a_wilder_outlier_changes_nothing(wild):
    tame = sorted(FACTORS[0])
    assert udfs.HUBERM([*tame[:-1], wild]) == udfs.HUBERM(tame)
    assert udfs.AXHL([*tame[:-1], wild]) == udfs.AXHL(tame)


@pytest.mark.parametrize(
    ("values", "k", "expected"),
    [
        ([1.0, 1.0, 1.0, 1.0, 7.0], 1.5, 1.0),
        ([4.25], 1.5, 4.25),
        ([1.0, 2.0], 1.5, 1.5),
        ([1.0, 2.0], 0.1, 1.5),
        ([1.0, None, "", 2.0, 6.0], 100, 3.0),
        ([0.0, 1.0, 9.0, 30.0], 0.2, 5.0),
        ([1.0, 2.0, 6.0], 1e308, 3.0),
    ],
)
def test_small_and_degenerate_samples(values, k, expected):
    assert udfs.HUBERM(values, k) == pytest.approx(expected)


def test_a_residual_of_exactly_k_is_left_alone():
    assert udfs.HUBER_OUTLIERS([0.9, 1.0, 1.1, 1.2, 1.3], 2 * 0.6745) == [[0, 0, 0, 0, 0]]


def test_outliers_keep_the_shape_of_the_data():
    assert udfs.HUBER_OUTLIERS([["head", 1.0], [1.1, None], [1.2, 9.0]]) == [["", 0], [0, ""], [0, 1]]


@given(samples, ks)
def test_implied_k_is_the_first_k_that_gives_the_selection(values, k):
    selected = xlrobust.huberm(values, k)
    implied = xlrobust.huber_implied_k(values, selected)
    assert implied <= k + 1e-6
    assert xlrobust.huberm(values, implied) == pytest.approx(selected, abs=1e-8)
    sides = {xlrobust.huberm(values, implied * share) > selected for share in np.linspace(0, 0.99, 20)}
    assert len(sides) == 1


def test_implied_k_of_the_median_and_the_mean():
    factors = FACTORS[0]
    mean = statistics.fmean(factors)
    assert udfs.HUBER_IMPLIED_K(factors, statistics.median(factors)) == 0
    assert udfs.HUBER_IMPLIED_K(factors, mean) == pytest.approx((max(factors) - mean) / udfs.MADN(factors))


def test_an_unreachable_selection_gets_the_reachable_range():
    assert_error(udfs.HUBER_IMPLIED_K(FACTORS[0], 3), "#N/A", "1.74664 to 2.51658")
    assert_error(udfs.HUBER_IMPLIED_K([1, 1, 1, 5], 2), "#N/A", "MADN is 0")


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [((), 3), ((2, 0), 107 / 3), ((0, 1), 2.5), ((2,), 3), ((3, 2), 22), ((None, 2), 2.5)],
)
def test_axhl_drops_what_it_is_told(arguments, expected):
    assert udfs.AXHL([100, 1, 3, 2, 4], *arguments) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "arguments", "error", "words"),
    [
        ("HUBERM", ([1, 2], -1), "#NUM!", "k must be 0 or more"),
        ("HUBERM", ([1, 2], "big"), "#VALUE!", "k must be a number"),
        ("HUBERM", ([1, 2], True), "#VALUE!", "not TRUE"),
        ("HUBERM", ([1, 2], [1, 2]), "#VALUE!", "one cell"),
        ("HUBERM", ([1, 2], 1, 1), "#VALUE!", "HUBERM(data, [k])"),
        ("HUBERM", ([-1.7e308, 1.7e308],), "#NUM!", "too large"),
        ("HUBERM", (), "#VALUE!", "data is missing"),
        ("MADN", (["a", None],), "#NUM!", "no numbers"),
        ("AXHL", ([1, 2, 3], 0.2), "#NUM!", "whole number"),
        ("AXHL", ([1, 2, 3], 1, -1), "#NUM!", "high must be"),
        ("HUBER_IMPLIED_K", ([1, 2, 3],), "#VALUE!", "selected is missing"),
    ],
)
def test_impossible_arguments(name, arguments, error, words):
    assert_error(getattr(udfs, name)(*arguments), error, words)


@pytest.mark.parametrize("k", [0.01, 0.6745, 1.5, 1e300])
@pytest.mark.parametrize("kind", ["skewed", "tied", "two clusters"])
def test_a_long_array_solves_the_equation_and_is_left_as_it_was(kind, k):
    random = np.random.default_rng(8)
    values = {
        "skewed": random.lognormal(0, 3, 2001),
        "tied": random.poisson(3, 2000).astype(float),
        "two clusters": np.append(random.normal(size=1000), random.normal(50, 9, 1000)),
    }[kind]
    before, median = values.copy(), np.median(values)
    scale = np.median(np.abs(values - median)) / 0.6745

    estimate = xlrobust.huberm(values, k)

    pulls = np.clip((values - estimate) / scale, -k, k)
    assert abs(pulls.sum()) < 1e-11 * np.abs(pulls).sum()
    assert xlrobust.madn(values) == pytest.approx(scale, rel=1e-14)
    assert (xlrobust.huber_outliers(values, k) != 0).tolist() == (np.abs(values - estimate) > k * scale).tolist()
    assert (values == before).all()
