"""Fisher's information, which sets the precision of maximum likelihood and so the yardstick for efficiency."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlrobust.inputs import Floats
from xlrobust.severity import quadrature
from xlrobust.severity.derivatives import slopes
from xlrobust.severity.models.kinds import Coordinates, Family
from xlrobust.severity.models.shapes import LogOfGeneralizedPareto


class Exposure(NamedTuple):
    """How deductibles and limits thin the claims out, along the model's probability scale.

    Up to probability `edges[i]`, the claims at risk are `levels[i]` times what complete data would have. Nothing is
    seen of the top share `unknown`.
    """

    unknown: float = 0.0
    edges: tuple[float, ...] = (1.0,)
    levels: tuple[float, ...] = (1.0,)

    def at(self, u: Floats) -> Floats:
        """The level at each probability."""
        return np.asarray(self.levels)[np.searchsorted(self.edges[:-1], u)]


COMPLETE = Exposure()


def information(family: Family, origin: Coordinates, bound: float, exposure: Exposure = COMPLETE) -> Floats | None:
    """The information in one claim, at a family's `origin`; None where it is infinite.

    It is the mean square of the log hazard's derivative. That form holds under truncation and censoring, which only
    change the claims at risk.
    """
    if bound == -math.inf and exposure == COMPLETE:
        return _complete_information(family, origin)
    return _information(family, origin, bound, exposure)


@lru_cache(maxsize=64)
def _complete_information(family: Family, origin: Coordinates) -> Floats | None:
    return _information(family, origin, -math.inf, COMPLETE)


def _information(family: Family, origin: Coordinates, bound: float, exposure: Exposure) -> Floats | None:
    law = family.law(origin, bound)
    # Near a finite upper end the hazard's derivative grows without bound.
    growth = max(-law.tail_powers[1], 0.0)
    if not exposure.unknown and not quadrature.converges(1 - 2 * growth):
        return None
    top = -quadrature.logit(exposure.unknown) if exposure.unknown else quadrature.reach(1 - 2 * growth)
    u, s, du = quadrature.logit_grid([-quadrature.reach(1.0), top])
    if isinstance(law.standard, LogOfGeneralizedPareto):
        scores = law.standard.log_hazard_slopes(*law.before_truncation(u, s))
    else:
        y = law.quantile(u, s)
        scores = slopes(lambda near: (nearby := family.law(near)).log_pdf(y) - nearby.log_sf(y), origin)
    return np.asarray((scores * du * exposure.at(u)) @ scores.T)


def efficiency(covariance: Floats | None, information: Floats | None) -> float:
    """The share of the claims with which maximum likelihood would be as precise, by generalized variance."""
    if covariance is None or information is None:
        return 0.0
    excess = float(np.linalg.det(covariance @ information))
    return min(excess ** (-1 / len(covariance)), 1.0) if excess > 0 else 0.0
