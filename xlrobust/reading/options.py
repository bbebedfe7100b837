"""What a user can say about a file to settle what the file itself leaves open."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlrobust.errors import InputError
from xlrobust.names import quoted
from xlrobust.number_text import DecimalMark
from xlrobust.reading.grid import Grid, column_number

_ROW_RANGE = re.compile(r"(\d{1,9})(-(\d{1,9})?)?")
_CELL_RANGE = re.compile(r"([A-Z]{1,3})?(\d{1,9})?:([A-Z]{1,3})?(\d{1,9})?")
_LAST_ROW = 10**9


@dataclass(frozen=True)
class RowRanges:
    """Row numbers, as a spreadsheet shows them."""

    spans: tuple[tuple[int, int], ...] = ()

    @classmethod
    def parse(cls, text: str) -> "RowRanges":
        """Read "5,9-12,40-", where the last runs to the end of the file."""
        spans = []
        for part in text.replace(" ", "").split(","):
            match = _ROW_RANGE.fullmatch(part)
            span = (int(match[1]), int(match[3] or (_LAST_ROW if match[2] else match[1]))) if match else (0, 0)
            if not 0 < span[0] <= span[1]:
                raise InputError(f"{quoted(part)} is no row or range of rows. Write them like 5,9-12,40-.")
            spans.append(span)
        return cls(tuple(spans))

    def holds(self, rows: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Which of `rows` are among these."""
        held = np.zeros(len(rows), dtype=np.bool_)
        for first, last in self.spans:
            held |= (first <= rows) & (rows <= last)
        return held


@dataclass(frozen=True)
class CellRange:
    """A rectangle of a sheet: `rows` count from 1, and `columns` from 0."""

    text: str
    rows: range
    columns: range

    @classmethod
    def parse(cls, text: str) -> "CellRange":
        """Read "B4:M15", "B:M" or "4:15". In "B4:M" the rows run to the end."""
        match = _CELL_RANGE.fullmatch(plain := text.replace("$", "").replace(" ", "").upper())
        if match is None or not (match[1] or match[2]) or bool(match[1]) != bool(match[3]):
            raise InputError(f"{quoted(text)} is no range of cells. Write it like B4:M15, without the sheet.")
        top, bottom = sorted([int(match[2] or 1), int(match[4] or _LAST_ROW)])
        left, right = sorted([column_number(match[1] or "A"), column_number(match[3] or "ZZZ")])
        return cls(plain, range(top, bottom + 1), range(left, right + 1))

    def cut(self, grid: Grid) -> Grid:
        """The part of `grid` inside the range."""
        grid = grid.only((grid.rows >= self.rows.start) & (grid.rows < self.rows.stop))
        inside = (grid.columns >= self.columns.start) & (grid.columns < self.columns.stop)
        return grid if inside.all() else grid.only_columns(inside & (grid.cells != "").any(axis=0))


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the flag of the same name. None leaves the matter to the reader; `header` 0 means there is none."""

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: DecimalMark | None = None
    header: int | None = None
    skip: RowRanges = RowRanges()
    keep: RowRanges = RowRanges()
    column: str | None = None
    by: tuple[str, ...] = ()
    range: CellRange | None = None
    count: str | None = None
