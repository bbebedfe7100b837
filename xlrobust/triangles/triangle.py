"""A cumulative loss triangle, once its labels and its valuation diagonal are known."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from xlrobust.inputs import Floats

# A number, a label, or None for a blank.
Entry: TypeAlias = float | str | None
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]


@dataclass(frozen=True)
class Placement:
    """Where a triangle stands in the range that held it, by row and column numbers from 0.

    The frame is that range less its labels. What the frame has beyond the origins and ages is spare.
    """

    frame_rows: tuple[int, ...]
    frame_columns: tuple[int, ...]
    origin_rows: tuple[int, ...]
    age_columns: tuple[int, ...]
    header_row: int | None
    origin_column: int | None
    total_row: int | None

    @property
    def origin_slots(self) -> list[int]:
        """The position of each origin among the frame's rows."""
        slots = {row: slot for slot, row in enumerate(self.frame_rows)}
        return [slots[row] for row in self.origin_rows]

    @property
    def factor_slots(self) -> slice:
        """The positions of the age-to-age factors in a row of results, which is one shorter than the frame."""
        first = self.frame_columns.index(self.age_columns[0])
        return slice(first, first + len(self.age_columns) - 1)


@dataclass(frozen=True, eq=False)
class Triangle:
    """`losses` has a row per origin, in the user's order, and a column per age. NaN marks a gap or the future.

    `horizons` gives the column at which the valuation diagonal crosses each row. It lies past the last column for an
    origin that is older than the last age.
    """

    losses: Floats
    origins: tuple[Hashable, ...]
    ages: tuple[Hashable, ...]
    horizons: Floats
    placement: Placement

    @cached_property
    def steps(self) -> tuple[str, ...]:
        """The name of each age-to-age factor, such as "12-24"."""
        return tuple(f"{start}-{end}" for start, end in pairwise(map(label_text, self.ages)))

    @cached_property
    def oldest_first(self) -> Indices:
        """The rows, from the oldest origin to the newest."""
        rows = np.arange(len(self.origins))
        return rows[::-1] if self.horizons[0] < self.horizons[-1] else rows

    @cached_property
    def diagonals(self) -> Indices:
        """The diagonal on which each factor ends, by origin and step, numbered from the earliest."""
        times = np.arange(1, len(self.ages)) - self.horizons[:, None]
        return np.unique(times.round(6), return_inverse=True)[1].reshape(times.shape)

    @cached_property
    def latest_columns(self) -> Indices:
        """The column of each origin's last known value."""
        from_right: Indices = np.isnan(self.losses[:, ::-1]).argmin(axis=1)
        return len(self.ages) - 1 - from_right

    @cached_property
    def latest(self) -> Floats:
        """Each origin's last known value."""
        return frozen(self.losses[np.arange(len(self.origins)), self.latest_columns])

    @property
    def ratios(self) -> Floats:
        """The age-to-age factors. A pair that does not start above zero has none."""
        start, end = self.losses[:, :-1], self.losses[:, 1:]
        ratios: Floats = end / np.where(start > 0, start, np.nan)
        return ratios


def label_text(label: object) -> str:
    """A label as it reads in a heading or a message: 12.0 is "12"."""
    return f"{label:.12g}" if isinstance(label, float) else str(label)


def frozen(values: Floats) -> Floats:
    """`values`, made read-only."""
    values.flags.writeable = False
    return values
