"""Huber's estimate of many rows at once."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import xlrobust
from xlrobust.averages.batch import huber_rows
from xlrobust.triangles.rules import RULES


@pytest.mark.parametrize("k", [0, 0.05, 0.7, 1.5, 1e308])
@pytest.mark.parametrize("n", [1, 2, 3, 4, 5, 8, 9, 40])
def test_each_row_equals_huberm(n, k):
    generator = np.random.default_rng(n)
    samples = np.concatenate([generator.standard_cauchy((60, n)), generator.integers(0, 4, (60, n))])
    assert huber_rows(samples, k) == pytest.approx([xlrobust.huberm(row, k) for row in samples], rel=1e-11, abs=1e-12)


def test_a_wild_value_costs_no_digits():
    mild, wild = huber_rows(np.array([[1.0, 1.1, 1.2, 1.3, 9.0], [1.0, 1.1, 1.2, 1.3, 1e300]]), 1.5)
    assert wild == mild


@given(
    st.lists(st.tuples(st.integers(-50, 50), st.integers(1, 30)), min_size=1, max_size=12),
    st.sampled_from([0.1, 0.5, 1.5, 4.0]),
)
def test_weighted_root_against_a_root_finder(points, k):
    values, weights = np.array(points, dtype=float).T
    median = np.median(values)
    scale = np.median(weights * np.abs(values - median)) / 0.6745
    expected = median
    if scale:

        def pull(t):
            return weights @ np.clip(weights * (values - t) / scale, -k, k)

        side = np.sign(pull(median))
        if abs(pull(median)) > 1e-9:
            # The small offset finds the near end of an interval of roots.
            expected = brentq(lambda t: pull(t) - side * 1e-10, -51, 51, xtol=1e-13)
    assert huber_rows(values[None], k, weights[None])[0] == pytest.approx(expected, abs=1e-7)


def test_an_interval_of_roots_gives_its_end_nearest_the_median():
    # The three lower values weigh as much as the fourth, so every t between their reaches solves the equation.
    values, weights = np.array([[0.0, 1.0, 2.0, 100.0]]), np.array([[1.0, 1.0, 1.0, 3.0]])
    assert huber_rows(values, 0.5, weights)[0] == pytest.approx(2 + 0.5 / 0.6745)
    assert huber_rows(-values, 0.5, weights)[0] == pytest.approx(-2 - 0.5 / 0.6745)


@pytest.mark.parametrize("k", [0, 0.3, 1.5, 1e300])
def test_one_age_alone_agrees_with_the_batch(k):
    rule, random = RULES["volume-huber"], np.random.default_rng(5)
    for size in [*range(1, 13), 100] * 15:
        start = random.lognormal(0, 2, size).round(random.integers(3)) + 1
        end = start * random.lognormal(0, 0.5, size).round(random.integers(1, 4))
        assert rule.factor(start, end, k) == pytest.approx(rule.average(start[None], end[None], k)[0], rel=1e-11)
