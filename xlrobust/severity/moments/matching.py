"""Find the member of a family whose weighted moments equal the claims'."""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numpy as np

from xlrobust.errors import CalculationError
from xlrobust.inputs import Floats
from xlrobust.severity.models.kinds import Coordinates, Family, Shaped
from xlrobust.severity.models.law import Law
from xlrobust.severity.models.standards import Standard
from xlrobust.severity.moments.equations import Equations
from xlrobust.severity.moments.population import missing_moment, model_moments
from xlrobust.severity.moments.shares import ranges_text
from xlrobust.severity.moments.weightings import Kumaraswamy


class OutsideFamilyError(CalculationError):
    """The solution lies beyond the family's edge, as a light tail does for the Lomax."""


def matched(family: Family, equations: Equations, moments: Floats, bound: float) -> Coordinates:
    """The coordinates that give `moments`, for claims above `bound`."""
    found: Coordinates | None
    if isinstance(family, Shaped):
        found = _shaped_at_once(family, equations, moments, bound) or _shaped(family, equations, moments, bound)
    elif bound == -math.inf:
        return tuple(closed_form(family, equations, moments).tolist())
    else:
        standard = family.law((0.0,) * family.size).standard
        require_moments(family, equations, Law(standard, bound=1.0))
        solve = _truncated_scale if family.size == 1 else _truncated_location_scale
        found = solve(standard, equations, moments, bound, _highest_bound(family, standard))
    if found is None:
        raise family.no_solution(truncated=bound > -math.inf)
    _check_member(family, found)
    require_moments(family, equations, family.law(found, bound))
    return found


def _check_member(family: Family, coordinates: Coordinates) -> None:
    try:
        family.check(coordinates)
    except CalculationError as error:
        raise OutsideFamilyError(str(error)) from None


def require_moments(family: Family, equations: Equations, law: Law) -> None:
    """Refuse a weighting under which the model's moments are infinite."""
    if side := missing_moment(equations, law):
        shares = side.replace("low", "a").replace("high", "b")
        if isinstance(equations.weightings[0], Kumaraswamy):
            cause, remedy = "this much weight on", f"Raise shape_{shares.replace('and ', 'and shape_')}"
        else:
            cause, remedy = "nothing cut at", f"Raise {shares} to cut at least one claim"
        raise CalculationError(
            f"The {family.name} model's moments do not exist, or barely, with {cause} the {side} end. {remedy}."
        )


def closed_form(family: Family, equations: Equations, moments: Floats) -> Floats:
    """The coordinates, a row for each, of a family with no shape and no truncation. Columns may be many samples."""
    constants = _constants(family, equations)
    if family.size == 1:
        return np.log(moments.T / constants).T
    spread = np.sqrt(moments[1] / constants[1])
    return np.array([moments[0] - spread * constants[0], np.log(spread)])


@lru_cache(maxsize=4096)
def _constants(family: Family, equations: Equations) -> Floats:
    law = family.law((0.0,) * family.size)
    require_moments(family, equations, law)
    return model_moments(equations, law)


# With truncation, the unknown is z: the place of the bound on the standard's scale. The higher it stands, the closer
# the claims crowd above it.


def _truncated_location_scale(
    standard: Standard, equations: Equations, moments: Floats, bound: float, highest: float
) -> Coordinates | None:
    clearance = (moments[0] - bound) / math.sqrt(moments[1])

    def surplus(z: float) -> float:
        mean, variance = model_moments(equations, Law(standard, bound=z))
        return float((mean - z) / np.sqrt(variance) - clearance)

    z = _falling_root(surplus, min(-clearance, highest), -math.inf, highest)
    if z is None:
        return None
    mean, variance = model_moments(equations, Law(standard, bound=z))
    spread = math.sqrt(moments[1] / variance)
    return moments[0] - spread * mean, math.log(spread)


def _truncated_scale(
    standard: Standard, equations: Equations, moments: Floats, bound: float, highest: float
) -> Coordinates | None:
    clearance = math.log(moments[0]) - math.log(bound)

    def surplus(log_z: float) -> float:
        return math.log(model_moments(equations, Law(standard, bound=math.exp(log_z)))[0]) - log_z - clearance

    log_z = _falling_root(surplus, -clearance, -math.inf, min(math.log(highest), 25.0))
    return None if log_z is None else (math.log(bound) - log_z,)


