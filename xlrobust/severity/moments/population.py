"""A model's weighted moments, and the large-sample covariance of the same moments of claims drawn from it."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlrobust.inputs import Floats
from xlrobust.severity import quadrature
from xlrobust.severity.derivatives import slopes
from xlrobust.severity.information import COMPLETE, Exposure
from xlrobust.severity.models.kinds import Coordinates, Family
from xlrobust.severity.models.law import Law
from xlrobust.severity.moments.equations import Equations
from xlrobust.severity.moments.weightings import Weighting


class _End(NamedTuple):
    """One end of the probability scale: the least share cut, and how the weight and the moment behave if that is 0."""

    cut: float
    weight_power: float
    moment_power: float

    @property
    def moment_rate(self) -> float:
        return self.weight_power - max(self.moment_power, 0.0)

    @property
    def variance_rate(self) -> float:
        return 2 * (self.weight_power - self.moment_power) - 1

    def has(self, rate: float) -> bool:
        return self.cut > 0 or quadrature.converges(rate, self.moment_power)

    def logit(self, for_variance: bool) -> float:
        if self.cut:
            return -quadrature.logit(self.cut)
        rate = min(self.moment_rate, self.variance_rate) if for_variance else self.moment_rate
        return quadrature.reach(rate, self.moment_power)


class _WeightedNodes(NamedTuple):
    """The grid's nodes, then those of the point masses, with a row of weights for each weighting."""

    grid: quadrature.Nodes
    u: Floats
    s: Floats
    weights: Floats


def _ends(equations: Equations, law: Law) -> list[_End]:
    return [
        _End(cut, min(weighting.end_powers[side] for weighting in equations.weightings), power)
        for side, (cut, power) in enumerate(zip(equations.cuts, equations.powers(law), strict=True))
    ]


def _nodes(equations: Equations, law: Law, for_variance: bool = False) -> _WeightedNodes:
    a, b = equations.cuts
    if a and b:  # the solvers ask again and again, and with both ends cut the law's tails do not matter
        return _nodes_between(equations.weightings, quadrature.logit(a), -quadrature.logit(b))
    low, high = _ends(equations, law)
    return _nodes_between(equations.weightings, -low.logit(for_variance), high.logit(for_variance))


@lru_cache(maxsize=64)
def _nodes_between(weightings: tuple[Weighting, ...], start: float, stop: float) -> _WeightedNodes:
    cuts = [weighting.cuts for weighting in weightings]
    breaks = [quadrature.logit(a) for a, _ in cuts if a] + [-quadrature.logit(b) for _, b in cuts if b]
    grid = quadrature.logit_grid([start, stop, *breaks], weightings[0].panel)
    atoms = [(row, *atom) for row, weighting in enumerate(weightings) for atom in weighting.atoms]
    size = len(grid.u)
    weights = np.zeros((len(weightings), size + len(atoms)))
    weights[:, :size] = [weighting.density(grid.u, grid.s) * grid.du for weighting in weightings]
    for column, (row, _, _, mass) in enumerate(atoms, start=size):
        weights[row, column] = mass
    u = np.concatenate([grid.u, [atom[1] for atom in atoms]])
    s = np.concatenate([grid.s, [atom[2] for atom in atoms]])
    return _WeightedNodes(grid, u, s, weights)


def missing_moment(equations: Equations, law: Law) -> str | None:
    """The end at which a moment is infinite ("low", "high" or "low and high"), or None."""
    ends = zip(("low", "high"), _ends(equations, law), strict=True)
    return " and ".join(side for side, end in ends if not end.has(end.moment_rate)) or None


def is_borderline(equations: Equations, law: Law) -> bool:
    """Whether the variance is finite, but converges too slowly to calculate."""
    ends = _ends(equations, law)
    return all(end.cut or end.variance_rate > 1e-9 for end in ends) and not all(e.has(e.variance_rate) for e in ends)


def model_moments(equations: Equations, law: Law) -> Floats:
    """The moments that the claims' should equal."""
    nodes = _nodes(equations, law)
    return equations.moments(law.quantile(nodes.u, nodes.s), [row.dot for row in nodes.weights])


def moment_slopes(equations: Equations, family: Family, origin: Coordinates, bound: float) -> Floats:
    """The derivatives of the model's moments: a row for each moment, a column for each coordinate."""
    return slopes(lambda near: model_moments(equations, family.law(near, bound)), origin).T


def moment_covariance(equations: Equations, law: Law, exposure: Exposure = COMPLETE) -> Floats | None:
    """n times the covariance of the claims' moments; None where it is infinite.

    It is the integral of A A' / (1 - u)^2, with A(u) the weighted integral from u on of (1 - v) dh(quantile(v)) and h
    the function averaged (Chernoff, Gastwirth and Johns, 1967).
    """
    ends = _ends(equations, law)
    if not all(end.has(end.variance_rate) for end in ends):
        return None
    grid, u, s, weights = _nodes(equations, law, for_variance=True)
    y = law.quantile(u, s)
    moments = equations.moments(y, [row.dot for row in weights])
    terms = weights * equations.slopes(y, moments) * law.inverse_hazard(u, s)

    size = len(grid.u)
    above = quadrature.sums_above(terms[:, :size]) + terms[:, size:] @ (u[size:, None] > grid.u)
    influence = above * (np.sqrt(grid.du / exposure.at(grid.u)) / grid.s)
    total = terms.sum(axis=1)
    return np.asarray(influence @ influence.T + np.outer(total, total) * _below_cut(ends[0].cut, exposure))


def _below_cut(a: float, exposure: Exposure) -> float:
    """The integral of 1 / ((1 - u)^2 exposure) up to a, where A is constant."""
    edges = np.minimum([0.0, *exposure.edges[:-1], math.inf], a)
    return float(np.sum(np.diff(edges / (1 - edges)) / exposure.levels))
