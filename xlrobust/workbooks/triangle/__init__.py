"""The triangle starter, filled with any triangles."""

from collections.abc import Sequence

from xlrobust.workbooks.triangle.inputs import TriangleSegment, TriangleSettings

__all__ = ["TriangleSegment", "TriangleSettings", "triangle_workbook"]


def triangle_workbook(
    segments: Sequence[TriangleSegment], settings: TriangleSettings | None = None, notes: Sequence[str] = ()
) -> bytes:
    """An .xlsx file. Several segments, or one with a name, add a summary. `notes` say what was read and skipped."""
    raise NotImplementedError
