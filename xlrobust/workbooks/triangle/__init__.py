"""The triangle starter, filled with any triangles."""

from collections.abc import Sequence

import numpy as np

from xlrobust.limits import MAX_WORKBOOK_TRIANGLE_CELLS, check_limit
from xlrobust.published import umbrella
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle import exhibit
from xlrobust.workbooks.triangle.inputs import TriangleSegment, TriangleSettings
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Book
from xlrobust.workbooks.writing.segments import Outcome, Part, write_segments
from xlrobust.workbooks.writing.xlsx import to_bytes

__all__ = ["TriangleSegment", "TriangleSettings", "starter_book", "triangle_workbook"]

STARTER_SIDE = 40
_AGES_PRINTED = 20
_SPARE = 2
# Small, so that pasting over it leaves none of it behind.
_EXAMPLE_SIDE = 6
_TITLE = "Development factors and reserves"
_SHOWS = (
    "This workbook averages a triangle's age-to-age factors by eight methods, colours the factors that the chosen "
    "method treats as outliers, and develops each origin to ultimate. Choose the method on the Reserve sheet. "
    "Override a factor on the Factors sheet, or strike one out on the Exclude sheet."
)
_METHOD_SOURCE = f"Huber's selection: {umbrella.PRINTED_SOURCE}. volume-huber is xlrobust's own weighted form of it."


def triangle_workbook(
    segments: Sequence[TriangleSegment], settings: TriangleSettings | None = None, notes: Sequence[str] = ()
) -> bytes:
    """An .xlsx file. Several segments, or one with a name, add a summary. `notes` say what was read and skipped."""
    settings = settings or TriangleSettings()
    cells = sum(np.size(segment.losses) for segment in segments if segment.problem is None)
    check_limit(cells, MAX_WORKBOOK_TRIANGLE_CELLS, "triangle cells for one workbook", "Use --json, or split the file.")
    book = Book(_TITLE)
    audit = Audit(book, _SHOWS)

    def write(part: Part, segment: TriangleSegment) -> Outcome:
        origins, ages = np.shape(segment.losses)
        return exhibit.write_segment(part, audit, segment, settings, (origins + _SPARE, ages + _SPARE))

    write_segments(book, audit, segments, exhibit.SUMMARY_COLUMNS, write)
    audit.finish([_METHOD_SOURCE], notes, printed=False)
    return to_bytes(book)


def starter_book() -> Book:
    """The starter itself, with an example and room for a large triangle."""
    book = Book(_TITLE)
    audit = Audit(
        book,
        f"Paste your own triangle over the example on the Triangle sheet: up to {STARTER_SIDE} origins by "
        f"{STARTER_SIDE} ages. Everything else follows. For a larger one, or many, run: xlrobust ldf FILE -o OUT.xlsx",
        _SHOWS,
        f"The print areas hold {_AGES_PRINTED} ages. Widen them to print more.",
    )
    rows = umbrella.INCURRED[-_EXAMPLE_SIDE:]
    first = umbrella.FIRST_ORIGIN + len(umbrella.INCURRED) - _EXAMPLE_SIDE
    example = TriangleSegment(
        losses=[[*row, *[np.nan] * (_EXAMPLE_SIDE - len(row))] for row in rows],
        origins=range(first, first + _EXAMPLE_SIDE),
        ages=range(1, _EXAMPLE_SIDE + 1),
    )
    exhibit.write_segment(Part(book), audit, example, TriangleSettings(), (STARTER_SIDE, STARTER_SIDE))
    for sheet in book.sheets:
        if len(sheet.widths) > STARTER_SIDE:
            sheet.printed_to = Area(sheet.name, sheet.next_row - 1, _AGES_PRINTED)
    audit.finish([_METHOD_SOURCE, f"The example: the latest six years of {umbrella.DATA_SOURCE}."], printed=False)
    return book