def _shaped_at_once(family: Shaped, equations: Equations, moments: Floats, bound: float) -> Coordinates | None:
    """Seek z and the form together. That takes a tenth of the steps of `_shaped`, but a failure proves nothing."""
    if bound == -math.inf or equations.may_have_several_roots:
        return None
    from scipy.optimize import root

    level, form_target = equations.level_and_form(moments)
    least, most = family.form_range

    @cache
    def misses(z: float, form: float) -> tuple[float, float]:
        if not least <= form <= most:
            raise FloatingPointError
        law = Law(family.standard_of(form), bound=z)
        model_level, model_form = equations.level_and_form(model_moments(equations, law))
        if not math.isfinite(model_level + model_form):
            raise FloatingPointError
        gaps = model_level - z - (level - bound), model_form - form_target
        # Rounding would otherwise keep the solver going.
        return gaps if max(map(abs, gaps)) > 1e-12 else (0.0, 0.0)

    def misses_at(point: Floats) -> Floats:
        return np.array(misses(*point.tolist()))

    options: Any = {"xtol": 1e-12, "maxfev": 30, "factor": 1}  # scipy-stubs misspells maxfev
    try:
        z, form = root(misses_at, [bound - level, 0.25], options=options).x.tolist()
        is_root = max(map(abs, misses(z, form))) < 1e-11 and z <= _highest_bound(family, family.standard_of(form))
    except FloatingPointError:
        return None
    return (bound - z, form) if is_root else None


def _shaped(family: Shaped, equations: Equations, moments: Floats, bound: float) -> Coordinates | None:
    level, form_target = equations.level_and_form(moments)
    last_z = bound - level

    def member(form: float) -> tuple[float | None, float]:
        """The level that matches at this form, or None, and by how much the other moment then misses."""
        nonlocal last_z
        standard = family.standard_of(form)

        def at(z: float) -> tuple[float, float]:
            return equations.level_and_form(model_moments(equations, Law(standard, bound=z)))

        z: float | None = -math.inf
        if bound > -math.inf:
            highest = _highest_bound(family, standard)
            z = _falling_root(lambda z: at(z)[0] - z - (level - bound), min(last_z, highest), -math.inf, highest)
        if z is None:  # carry on along the edge, which keeps the miss continuous for the outer search
            return None, at(highest)[1] - form_target
        last_z = z
        model_level, model_form = at(z)
        return level - model_level, model_form - form_target

    start, onward, ends = 0.0, 0.1, family.form_range
    if equations.may_have_several_roots:
        start, onward = ends = _only_crossing(lambda form: member(form)[1], family)
    direction = math.copysign(1.0, member(start)[1] - member(onward)[1])
    form = _falling_root(lambda form: direction * member(form)[1], start, *ends)
    if form is None:
        if bound == -math.inf and direction * member(0.0)[1] < 0:
            _check_member(family, (0.0, family.form_range[0]))
        return None
    matching_level, miss = member(form)
    return (matching_level, form) if matching_level is not None and abs(miss) < 1e-7 else None


def _only_crossing(miss: Callable[[float], float], family: Shaped) -> tuple[float, float]:
    """Two forms with the one root between them."""
    least, most = map(math.asinh, family.form_range)
    forms = np.sinh(np.linspace(least, most, 80))
    signs = np.sign([miss(form) for form in forms])
    crossings = np.flatnonzero(signs[:-1] * signs[1:] <= 0)
    if len(crossings) != 1:
        example = ranges_text([(0.05, 0.5), (0.5, 0.05)])
        raise CalculationError(
            f"One range lies inside the other, and {'more than one' if len(crossings) else 'no'} {family.name} model "
            f"has both means. Use a low and a high range, such as {example}."
        )
    return forms[crossings[0]], forms[crossings[0] + 1]


def _highest_bound(family: Family, standard: Standard) -> float:
    return float(standard.quantile(np.asarray(1 - family.least_share_above), np.asarray(family.least_share_above)))


def _falling_root(function: Callable[[float], float], start: float, low: float, high: float) -> float | None:
    """The root of a falling function, found by walking out from `start`; None if there is none from low to high."""
    from scipy.optimize import brentq

    known = lru_cache(maxsize=None)(function)
    here = start
    step = math.copysign(0.25, known(here))
    for _ in range(80):
        there = min(max(here + step, low), high)
        if not math.isfinite(known(here) + known(there)):
            return None
        if known(here) * known(there) <= 0:
            return float(brentq(known, here, there, xtol=1e-13, disp=False))
        if there == here:
            return None
        here, step = there, 2 * step
    return None
