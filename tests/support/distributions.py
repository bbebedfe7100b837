"""One member of every family, built from scipy.stats alone, as the independent reference."""

from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import xlrobust


class Member(NamedTuple):
    """A claim is `to_claim(value)` for a value from the scipy distribution `base`."""

    family: str
    params: dict
    base: Any
    to_claim: Any = np.asarray
    x0: float | None = None

    @property
    def model(self):
        return xlrobust.severity_model(self.family, x0=self.x0, **self.params)

    def quantile(self, u):
        return self.to_claim(self.base.ppf(u))

    def draw(self, seed, size):
        return self.quantile(np.random.default_rng(seed).random(size))

    def ideal_sample(self, n):
        return self.quantile((np.arange(n) + 0.5) / n)


def above_two(value):
    return 2 * np.exp(value)


MU_SIGMA = {"mu": 1.5, "sigma": 0.7}
NARROW = {"mu": 1.5, "sigma": 0.001}
SHAPE_SCALE = {"shape": 2.5, "scale": 3.0}
MEMBERS = [
    Member("normal", MU_SIGMA, stats.norm(1.5, 0.7)),
    Member("logistic", MU_SIGMA, stats.logistic(1.5, 0.7)),
    Member("cauchy", MU_SIGMA, stats.cauchy(1.5, 0.7)),
    Member("gumbel", MU_SIGMA, stats.gumbel_r(1.5, 0.7)),
    Member("t(5)", MU_SIGMA, stats.t(5, 1.5, 0.7)),
    Member("lognormal", MU_SIGMA, stats.norm(1.5, 0.7), np.exp),
    Member("loglogistic", MU_SIGMA, stats.logistic(1.5, 0.7), np.exp),
    Member("logcauchy", NARROW, stats.cauchy(1.5, 0.001), lambda y: np.exp(np.clip(y, -600, 600))),
    Member("logt(5)", MU_SIGMA, stats.t(5, 1.5, 0.7), lambda y: np.exp(y) + 4, x0=4),
    Member("weibull", {"shape": 0.8, "scale": 3.0}, stats.weibull_min(0.8, 0, 3)),
    Member("frechet", SHAPE_SCALE, stats.invweibull(2.5, 1, 3), x0=1),
    Member("gamma", SHAPE_SCALE, stats.gamma(2.5, 0, 3)),
    Member("lomax", {"shape": 1.5, "scale": 3.0}, stats.lomax(1.5, 0, 3)),
    Member("gpd", {"shape": 0.3, "scale": 3.0}, stats.genpareto(0.3, 10, 3), x0=10),
    Member("loggamma", {"shape": 2.5, "scale": 0.3}, stats.gamma(2.5, 0, 0.3), above_two, x0=2),
    Member("exponential", {"scale": 3.0}, stats.expon(1, 3), x0=1),
    Member("foldednormal", {"scale": 3.0}, stats.halfnorm(0, 3)),
    Member("foldedcauchy", {"scale": 3.0}, stats.halfcauchy(0, 3)),
    Member("foldedt(5)", {"scale": 3.0}, stats.f(1, 5), lambda f: 3 * np.sqrt(f)),
    Member("logfoldednormal", {"scale": 0.7}, stats.halfnorm(0, 0.7), above_two, x0=2),
    Member("logfoldedcauchy", {"scale": 0.001}, stats.halfcauchy(0, 0.001), lambda y: above_two(np.minimum(y, 600)), 2),
    Member("logfoldedt(5)", {"scale": 0.7}, stats.f(1, 5), lambda f: above_two(0.7 * np.sqrt(f)), x0=2),
    Member("pareto1", {"alpha": 1.8}, stats.pareto(1.8, 0, 2), x0=2),
]
BY_FAMILY = {member.family: member for member in MEMBERS}
WITHOUT_LOWEST_VALUE = ("normal", "logistic", "cauchy", "gumbel", "t(5)")
POSITIVE = [member for member in MEMBERS if member.family not in WITHOUT_LOWEST_VALUE]
FITTERS = {"mle": xlrobust.mle_fit, "mtm": xlrobust.mtm_fit, "mwm": xlrobust.mwm_fit}


def family_of(member):
    return member.family
