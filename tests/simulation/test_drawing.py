import numpy as np
import pytest
from scipy import stats

from tests.simulation.support import LOGNORMAL, drawn_claims
from xlrobust import severity_model


@pytest.mark.parametrize(
    ("family", "params", "transform", "expected"),
    [
        ("lognormal", {"mu": 1, "sigma": 2, "x0": 3}, None, stats.lognorm(2, 3, np.e)),
        ("loglogistic", {"mu": 1, "sigma": 0.5}, None, stats.fisk(2, 0, np.e)),
        ("weibull", {"shape": 0.5, "scale": 3}, None, stats.weibull_min(0.5, 0, 3)),
        ("frechet", {"shape": 2, "scale": 3}, None, stats.invweibull(2, 0, 3)),
        ("gamma", {"shape": 0.3, "scale": 3}, None, stats.gamma(0.3, 0, 3)),
        ("lomax", {"shape": 2, "scale": 3}, None, stats.lomax(2, 0, 3)),
        ("gpd", {"shape": -0.3, "scale": 3}, None, stats.genpareto(-0.3, 0, 3)),
        ("exponential", {"scale": 3, "truncation": 5}, None, stats.expon(5, 3)),
        ("pareto1", {"alpha": 0.5, "x0": 2}, None, stats.pareto(0.5, 0, 2)),
        ("loggamma", {"shape": 2, "scale": 0.5, "x0": 1}, np.log, stats.gamma(2, 0, 0.5)),
        ("cauchy", {"mu": -1, "sigma": 2}, None, stats.cauchy(-1, 2)),
        ("gumbel", {"mu": -1, "sigma": 2}, None, stats.gumbel_r(-1, 2)),
        ("logt(4)", {"mu": 1, "sigma": 2}, np.log, stats.t(4, 1, 2)),
        ("foldedcauchy", {"scale": 2}, None, stats.halfcauchy(0, 2)),
        ("logfoldednormal", {"scale": 2, "x0": 1}, np.log, stats.halfnorm(0, 2)),
        ("normal", {"mu": 1, "sigma": 2, "truncation": 3}, None, stats.truncnorm(1, np.inf, 1, 2)),
    ],
)
def test_claims_follow_the_model(family, params, transform, expected):
    claims = drawn_claims(severity_model(family, **params), 100, 200).ravel()
    assert stats.kstest(transform(claims) if transform else claims, expected.cdf).pvalue > 1e-3


def test_contamination_multiplies_its_share_of_the_same_claims():
    model = severity_model("normal", mu=100, sigma=1)
    clean, mixed = drawn_claims(model, 50, 2000), drawn_claims(model, 50, 2000, contamination=0.04, factor=3)
    wild = mixed > 200
    assert np.sort(np.where(wild, mixed / 3, mixed)) == pytest.approx(clean, rel=1e-14)
    assert stats.binomtest(int(wild.sum()), wild.size, 0.04).pvalue > 1e-3
    assert wild.sum(axis=1).var() == pytest.approx(50 * 0.04 * 0.96, rel=0.15)


def test_another_seed_gives_other_claims():
    assert not np.isin(drawn_claims(LOGNORMAL, 10, 10, seed=1), drawn_claims(LOGNORMAL, 10, 10, seed=2)).any()
