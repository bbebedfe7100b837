"""Calls of the five main functions on the published data, with the reference results, for every host to repeat."""

import pytest

from tests.support.reference import expected_rows
from xlrobust.published.hurricanes import DAMAGES
from xlrobust.published.umbrella import INCURRED

CLAIMS = list(DAMAGES)
FACTORS = [row[1] / row[0] for row in INCURRED if len(row) > 1]
ONE_CLAIM = 1 / 30


def hurricane(estimator):
    """The reference row of a lognormal fit to the hurricanes."""
    wanted = ("lognormal", estimator, "original")
    (row,) = (r for r in expected_rows("hurricane.csv") if (r["family"], r["estimator"], r["data"]) == wanted)
    return row


def first_factor(method):
    """The reference selection from FACTORS."""
    wanted = ("blumsohn_laufer", method, 0)
    rows = (r for r in expected_rows("triangles.csv") if (r["triangle"], r["method"], r["last_n"]) == wanted)
    return pytest.approx(float(next(r for r in rows if r["k"] in (None, 1.5))["factors"].split()[0]), abs=1e-6)


def assert_fit(block, estimator):
    """`block` is the 15 by 2 fit block of that estimator."""
    assert [len(row) for row in block] == [2] * 15
    values, row = dict(map(tuple, block)), hurricane(estimator)
    assert values["family"] == "lognormal"
    for label in ("mu", "sigma", "se_mu", "se_sigma"):
        assert values[label] == pytest.approx(row[label], abs=1e-4)


def assert_premium(interval, estimator):
    """`interval` is the premium of 20 xs 5 with its 95% bounds."""
    row = hurricane(estimator)
    assert list(interval) == pytest.approx([row["premium"], row["lower95"], row["upper95"]], abs=1e-4)


def assert_five_functions(call):
    """`call(name, *cells)` gives the reference results. It returns one row as a flat list, as CallUDF does."""
    claims, factors = [[claim] for claim in CLAIMS], [[factor] for factor in FACTORS]
    assert call("HUBERM", factors, None) == first_factor("huber")
    assert call("AXHL", factors, None, None) == first_factor("axhl")
    for name, estimator in (("MTM_FIT", "T2"), ("MWM_FIT", "W2")):
        fit = call(name, claims, "lognormal", ONE_CLAIM, ONE_CLAIM, None, None, None)
        assert_fit(fit, estimator)
        assert_premium(call("LAYER_PREMIUM", fit, 20.0, 5.0, 0.95), estimator)
