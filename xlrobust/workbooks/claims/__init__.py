"""The claims starter, filled with any claims. The sheet writers load only when a workbook is built."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from xlrobust.workbooks.claims.inputs import ClaimsSegment, ClaimsSettings

if TYPE_CHECKING:
    from xlrobust.workbooks.writing.book import Book

__all__ = ["ClaimsSegment", "ClaimsSettings", "claims_workbook", "starter_book"]


def claims_workbook(
    segments: Sequence[ClaimsSegment], settings: ClaimsSettings | None = None, notes: Sequence[str] = ()
) -> bytes:
    """An .xlsx file. Several segments, or one with a name, add a summary. `notes` say what was read and skipped."""
    from xlrobust.workbooks.claims import books

    return books.filled_workbook(segments, settings or ClaimsSettings(), notes)


def starter_book() -> "Book":
    """The starter itself, with an example and room for many claims."""
    from xlrobust.workbooks.claims import books

    return books.starter_book()
