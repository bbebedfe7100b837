"""Mack's (1993) standard error of the volume-weighted chain-ladder reserve."""

import math
from dataclasses import dataclass

import numpy as np

from xlrobust.averages.huber import DEFAULT_K
from xlrobust.errors import NotAvailableError, remedy
from xlrobust.inputs import Floats
from xlrobust.triangles.part_period import refuse_part_period
from xlrobust.triangles.positions import too_large
from xlrobust.triangles.reserves import Reserves, develop
from xlrobust.triangles.selection import candidate_pairs, plan_averaging, select
from xlrobust.triangles.spread import Residuals, residuals
from xlrobust.triangles.triangle import Triangle, frozen


@dataclass(frozen=True, eq=False)
class MackReserves(Reserves):
    """`Reserves` with the standard error `se` of each origin's reserve, and `total_se` of the total."""

    se: Floats
    total_se: float

    def _totals(self) -> dict[str, float]:
        return super()._totals() | {"se": self.total_se}


def mack_reserves(triangle: Triangle) -> MackReserves:
    """The volume-weighted reserve with Mack's standard errors, and his own rule for the last sigma."""
    refuse_part_period(triangle, "Mack's formula")
    averaging = plan_averaging(triangle, "volume", DEFAULT_K, candidate_pairs(triangle))
    factors = np.array(select(triangle, averaging).factors)
    reserves = develop(triangle, factors, 1.0)

    # Mack's formula as a recursion over the ages, which never divides by a factor or a loss that may be zero.
    projected, errors, total_error = triangle.latest.copy(), np.zeros(len(triangle.origins)), 0.0
    with np.errstate(over="ignore", invalid="ignore"):
        for step, variance in enumerate(_variances(residuals(triangle, factors, averaging.pairs))):
            developing = (triangle.latest_columns <= step) & (triangle.latest != 0)
            if not developing.any():
                continue
            if math.isnan(variance):
                raise NotAvailableError(
                    f"Age {triangle.steps[step][:60]} has one usable pair, and Mack's rule for its sigma needs those "
                    f"of two earlier ages. Include more origins, or use "
                    + remedy(cell="LDF_BOOTSTRAP.", python="ldf_bootstrap.")
                )
            start, _ = averaging.at(step)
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
