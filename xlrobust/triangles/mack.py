"""Mack's (1993) standard error of the volume-weighted chain-ladder reserve."""

import math
from dataclasses import dataclass

import numpy as np

from xlrobust.averages.huber import DEFAULT_K
from xlrobust.errors import NotAvailableError
from xlrobust.inputs import Floats
from xlrobust.triangles.reserves import Reserves, develop, too_large
from xlrobust.triangles.selection import candidate_pairs, make_recipe, select
from xlrobust.triangles.spread import Residuals, residuals
from xlrobust.triangles.triangle import Triangle, frozen


@dataclass(frozen=True, eq=False)
class MackReserves(Reserves):
    """`Reserves` with the standard error `se` of each origin's reserve, and `total_se` of the total."""

    se: Floats
    total_se: float


def mack_reserves(triangle: Triangle) -> MackReserves:
    """The volume-weighted reserve with Mack's standard errors, and his own rule for the last sigma."""
    recipe = make_recipe(triangle, "volume", DEFAULT_K, candidate_pairs(triangle))
    factors = np.array(select(triangle, recipe).factors)
    reserves = develop(triangle, factors, 1.0)

    # Mack's formula as a recursion over the ages, which never divides by a factor or a loss that may be zero.
    projected, errors, total_error = triangle.latest.copy(), np.zeros(len(triangle.origins)), 0.0
    with np.errstate(over="ignore", invalid="ignore"):
        for step, variance in enumerate(_variances(residuals(triangle, factors, recipe.pairs))):
            developing = (triangle.latest_columns <= step) & (triangle.latest != 0)
            if not developing.any():
                continue
            if math.isnan(variance):
                raise NotAvailableError(
                    f"Age {triangle.steps[step][:60]} has one usable pair, and Mack's rule for its sigma needs those "
                    "of two earlier ages. Include more origins, or use LDF_BOOTSTRAP."
                )
            start, _ = recipe.losses(triangle, step)
            factor_variance = variance * np.abs(start).sum() / start.sum() ** 2
            losses = projected[developing]
            process = variance * np.abs(losses)
            errors[developing] = errors[developing] * factors[step] ** 2 + process + factor_variance * losses**2
            total_error = total_error * factors[step] ** 2 + process.sum() + factor_variance * losses.sum() ** 2
            projected[developing] *= factors[step]
    if not math.isfinite(total_error + errors.max()):
        raise too_large()
    return MackReserves(**vars(reserves), se=frozen(np.sqrt(errors)), total_se=math.sqrt(total_error))


def _variances(found: Residuals) -> list[float]:
    """Each step's sigma squared. With one pair it continues the fall of the two before it; NaN if it cannot."""
    variances: list[float] = []
    known: list[float] = []
    for count, squares in zip(found.counts.tolist(), found.squares.tolist(), strict=True):
        variance = math.nan
        if count > 1:
            variance = squares / (count - 1)
        elif len(known) > 1:
            earlier, later = known[-2:]
            variance = min(earlier, later, later / earlier * later) if earlier else 0.0
        variances.append(variance)
        if not math.isnan(variance):
            known.append(variance)
    return variances
