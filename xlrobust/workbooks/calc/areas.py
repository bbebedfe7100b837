"""A rectangle of cells, and the ways in which a formula can refer to it."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name


class Corner(NamedTuple):
    """One end of a reference, counted from 0. What is not fixed moves when the formula is filled."""

    row: int
    column: int
    row_fixed: bool = True
    column_fixed: bool = True

    def moved(self, down: int, across: int) -> "Corner":
        """This corner in a copy of the formula that stands `down` and `across` from the first."""
        row, column, row_fixed, column_fixed = self
        return Corner(row if row_fixed else row + down, column if column_fixed else column + across, *self[2:])

    def __str__(self) -> str:
        return f"{'$' * self.column_fixed}{xl_col_to_name(self.column)}{'$' * self.row_fixed}{self.row + 1}"


def sheet_prefix(sheet: str) -> str:
    """What stands before a reference to another sheet."""
    return "'" + sheet.replace("'", "''") + "'!"


class Area(NamedTuple):
    """A rectangle of cells, counted from 0. In an f-string it is a reference for a formula that may be filled.

    >>> area = Area("Data", top=1, left=1, height=3, width=2)
    >>> print(f"{area} {area:cell} {area:row} {area:column} {area:onward}".replace("'Data'!", ""))
    $B$2:$C$4 B2 $B2:$C2 B$2:B$4 B2:$C2
    """

    sheet: str
    top: int
    left: int
    height: int = 1
    width: int = 1
    name: str = ""

    @property
    def bottom(self) -> int:
        """The last row."""
        return self.top + self.height - 1

    @property
    def right(self) -> int:
        """The last column."""
        return self.left + self.width - 1

    def rows(self, start: int, count: int = 1) -> "Area":
        """`count` rows of this width, from `start` rows below the top. They may lie outside the area."""
        return Area(self.sheet, self.top + start, self.left, count, self.width)

    def columns(self, start: int, count: int = 1) -> "Area":
        """`count` columns of this height, from `start` columns right of the first. They may lie outside the area."""
        return Area(self.sheet, self.top, self.left + start, self.height, count)

    def cell(self, down: int = 0, across: int = 0) -> "Area":
        """One cell, counted from the top left."""
        return Area(self.sheet, self.top + down, self.left + across)

    def through(self, other: "Area") -> "Area":
        """From this area's top left to the bottom right of `other`."""
        return Area(self.sheet, self.top, self.left, other.bottom - self.top + 1, other.right - self.left + 1)

    def positions(self) -> Iterator[tuple[int, int]]:
        """The row and column of each cell, row after row."""
        return product(range(self.top, self.bottom + 1), range(self.left, self.right + 1))

    def __format__(self, spec: str) -> str:
        if not spec and self.name:
            return self.name
        top, left, bottom, right = self.top, self.left, self.bottom, self.right
        corners = {
            "": (Corner(top, left), Corner(bottom, right)),
            "cell": (Corner(top, left, False, False),),
            "row": (Corner(top, left, False, True), Corner(top, right, False, True)),
            "column": (Corner(top, left, True, False), Corner(bottom, left, True, False)),
            "onward": (Corner(top, left, False, False), Corner(top, right, False, True)),
        }[spec]
        return sheet_prefix(self.sheet) + ":".join(dict.fromkeys(map(str, corners)))
