"""Combined trimmed moments."""

import numpy as np
import pytest

import xlrobust
from tests.support.distributions import BY_FAMILY

PARETO = BY_FAMILY["pareto1"]


def weights_in(fit):
    return [float(weight) for weight in fit.note.partition("Weights: ")[2].rstrip(".").split(", ")]


def test_one_component_is_mtm():
    claims = PARETO.draw(1, 100)
    combined, plain = (
        xlrobust.cmtm_fit(claims, "pareto1", 0.1, 0.2, 2),
        xlrobust.mtm_fit(claims, "pareto1", 0.1, 0.2, 2),
    )
    assert (combined.params, combined.se) == (pytest.approx(plain.params), pytest.approx(plain.se))


def test_the_estimate_is_the_noted_average_of_its_components():
    claims, shares = PARETO.draw(1, 100), [0.05, 0.1, 0.3]
    fit = xlrobust.cmtm_fit(claims, "pareto1", shares, shares, 2)
    parts = [xlrobust.mtm_fit(claims, "pareto1", share, x0=2).params["alpha"] for share in shares]
    assert sum(weights_in(fit)) == pytest.approx(1, abs=1e-3)
    assert fit.params["alpha"] == pytest.approx(np.dot(weights_in(fit), parts), rel=1e-3)
    assert (fit.a, fit.b) == (0.05, 0.05)


@pytest.mark.parametrize(
    ("a", "b"), [([0.1, 0.1, 0.2, 0.2], [0.1, 0.3, 0.1, 0.3]), ([0.1, 0.2, 0.3, 0.101], [0.1, 0.2, 0.3, 0.109])]
)
def test_a_component_that_follows_from_the_others_gets_no_weight(a, b):
    claims = PARETO.draw(1, 100)
    fit = xlrobust.cmtm_fit(claims, "pareto1", a, b, 2)
    assert weights_in(fit)[3] == 0
    assert fit.params == xlrobust.cmtm_fit(claims, "pareto1", a[:3], b[:3], 2).params


def test_standard_errors_match_simulation():
    fits = [xlrobust.cmtm_fit(claims, "pareto1", 0.25, [0.25, 0.3], 2) for claims in PARETO.draw(3, (400, 500))]
    assert np.std([fit.params["alpha"] for fit in fits]) == pytest.approx(fits[0].se["alpha"], rel=0.12)


def test_a_negative_estimate_is_an_error():
    with pytest.raises(xlrobust.CalculationError, match="not above zero"):
        xlrobust.cmtm_fit([*[1.001] * 8, 1000, 1000], "pareto1", [0.1, 0.2], [0.1, 0.2], 1)
