"""The record of how a file was read: what was taken, what was skipped, and what was assumed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from xlrobust.number_text import DecimalMark

_LISTED = 8


@dataclass
class Account:
    """Filled in by each step of reading. `columns` maps a role to a heading, and `skipped` a reason to its rows."""

    file: str
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: DecimalMark | None = None
    layout: str | None = None
    header_row: int | None = None
    columns: dict[str, str] = field(default_factory=dict)
    unused_columns: list[str] = field(default_factory=list)
    skipped: dict[str, list[int]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def skip(self, reason: str, rows: Iterable[int]) -> None:
        """Record that `rows` were left out."""
        if numbers := [int(row) for row in rows]:
            self.skipped[reason] = sorted([*self.skipped.get(reason, ()), *numbers])

    def note(self, text: str) -> None:
        """Record something that the user should know, once."""
        if text not in self.notes:
            self.notes.append(text)

    def note_hidden(self, rows: Sequence[int]) -> None:
        """Record that `rows` were read although the sheet does not show them."""
        if rows:
            self.note(f"Hidden or filtered rows were read like the others: {rows_text(rows)}. --skip leaves rows out.")


def listed(items: Sequence[str]) -> str:
    """The first few of `items`, for a message."""
    more = f" and {len(items) - _LISTED:,} more" if len(items) > _LISTED else ""
    return ", ".join(items[:_LISTED]) + more


def rows_text(rows: Iterable[int]) -> str:
    """Ascending row numbers, for a message.

    >>> rows_text([5]), rows_text([1, 2, 3, 9])
    ('row 5', 'rows 1-3, 9')
    """
    spans: list[list[int]] = []
    for row in rows:
        if spans and spans[-1][1] == row - 1:
            spans[-1][1] = row
        else:
            spans.append([row, row])
    texts = [f"{first}-{last}" if last > first else str(first) for first, last in spans]
    return f"row {texts[0]}" if len(texts) == 1 and texts[0].isdigit() else f"rows {listed(texts)}"
