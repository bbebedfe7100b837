"""Fit every sample of a batch at once, for complete data from a family with no shape."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from xlrobust.inputs import Floats
from xlrobust.severity.information import information
from xlrobust.severity.likelihood.newton import maximise
from xlrobust.severity.likelihood.surfaces import Observations, likelihood_of
from xlrobust.severity.models.kinds import Family
from xlrobust.severity.moments.combined import combination, components
from xlrobust.severity.moments.equations import Equations
from xlrobust.severity.moments.matching import closed_form, require_moments
from xlrobust.severity.moments.precision import precision
from xlrobust.severity.moments.sample import ordered_moments
from xlrobust.severity.moments.shares import Shares
from xlrobust.severity.moments.weightings import claims_cut

# Well above the curvature at which `mle_fit` refuses a likelihood as flat, so that it decides every close case.
_CLEAR_CURVATURE = 1e-3


class Solver(NamedTuple):
    """`solve` takes ordered, linked samples to coordinates: a column for each, not finite where it is in doubt.

    `covariance` is n times that of the coordinates at the family's origin, or None if that is infinite.
    """

    solve: Callable[[Floats], Floats]
    covariance: Floats | None


def likelihood_solver(family: Family) -> Solver:
    """Maximum likelihood."""

    def solve(linked: Floats) -> Floats:
        likelihood = likelihood_of(family, Observations(linked))
        working, hessian, found = maximise(likelihood.surface, likelihood.start())
        clear = found.copy()
        clear[found] = np.linalg.eigvalsh(-hessian[found])[:, 0] > _CLEAR_CURVATURE
        return np.where(clear & np.isfinite(linked[:, 0]), np.array(likelihood.coordinates(*working.T)), np.nan)

    expected = information(family, (0.0,) * family.size, -math.inf)
    return Solver(solve, None if expected is None else np.asarray(np.linalg.inv(expected)))


def moment_solver(family: Family, equations: Equations) -> Solver:
    """Trimmed, winsorized or Kumaraswamy-weighted moments."""
    origin = (0.0,) * family.size
    require_moments(family, equations, family.law(origin))
    covariance = precision(family, equations, origin, -math.inf).covariance
    return Solver(lambda linked: _matched(family, equations, linked), covariance)


def combined_solver(family: Family, pairs: Sequence[Shares]) -> Solver:
    """The combination of several trimmed moments."""
    equations, _ = components(family, pairs)
    weights, covariance = combination(family, equations)
    parameters = family.parameters

    def solve(linked: Floats) -> Floats:
        (estimates,) = parameters.from_coordinates(_matched(family, equations, linked))
        return np.array(parameters.to_coordinates(weights @ estimates))

    return Solver(solve, covariance)


def _matched(family: Family, equations: Equations, linked: Floats) -> Floats:
    n = linked.shape[1]
    low, high = (claims_cut(n, share) for share in equations.cuts)
    return closed_form(family, equations, ordered_moments(equations, linked[:, low : n - high], n, low))
