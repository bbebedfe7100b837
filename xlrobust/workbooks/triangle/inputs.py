"""What a triangle workbook is filled with."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.inputs import Floats


class Kind(NamedTuple):
    """What a triangle holds: the `name` of its range, and the `word` for it, which is empty if nobody has said."""

    name: str
    word: str

    def titled(self, subject: str) -> str:
        """Such as "Paid factors", or just "Factors"."""
        return f"{self.word} {subject}" if self.word else subject[0].upper() + subject[1:]


PAID, INCURRED, UNSTATED = Kind("paid", "Paid"), Kind("incurred", "Incurred"), Kind("triangle", "")


@dataclass(frozen=True)
class TriangleSegment:
    """The cumulative losses of one segment, or of the whole file: a row per origin, oldest first, and NaN for gaps.

    `losses` is one triangle of unknown kind. In its place give `paid`, `incurred` or both, on the same origins and
    ages. `premium` has a value per origin. `struck` lists the factors to leave out, by row and column from 0.
    `last_share` is the part of a period that the last diagonal covers, up to the date `valuation`.

    A segment with a `problem` could not be read or developed: the summary shows that reason in place of its results.
    `notes` warn of what was found in these losses, and stand among the doubts.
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
    valuation: str = ""

    @property
    def triangles(self) -> dict[Kind, Floats]:
        """The triangles that are given."""
        offered = {UNSTATED: self.losses, PAID: self.paid, INCURRED: self.incurred}
        return {kind: np.asarray(values, dtype=float) for kind, values in offered.items() if np.size(values)}

    @property
    def labels(self) -> tuple[list[str | float], list[str | float]]:
        """The origins and the ages, numbered from 1 where none are given."""
        height, width = next(iter(self.triangles.values())).shape
        return [*(self.origins or range(1, height + 1))], [*(self.ages or range(1, width + 1))]

    @property
    def corner(self) -> str:
        """The text that tells a worksheet function how the file was read."""
        return f"cumulative, valued {self.valuation}" if self.last_share < 1 else "cumulative"


@dataclass(frozen=True)
class TriangleSettings:
    """The choices that every segment shares. `last_n` None or 0 means all. `tail` is a factor or a curve."""

    method: str = "huber"
    last_n: int | None = None
    k: float = 1.5
    tail: float | str = 1.0
    confidence: float = 0.9
