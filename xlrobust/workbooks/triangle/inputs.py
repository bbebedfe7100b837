"""What a triangle workbook is filled with."""

from collections.abc import Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike


@dataclass(frozen=True)
class TriangleSegment:
    """The cumulative losses of one segment, or of the whole file: a row per origin, with NaN where none is known.

    `losses` is one triangle of unknown kind. In its place give `paid`, `incurred` or both, on the same origins and
    ages. `premium` has a value per origin. `struck` lists the factors to leave out, by row and column from 0.
    `last_share` is the part of a period that the last diagonal covers.

    A segment with a `problem` could not be read or developed: the summary shows that reason in place of its results.
    `notes` warn of what was found in these losses, and stand above the reserve.
    """

    name: str = ""
    losses: ArrayLike = ()
    origins: Sequence[str | float] = ()
    ages: Sequence[str | float] = ()
    problem: str | None = None
    notes: Sequence[str] = ()
    paid: ArrayLike = ()
    incurred: ArrayLike = ()
    premium: ArrayLike = ()
    struck: Sequence[tuple[int, int]] = ()
    last_share: float = 1.0


@dataclass(frozen=True)
class TriangleSettings:
    """The choices that every segment shares. `last_n` None or 0 means all. `tail` is a factor or a curve."""

    method: str = "huber"
    last_n: int | None = None
    k: float = 1.5
    tail: float | str = 1.0
    confidence: float = 0.9
