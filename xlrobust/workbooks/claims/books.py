"""Build the claims starter, and the workbook for a user's file."""

from collections.abc import Sequence

import numpy as np

from xlrobust.limits import MAX_WORKBOOK_CLAIMS, check_limit
from xlrobust.published import hurricanes, indemnity
from xlrobust.workbooks.claims import example
from xlrobust.workbooks.claims.data import Room
from xlrobust.workbooks.claims.inputs import ClaimsSegment, ClaimsSettings
from xlrobust.workbooks.claims.segment import summary_columns, write_segment
from xlrobust.workbooks.writing.as_written import AsWritten
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Book
from xlrobust.workbooks.writing.front import write_instructions
from xlrobust.workbooks.writing.segments import Part, SummaryRow, write_segments
from xlrobust.workbooks.writing.xlsx import to_bytes

STARTER_CLAIMS = 5_000
# Ordering the claims in cells takes time that grows with the square of their number.
_MOST_WORKED_CLAIMS = 10_000
_MOST_WORKED_TAIL_CLAIMS = 100_000
_MOST_WORKED_SEGMENTS = 12
_SPARE_ROWS = 20
_TITLE = "The price of layers, from claim sizes"
_SHOWS = (
    "This workbook prices layers with a tail model: the claims themselves up to a threshold, and a generalized Pareto "
    "above it. Beside that price stand the burning cost and one family fitted to all claims. Enter the layers on the "
    "Price sheet. The Tail and Family sheets hold each model's choices."
)
_SOURCES = (
    f"Trimmed moments (mtm, cmtm): {hurricanes.MTM_PAPER}. Winsorized moments (mwm): {hurricanes.MWM_PAPER}. "
    f"Kumaraswamy weights (kuma): {indemnity.PAPER}."
)


def filled_workbook(segments: Sequence[ClaimsSegment], settings: ClaimsSettings, notes: Sequence[str]) -> bytes:
    """The .xlsx file for a user's claims."""
    count = sum(np.size(segment.claims) for segment in segments if segment.problem is None)
    check_limit(count, MAX_WORKBOOK_CLAIMS, "claims for one workbook", "Use --json, or split the file.")
    few = len(segments) <= _MOST_WORKED_SEGMENTS
    works_family, works_tail = few and count <= _MOST_WORKED_CLAIMS, few and count <= _MOST_WORKED_TAIL_CLAIMS
    left_out = (
        f"The family's worked steps are left out of a workbook with over {_MOST_WORKED_CLAIMS:,} claims, the tail's "
        f"with over {_MOST_WORKED_TAIL_CLAIMS:,}, and both with over {_MOST_WORKED_SEGMENTS} segments. Those results "
        "need the add-in to recalculate. The sheet As written holds them as plain values."
    )
    book = Book(_TITLE)
    audit = Audit(book, _SHOWS, *([] if works_family else [left_out]), for_signing=True)

    def write(part: Part, segment: ClaimsSegment) -> SummaryRow:
        room = Room(np.size(segment.claims) + _SPARE_ROWS, works_family, works_tail)
        return write_segment(part, audit, segment, settings, room)

    copy = AsWritten(book, write_segments(book, audit, segments, summary_columns(settings), write))
    audit.finish([_SOURCES], notes, printed=False)
    copy.fill()
    return to_bytes(book)


def starter_book() -> Book:
    """The starter itself, with an example and room for many claims."""
    book = Book(_TITLE)
    audit = Audit(
        book,
        f"Clear the example on the Claims sheet, and paste your own claims: up to {STARTER_CLAIMS:,} of them. "
        "Everything else follows. For more, or for many segments, run: xlrobust fit FILE -o OUT.xlsx",
        _SHOWS,
        for_signing=True,
    )
    room = Room(STARTER_CLAIMS, for_any_terms=True)
    filled = example.SEGMENT, example.SETTINGS, room, example.HEADING, example.leftovers
    write_instructions(
        write_segment(Part(book), audit, *filled).front,
        f"On the Claims sheet, clear the example and paste up to {STARTER_CLAIMS:,} claims. Add any deductible, limit, "
        "years and trend there.",
        "On this page, fill in the shaded cells: the heading, the layers, their annual terms and the claims a year.",
        "Read the doubts. The Tail sheet shows what other thresholds give.",
        "Print this page and sign it.",
    )
    audit.finish([_SOURCES, example.SOURCE], printed=False)
    return book
