"""The families by name. A new one is a line here, and a standard if it needs one."""

import re
from collections.abc import Callable
from functools import lru_cache

from xlrobust.errors import CalculationError, InputError
from xlrobust.names import fold, quoted, unknown_name
from xlrobust.severity.models.kinds import Family, Gamma, GeneralizedPareto, LocationScale, Scale
from xlrobust.severity.models.links import EXCESS, IDENTITY, LOG_EXCESS, LOG_LOG_RATIO, LOG_RATIO
from xlrobust.severity.models.parameters import (
    ALPHA,
    EXTREME_VALUE,
    GAMMA,
    GENERALIZED_PARETO,
    LOMAX,
    MU_SIGMA,
    SCALE,
)
from xlrobust.severity.models.standards import (
    Exponential,
    Folded,
    LargestExtreme,
    Logistic,
    Normal,
    SmallestExtreme,
    Student,
)

_CAUCHY = Student(1.0)
_FAMILIES = {
    family.name: family
    for family in (
        LocationScale("lognormal", LOG_EXCESS, MU_SIGMA, Normal()),
        LocationScale("loglogistic", LOG_EXCESS, MU_SIGMA, Logistic()),
        LocationScale("weibull", LOG_EXCESS, EXTREME_VALUE, SmallestExtreme()),
        LocationScale("frechet", LOG_EXCESS, EXTREME_VALUE, LargestExtreme()),
        Gamma("gamma", LOG_EXCESS, GAMMA),
        GeneralizedPareto("lomax", LOG_EXCESS, LOMAX),
        GeneralizedPareto("gpd", LOG_EXCESS, GENERALIZED_PARETO),
        Scale("exponential", EXCESS, SCALE, Exponential()),
        Scale("pareto1", LOG_RATIO, ALPHA, Exponential()),
        Gamma("loggamma", LOG_LOG_RATIO, GAMMA),
        LocationScale("logcauchy", LOG_EXCESS, MU_SIGMA, _CAUCHY),
        LocationScale("normal", IDENTITY, MU_SIGMA, Normal()),
        LocationScale("logistic", IDENTITY, MU_SIGMA, Logistic()),
        LocationScale("cauchy", IDENTITY, MU_SIGMA, _CAUCHY),
        LocationScale("gumbel", IDENTITY, MU_SIGMA, LargestExtreme()),
        Scale("foldednormal", EXCESS, SCALE, Folded(Normal())),
        Scale("foldedcauchy", EXCESS, SCALE, Folded(_CAUCHY)),
        Scale("logfoldednormal", LOG_RATIO, SCALE, Folded(Normal())),
        Scale("logfoldedcauchy", LOG_RATIO, SCALE, Folded(_CAUCHY)),
    )
}
_WITH_DEGREES_OF_FREEDOM: dict[str, Callable[[str, Student], Family]] = {
    "t": lambda name, t: LocationScale(name, IDENTITY, MU_SIGMA, t),
    "logt": lambda name, t: LocationScale(name, LOG_EXCESS, MU_SIGMA, t),
    "foldedt": lambda name, t: Scale(name, EXCESS, SCALE, Folded(t)),
    "logfoldedt": lambda name, t: Scale(name, LOG_RATIO, SCALE, Folded(t)),
}
_OTHER_NAMES = {"inverseweibull": "frechet", "pareto2": "lomax"}
_DEGREES_RANGE = 0.5, 10_000

DEFAULT_FAMILY = "lognormal"
FAMILY_NAMES = (*_FAMILIES, *(f"{stem}(df)" for stem in _WITH_DEGREES_OF_FREEDOM))


def find_family(name: object) -> Family:
    """The family that `name` spells."""
    if not isinstance(name, str):
        raise InputError(f'The family must be a name, such as "lognormal", not {quoted(name)}.')
    return _FAMILIES.get(name) or _spelled(name)


@lru_cache(maxsize=256)
def _spelled(name: str) -> Family:
    stem, bracket, rest = name.partition("(")
    stem = fold(stem)
    if stem in _WITH_DEGREES_OF_FREEDOM:
        degrees = _degrees_of_freedom(stem, rest)
        return _WITH_DEGREES_OF_FREEDOM[stem](f"{stem}({degrees:.15g})", Student(degrees))
    if stem == "pareto":
        raise InputError(
            '"pareto" has two meanings. Write pareto1 for the one-parameter Pareto above a threshold x0, '
            "or lomax (also pareto2) for the two-parameter Pareto that starts at zero."
        )
    family = _FAMILIES.get(_OTHER_NAMES.get(stem, stem))
    if family is None or bracket:
        raise unknown_name(name, FAMILY_NAMES, "family", usual=FAMILY_NAMES[:9])
    return family


def _degrees_of_freedom(stem: str, text: str) -> float:
    # A comma is a decimal comma, unless three digits follow it, when it could group thousands.
    match = re.fullmatch(r"\s*(?:df\s*=\s*)?(-?(?:\d{1,15}(?:\.\d*|,\d\d?|,\d{4,})?|\.\d+))\s*\)\s*", text)
    if not match:
        raise InputError(f"The family {stem} needs its degrees of freedom in brackets. Write, for example, {stem}(4).")
    degrees = float(match[1].replace(",", "."))
    least, most = _DEGREES_RANGE
    if not least <= degrees <= most:
        raise CalculationError(f"The degrees of freedom must be from {least} to {most:,}, not {degrees:g}.")
    return degrees
