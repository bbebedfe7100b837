"""What the claims and the triangle workbooks share when they hold several segments of a file."""

from collections.abc import Sequence
from typing import NamedTuple

from xlrobust.limits import MAX_WORKBOOK_SEGMENTS, check_limit
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Book, Sheet
from xlrobust.workbooks.writing.layout import Table
from xlrobust.workbooks.writing.styles import Style

_LONGEST_LABEL = 60


class Part(NamedTuple):
    """One segment's part of a workbook. Its `number` is 0 where it is the whole of it."""

    book: Book
    number: int = 0
    label: str = ""

    @property
    def suffix(self) -> str:
        """What sets this segment's names apart."""
        return f"_{self.number}" if self.number else ""

    def name(self, area: Area, name: str) -> Area:
        """Define a name for this segment."""
        return self.book.name(area, name + self.suffix)

    def add_sheet(self, name: str, purpose: str, widths: Sequence[float], *, landscape: bool = False) -> Sheet:
        """Add one of this segment's sheets."""
        named = f"{self.number} {name} - {self.label}" if self.number else name
        return self.book.add_sheet(named, purpose, widths, landscape=landscape)

    def titled(self, title: str) -> str:
        """`title`, with the segment's label."""
        label = " ".join(self.label.split())
        label = label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 3] + "..."
        return f"{title}: {label}" if label else title


class Outcome(NamedTuple):
    """A segment's first sheet, and a formula for each column of the summary."""

    front: Sheet
    figures: Sequence[str]


class Summary:
    """The sheet with a row per segment. Make it before the segments' sheets, and `fill` it after them."""

    def __init__(self, book: Book, labels: Sequence[str], columns: Sequence[tuple[str, Style]]) -> None:
        check_limit(len(labels), MAX_WORKBOOK_SEGMENTS, "segments for one workbook", "Use --json, or split the file.")
        self.parts = [Part(book, number, label) for number, label in enumerate(labels, start=1)]
        self._columns = columns
        widths = (5, 28, *[14] * len(columns), 8, 50)
        self._sheet = book.add_sheet("Summary", "The result of each segment.", widths, landscape=True)

    def fill(self, audit: Audit, outcomes: Sequence[Outcome | str]) -> None:
        """Write each segment's outcome, or the reason why it has none."""
        sheet = self._sheet
        sheet.title(
            "Summary by segment", "A segment's sheets start with its number. Its inputs are on the first of them."
        )
        audit.banner(sheet)
        table = Table(sheet, len(outcomes))
        numbers = table.constants("No.", [part.number for part in self.parts])
        labels = table.constants("Segment", [part.label for part in self.parts], styles.LEFT | {"text_wrap": True})
        columns = [table.reserve(heading, style=style) for heading, style in self._columns]
        has_result, problems = (
            table.reserve("Result", style=styles.CHECK),
            table.reserve("Why not", style=styles.INDENTED),
        )
        sheet.frozen = numbers.cell()
        for row, outcome in enumerate(outcomes):
            sheet.make_room(labels.cell(row), self.parts[row].label)
            if isinstance(outcome, str):
                sheet.put(has_result.cell(row), [False])
                sheet.paragraph(outcome, styles.INDENTED | {"font_color": styles.RED}, problems.cell(row))
                continue
            sheet.links.append((numbers.cell(row), outcome.front))
            sheet.paint(numbers.cell(row), styles.LINK | {"valign": "vcenter"})
            for column, formula in zip(columns, outcome.figures, strict=True):
                sheet.fill(column.cell(row), formula, {})
            figures = columns[0].cell(row).through(columns[-1].cell(row))
            sheet.fill(has_result.cell(row), f"NOT(OR(ISERROR({figures})))", {})
        audit.count(sheet, has_result)
        for column, (_, style) in zip(columns, self._columns, strict=True):
            if style == styles.AMOUNT:
                sheet.amounts(column, f"{column:cell}")
