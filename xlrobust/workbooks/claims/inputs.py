"""What a claims workbook is filled with."""

from dataclasses import dataclass

from numpy.typing import ArrayLike


@dataclass(frozen=True)
class ClaimsSegment:
    """The claims of one segment, or of the whole file.

    `truncation` and `censoring` are each one number, or one per claim with NaN or None for none.
    A segment with a `problem` could not be read or fitted: the summary shows that reason in place of its results.
    `frequency`, the claims expected in a year, takes the place of the settings'. `years` has one for each claim.
    """

    name: str = ""
    claims: ArrayLike = ()
    x0: float | None = None
    truncation: ArrayLike | None = None
    censoring: ArrayLike | None = None
    problem: str | None = None
    frequency: float | None = None
    years: ArrayLike | None = None


@dataclass(frozen=True)
class ClaimsSettings:
    """The choices that every segment shares. None means the worksheet function's default.

    `method` is mtm, mwm, mle, kuma or cmtm. `a` and `b` are the shares cut, several for cmtm, or kuma's two shapes.
    A layer is (limit, attachment), with math.inf for no limit.
    `threshold` to `shape_sd` are TAIL_FIT's arguments, and `frequency` to `reinstatement_rate` are LAYER_ANNUAL's.
    `trend` is the yearly rate that brings each claim from its year to `to_year`.
    """

    family: str = "lognormal"
    method: str = "mtm"
    a: float | tuple[float, ...] | None = None
    b: float | tuple[float, ...] | None = None
    layers: tuple[tuple[float, float], ...] = ()
    confidence: float = 0.95
    threshold: float | None = None
    tail_b: float | None = None
    shape: float | None = None
    shape_sd: float | None = None
    frequency: float | None = None
    variance_ratio: float | None = None
    aggregate_deductible: float | None = None
    aggregate_limit: float | None = None
    reinstatements: float | None = None
    reinstatement_rate: float | None = None
    trend: float | None = None
    to_year: float | None = None
