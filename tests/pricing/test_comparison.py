"""The comparison and the stability table are tuples that show themselves as tables."""

import pickle

import pytest

import xlrobust
from xlrobust.published.hurricanes import DAMAGES


@pytest.fixture(scope="module")
def comparison():
    return xlrobust.fit_compare(DAMAGES, limit=20, attachment=5)


def test_a_comparison_is_a_tuple(comparison):
    assert isinstance(comparison, tuple)
    assert comparison == tuple(comparison) == pickle.loads(pickle.dumps(comparison))


def test_a_comparison_prints_a_line_for_each_fit(comparison):
    assert 26 <= len(repr(comparison).splitlines()) <= 27
    assert "ComparedFit" not in repr(comparison)


def test_a_comparison_as_a_frame(comparison):
    frame, fit = comparison.to_frame(), xlrobust.mtm_fit(DAMAGES)
    assert frame.loc[("lognormal", "mtm"), "value 2"] == fit.params["sigma"]
    assert frame.loc[("lognormal", "mtm"), "premium"] == xlrobust.layer_premium(fit, 20, 5)
    assert "needs x0" in frame.loc[("pareto1", "mle"), "note"]


def test_stability_as_a_frame_with_a_row_that_has_no_fit():
    rows = xlrobust.fit_stability(DAMAGES, "logcauchy")
    frame = rows.to_frame()
    assert isinstance(rows, tuple)
    assert list(frame) == ["mu", "sigma", "distance", "efficiency", "note"]
    assert frame["mu"].isna().tolist() == [row.fit is None for row in rows]
    assert frame.loc[0.1, "mu"] == xlrobust.mtm_fit(DAMAGES, "logcauchy", b=0.1).params["mu"]
