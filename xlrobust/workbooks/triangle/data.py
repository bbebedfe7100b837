"""The sheets that the user pastes into: the triangles and the premium."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlrobust.api.triangle_checks import ldf_check
from xlrobust.errors import XlRobustError
from xlrobust.inputs import Floats
from xlrobust.sheet import triangle_readers
from xlrobust.sheet.cells import Cells
from xlrobust.sheet.results import blank_for_nan
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle import example
from xlrobust.workbooks.triangle.inputs import INCURRED, PAID, Kind, TriangleSegment
from xlrobust.workbooks.triangle.labels import TYPED_LABEL, as_key
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Constant, Sheet
from xlrobust.workbooks.writing.layout import Table, mark_input
from xlrobust.workbooks.writing.segments import Part

PREMIUM_WIDTHS = (14, 14, 12, 50)
_MARGIN = 5


class Pasted(NamedTuple):
    """A triangle with its labels, and its losses alone. xlrobust's functions get the labels if they `read_labels`.

    `doubts` are those of LDF_CHECK on the triangle as it is written.
    """

    kind: Kind
    labelled: Area
    losses: Area
    read_labels: bool
    doubts: Sequence[str]

    @property
    def argument(self) -> Area:
        """The range that xlrobust's functions get."""
        return self.labelled if self.read_labels else self.losses

    @property
    def corner(self) -> Area:
        """The cell that may say "incremental", or give the date of a part-year valuation."""
        return self.labelled.cell()

    @property
    def overflows(self) -> str:
        """The condition that a number lies beside the shaded area."""
        area = self.labelled
        return f"COUNT({area.through(area.cell(area.height + _MARGIN, area.width + _MARGIN))})>COUNT({area})"

    def holds_example(self, row: int = example.TELLING_ROW) -> str:
        """The condition that this row of the starter's example is still there."""
        known = {PAID: example.PAID, INCURRED: example.INCURRED}[self.kind][row]
        return _has_row(self.losses.columns(-1, 3), [example.ORIGINS[row], *known[:2]])


class Premiums(NamedTuple):
    """The list of origins and amounts, and each origin as text."""

    listed: Area
    amounts: Area
    keys: Area

    @property
    def holds_example(self) -> str:
        """The condition that the starter's example is still there."""
        return _has_row(self.listed, [example.ORIGINS[example.TELLING_ROW], example.PREMIUM[example.TELLING_ROW]])


def _has_row(area: Area, values: Sequence[float]) -> str:
    same = "*".join(f"({area.columns(index)}={value})" for index, value in enumerate(values))
    return f"SUM(IFERROR({same},0))>0"


def write_triangle(part: Part, sheet: Sheet, kind: Kind, segment: TriangleSegment, room: tuple[int, int]) -> Pasted:
    """Fill the sheet of one triangle, with `room` for so many origins and ages."""
    sheet.title(
        part.titled(kind.titled("losses")),
        "Cumulative amounts, with ages across and the oldest origin first. Clear the shaded area, then paste values at "
        "its top left corner, with the row of ages and the column of origins, and without totals.",
        'For increments, write "incremental" in that corner. If the last diagonal covers only part of a year, write '
        'its date there, as in "cumulative, valued 2025-09-30".',
    )
    labelled = mark_input(sheet, sheet.take(room[0] + 1, room[1] + 1))
    losses = labelled.cell(1, 1).through(labelled)
    values = segment.triangles[kind]
    origins, ages = segment.labels
    sheet.put(labelled.cell(), [segment.corner], styles.LEFT | {"text_wrap": True, "font_size": 9})
    sheet.heights[labelled.top] = 26
    sheet.put(losses.columns(-1), origins, styles.BOLD | TYPED_LABEL)
    sheet.put(losses.rows(-1), ages, styles.BOLD | styles.RIGHT)
    for row, known in enumerate(values.tolist()):
        sheet.put(losses.rows(row), known)
    sheet.paint(losses, styles.AMOUNT)
    sheet.frozen = losses.cell()
    rows: list[list[Constant]] = [[segment.corner, *ages]]
    rows += [[origin, *row] for origin, row in zip(origins, blank_for_nan(values), strict=False)]
    clear = _labels_are_clear(rows, values)
    doubts = ldf_check(rows).doubts if clear else ()
    return Pasted(kind, part.name(labelled, kind.name), part.name(losses, f"{kind.name}_losses"), clear, doubts)


def _labels_are_clear(rows: list[list[Constant]], losses: Floats) -> bool:
    """Whether a worksheet function finds the `losses` in these `rows`. A file's labels can be anything."""
    try:
        found = triangle_readers.triangle(Cells(rows, "triangle"))
    except XlRobustError:
        return False
    return not found.placement.rearranged and np.array_equal(found.losses, losses, equal_nan=True)


def write_premiums(part: Part, sheet: Sheet, segment: TriangleSegment, height: int) -> Premiums:
    """Fill the sheet of premium."""
    sheet.title(
        part.titled("Premium"),
        "Optional. Each origin with its earned premium, best at today's rates, in any order. Premium adds the Cape Cod "
        "indications, which steady the newest origins.",
    )
    table = Table(sheet, height)
    origins, amounts = table.reserve("Origin", style=TYPED_LABEL), table.reserve("Premium", style=styles.TYPED)
    if np.size(segment.premium):
        sheet.put(origins, segment.labels[0])
        sheet.put(amounts, np.asarray(segment.premium, dtype=float).tolist())
    listed = part.name(mark_input(sheet, origins.through(amounts)), "premium")
    keys = table.column("Origin read as", as_key(f"{origins:cell}"), styles.RIGHT | {"font_color": styles.GREY})
    return Premiums(listed, amounts, keys)
