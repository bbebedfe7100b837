"""The triangle starter, filled with any triangles."""

from collections.abc import Sequence

from xlrobust.limits import MAX_WORKBOOK_TRIANGLE_CELLS, check_limit
from xlrobust.published import umbrella
from xlrobust.triangles.blend import ROBUST_METHOD
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle import example
from xlrobust.workbooks.triangle.factors import LEADING_WIDTHS
from xlrobust.workbooks.triangle.inputs import TriangleSegment, TriangleSettings
from xlrobust.workbooks.triangle.segment import SUMMARY_COLUMNS, Sheets, add_sheets, write_segment
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.as_written import AsWritten
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Book
from xlrobust.workbooks.writing.front import write_instructions
from xlrobust.workbooks.writing.segments import Part, SummaryRow, write_segments
from xlrobust.workbooks.writing.xlsx import to_bytes

__all__ = ["TriangleSegment", "TriangleSettings", "starter_book", "triangle_workbook"]

STARTER_SIDE = 40
_ORIGINS_PRINTED, _AGES_PRINTED = 25, 15
_SPARE = 2
_TITLE = "Claims reserve from triangles"
_SHOWS = (
    "This workbook averages the age-to-age factors, develops each origin by the chain ladder and, with premium, by "
    "Cape Cod, and blends those indications by the fixed rule of LDF_ULTIMATE. Work through the yellow tabs from left "
    "to right. Every strike-out and override takes a reason, and is listed on the first page."
)
_INSTRUCTIONS = (
    "Paste your triangle on Paid, on Incurred, or on both. Premium is optional. The example then drops out.",
    "Look at the factors. Strike one out, or enter your own, in the lists beside them, with your reason.",
    "Choose a tail on Tail, and override any origin on Ultimates.",
    "Fill in the heading, read the doubts, and print this page.",
    "At the next valuation, start on Roll forward.",
)
_METHOD_SOURCE = f"Huber's selection: {umbrella.PRINTED_SOURCE}. volume-huber is xlrobust's own weighted form of it."


def triangle_workbook(
    segments: Sequence[TriangleSegment], settings: TriangleSettings | None = None, notes: Sequence[str] = ()
) -> bytes:
    """An .xlsx file. Several segments, or one with a name, add a summary. `notes` say what was read and skipped."""
    given = settings or TriangleSettings()
    cells = sum(losses.size for each in segments if each.problem is None for losses in each.triangles.values())
    check_limit(cells, MAX_WORKBOOK_TRIANGLE_CELLS, "triangle cells for one workbook", "Use --json, or split the file.")
    book = Book(_TITLE)
    audit = Audit(book, _SHOWS, for_signing=True)

    def write(part: Part, segment: TriangleSegment) -> SummaryRow:
        origins, ages = (len(labels) + _SPARE for labels in segment.labels)
        sheets = add_sheets(part, list(segment.triangles), ages)
        return write_segment(part, audit, sheets, (segment, given), (origins, ages))

    copy = AsWritten(book, write_segments(book, audit, segments, SUMMARY_COLUMNS, write))
    audit.finish([_METHOD_SOURCE], notes, printed=False)
    copy.fill()
    return to_bytes(book)


def starter_book() -> Book:
    """The starter itself, with an example and room for large triangles."""
    book = Book(_TITLE)
    audit = Audit(
        book,
        f"Paste your own triangle on the sheet Paid, Incurred or both: up to {STARTER_SIDE} origins by {STARTER_SIDE} "
        "ages. Premium is optional. For a larger triangle, or many, run: xlrobust ldf FILE -o OUT.xlsx",
        _SHOWS,
        for_signing=True,
    )
    part = Part(book)
    sheets = add_sheets(part, list(example.SEGMENT.triangles), STARTER_SIDE)
    filling = example.SEGMENT, TriangleSettings(ROBUST_METHOD)
    write_segment(part, audit, sheets, filling, (STARTER_SIDE, STARTER_SIDE), is_example=True)
    write_instructions(sheets.front, *_INSTRUCTIONS)
    _print_less(sheets)
    audit.finish([_METHOD_SOURCE, "The example is made up, with one large claim in 2021."], printed=False)
    return book


def _print_less(sheets: Sheets) -> None:
    """Leave most of the spare room out of the print. The largest triangles would make every page tiny."""
    spare = STARTER_SIDE - _ORIGINS_PRINTED
    last_columns = [
        *((sheet, _AGES_PRINTED) for sheet in sheets.losses.values()),
        *((sheet, len(LEADING_WIDTHS) + _AGES_PRINTED - 2) for sheet in sheets.factors.values()),
        *((sheet, _AGES_PRINTED - 1) for sheet in sheets.steps.values()),
    ]
    for sheet, last_column in last_columns:
        last_row = sheet.printed_to.bottom if sheet.printed_to else sheet.next_row - 1
        sheet.printed_to = Area(sheet.name, last_row - spare, last_column)
        sheet.one_page = True
        note = f"Prints {_ORIGINS_PRINTED} origins by {_AGES_PRINTED} ages. For more, widen the print area."
        sheet.put(Area(sheet.name, 0, last_column), [note], styles.NOTE | styles.RIGHT)
