"""The claims starter, filled with any claims."""

from collections.abc import Sequence

import numpy as np

from xlrobust.limits import MAX_WORKBOOK_CLAIMS, check_limit
from xlrobust.published import hurricanes, indemnity
from xlrobust.workbooks.claims import exhibit
from xlrobust.workbooks.claims.data import Room
from xlrobust.workbooks.claims.inputs import ClaimsSegment, ClaimsSettings
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Book
from xlrobust.workbooks.writing.segments import Outcome, Part, write_segments
from xlrobust.workbooks.writing.xlsx import to_bytes

__all__ = ["ClaimsSegment", "ClaimsSettings", "claims_workbook", "starter_book"]

STARTER_CLAIMS = 5_000
# Ordering the claims in cells takes time that grows with the square of their number.
_MOST_WORKED_CLAIMS = 10_000
_MOST_WORKED_SEGMENTS = 12
_SPARE_ROWS = 20
_TITLE = "A robust fit to claim sizes"
_SHOWS = (
    "This workbook fits a distribution to the claims, prices layers with it, and shows how well it fits. Choose the "
    "family, the method and the layers on the Fit sheet."
)
_SOURCES = (
    f"Trimmed moments (mtm, cmtm): {hurricanes.MTM_PAPER}. Winsorized moments (mwm): {hurricanes.MWM_PAPER}. "
    f"Kumaraswamy weights (kuma): {indemnity.PAPER}."
)


def claims_workbook(
    segments: Sequence[ClaimsSegment], settings: ClaimsSettings | None = None, notes: Sequence[str] = ()
) -> bytes:
    """An .xlsx file. Several segments, or one with a name, add a summary. `notes` say what was read and skipped."""
    settings = settings or ClaimsSettings()
    count = sum(np.size(segment.claims) for segment in segments if segment.problem is None)
    check_limit(count, MAX_WORKBOOK_CLAIMS, "claims for one workbook", "Use --json, or split the file.")
    worked = count <= _MOST_WORKED_CLAIMS and len(segments) <= _MOST_WORKED_SEGMENTS
    left_out = (
        f"The worked steps are left out, as they are from any workbook with over {_MOST_WORKED_CLAIMS:,} claims or "
        f"{_MOST_WORKED_SEGMENTS} segments. Every result here needs the add-in to recalculate."
    )
    book = Book(_TITLE)
    audit = Audit(book, _SHOWS, *([] if worked else [left_out]))

    def write(part: Part, segment: ClaimsSegment) -> Outcome:
        return exhibit.write_segment(
            part, audit, segment, settings, Room(np.size(segment.claims) + _SPARE_ROWS, worked)
        )

    write_segments(book, audit, segments, exhibit.summary_columns(settings), write)
    audit.finish([_SOURCES], notes, printed=False)
    return to_bytes(book)


def starter_book() -> Book:
    """The starter itself, with an example and room for many claims."""
    book = Book(_TITLE)
    audit = Audit(
        book,
        f"Paste your own claims over the example on the Claims sheet: up to {STARTER_CLAIMS:,} of them. Everything "
        "else follows. For more, or for many segments, run: xlrobust fit FILE -o OUT.xlsx",
        _SHOWS,
    )
    settings = ClaimsSettings(layers=((hurricanes.LIMIT, hurricanes.ATTACHMENT),))
    room = Room(STARTER_CLAIMS, worked=True, for_any_terms=True)
    exhibit.write_segment(Part(book), audit, ClaimsSegment(claims=hurricanes.DAMAGES), settings, room)
    audit.finish([_SOURCES, f"The example: hurricane losses from {hurricanes.DATA_SOURCE}."], printed=False)
    return book
