"""What a user can say about a file to settle what the file itself leaves open."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlrobust.errors import InputError
from xlrobust.names import quoted
from xlrobust.number_text import DecimalMark

_ROW_RANGE = re.compile(r"(\d{1,9})(-(\d{1,9})?)?")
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
