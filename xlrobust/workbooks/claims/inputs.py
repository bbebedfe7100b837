"""What a claims workbook is filled with."""

from dataclasses import dataclass

from numpy.typing import ArrayLike


@dataclass(frozen=True)
class ClaimsSegment:
    """The claims of one segment, or of the whole file.

    `truncation` and `censoring` are each one number, or one per claim with NaN or None for none.
    A segment with a `problem` could not be read or fitted: the summary shows that reason in place of its results.
    """

    name: str = ""
    claims: ArrayLike = ()
    x0: float | None = None
    truncation: ArrayLike | None = None
    censoring: ArrayLike | None = None
    problem: str | None = None


@dataclass(frozen=True)
class ClaimsSettings:
    """The choices that every segment shares. None means the worksheet function's default.

    `method` is mtm, mwm, mle, kuma or cmtm. `a` and `b` are the shares cut, several for cmtm, or kuma's two shapes.
    A layer is (limit, attachment), with math.inf for no limit.
    """

    family: str = "lognormal"
    method: str = "mtm"
    a: float | tuple[float, ...] | None = None
    b: float | tuple[float, ...] | None = None
    layers: tuple[tuple[float, float], ...] = ()
    confidence: float = 0.95
