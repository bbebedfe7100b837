"""The claims starter, filled with any claims."""

from collections.abc import Sequence

from xlrobust.workbooks.claims.inputs import ClaimsSegment, ClaimsSettings

__all__ = ["ClaimsSegment", "ClaimsSettings", "claims_workbook"]


def claims_workbook(
    segments: Sequence[ClaimsSegment], settings: ClaimsSettings | None = None, notes: Sequence[str] = ()
) -> bytes:
    """An .xlsx file. Several segments, or one with a name, add a summary. `notes` say what was read and skipped."""
    raise NotImplementedError
