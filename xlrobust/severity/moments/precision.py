"""The large-sample covariance and efficiency of a weighted-moment estimator."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xlrobust.inputs import Floats
from xlrobust.severity.information import COMPLETE, Exposure, efficiency, information
from xlrobust.severity.models.kinds import Coordinates, Family
from xlrobust.severity.moments.equations import Equations
from xlrobust.severity.moments.population import moment_covariance, moment_slopes


class Precision(NamedTuple):
    """n times the covariance of the coordinates at the family's origin (None if infinite), and the efficiency."""

    covariance: Floats | None
    efficiency: float


def precision(
    family: Family, equations: Equations, origin: Coordinates, bound: float, exposure: Exposure = COMPLETE
) -> Precision:
    """The precision for claims above `bound`, which is on the standard's scale."""
    if bound == -math.inf and exposure == COMPLETE:
        return _complete_precision(family, equations, origin)
    return _precision(family, equations, origin, bound, exposure)


@lru_cache(maxsize=4096)
def _complete_precision(family: Family, equations: Equations, origin: Coordinates) -> Precision:
    return _precision(family, equations, origin, -math.inf, COMPLETE)


def _precision(
    family: Family, equations: Equations, origin: Coordinates, bound: float, exposure: Exposure
) -> Precision:
    of_moments = moment_covariance(equations, family.law(origin, bound), exposure)
    covariance = None if of_moments is None else delta_method(family, equations, origin, bound, of_moments)
    return Precision(covariance, efficiency(covariance, information(family, origin, bound, exposure)))


def delta_method(
    family: Family, equations: Equations, origin: Coordinates, bound: float, of_moments: Floats
) -> Floats | None:
    """The covariance of the coordinates, from that of the moments; None if the moments do not pin them down."""
    try:
        inverse = np.linalg.inv(moment_slopes(equations, family, origin, bound))
    except np.linalg.LinAlgError:
        return None
    covariance = inverse @ of_moments @ inverse.T
    return covariance if np.isfinite(covariance).all() and (np.diag(covariance) > 0).all() else None
