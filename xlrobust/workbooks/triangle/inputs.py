"""What a triangle workbook is filled with."""

from collections.abc import Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike


@dataclass(frozen=True)
class TriangleSegment:
    """The cumulative losses of one segment, or of the whole file: a row per origin, with NaN where none is known.

    A segment with a `problem` could not be read or developed: the summary shows that reason in place of its results.
    `notes` warn of what was found in these losses, and stand above the reserve.
    """

    name: str = ""
    losses: ArrayLike = ()
    origins: Sequence[str | float] = ()
    ages: Sequence[str | float] = ()
    problem: str | None = None
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class TriangleSettings:
    """The choices that every segment shares. `last_n` None or 0 means all."""

    method: str = "huber"
    last_n: int | None = None
    k: float = 1.5
    tail: float = 1.0
