"""The sheets that the user fills: the triangle, and the marks that strike factors out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlrobust.errors import XlRobustError
from xlrobust.inputs import Floats
from xlrobust.sheet import triangle_readers
from xlrobust.sheet.cells import Cells
from xlrobust.sheet.results import blank_for_nan
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle.inputs import TriangleSegment
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Constant, Sheet
from xlrobust.workbooks.writing.layout import Ledger, mark_input, one_of
from xlrobust.workbooks.writing.segments import Part

_MARGIN = 5


class Pasted(NamedTuple):
    """The range that xlrobust's functions read; and the losses in it, with their labels."""

    triangle: Area
    losses: Area
    origins: Area
    ages: Area

    @property
    def origin_label(self) -> str:
        """A formula to fill down: each origin's label."""
        return f'IF({self.origins:cell}="","",{self.origins:cell})'

    @property
    def step_label(self) -> str:
        """A formula to fill across: the label of each step from one age to the next."""
        following = f"{self.ages.columns(1):cell}"
        return f'IF({following}="","",{self.ages:cell}&"-"&{following})'

    def grid(self, ledger: Ledger) -> Area:
        """Reserve a labelled block with a row per origin and a column per step."""
        ledger.header("Origin", self.step_label)
        area = ledger.reserve([None] * self.losses.height)
        ledger.sheet.fill(area.columns(-ledger.left), self.origin_label, {})
        return area


def write_triangle(part: Part, sheet: Sheet, audit: Audit, segment: TriangleSegment, room: tuple[int, int]) -> Pasted:
    """Fill the sheet of losses, with `room` for so many origins and ages."""
    height, width = room
    sheet.title(
        part.titled("The triangle"),
        "Cumulative losses, with ages across and the oldest origin first. Clear the shaded area, then paste values at "
        "its top left corner, with the row of ages and the column of origins, and without totals.",
    )
    ledger = Ledger(sheet, 1)
    fits, numeric = (
        ledger.reserve(["All inside"], "Fails if a number lies outside the shaded area."),
        ledger.reserve(["All numbers"], "Fails if a loss is text. Convert it to a number, or clear it."),
    )
    sheet.gap()
    labelled = sheet.take(height + 1, width + 1)
    losses = labelled.cell(1, 1).through(labelled)
    origins, ages = losses.columns(-1), losses.rows(-1)
    mark_input(sheet, labelled)
    values = np.asarray(segment.losses, dtype=float)
    origin_labels = list(segment.origins) or list(range(1, values.shape[0] + 1))
    age_labels = list(segment.ages) or list(range(1, values.shape[1] + 1))
    sheet.put(origins, origin_labels, styles.BOLD | styles.LEFT)
    sheet.put(ages, age_labels, styles.BOLD | styles.RIGHT)
    for row, known in enumerate(values.tolist()):
        sheet.put(losses.rows(row), known)
    sheet.paint(losses, styles.AMOUNT)
    sheet.frozen = losses.cell()

    around = labelled.through(labelled.cell(height + _MARGIN, width + _MARGIN))
    sheet.fill(fits, f"COUNT({around})=COUNT({labelled})", styles.RIGHT)
    sheet.fill(numeric, f'NOT(OR(IF(ISTEXT({losses}),{losses}<>"",FALSE)))', styles.RIGHT)
    audit.count(sheet, fits.through(numeric))
    whole = labelled if _labels_are_clear(values, origin_labels, age_labels) else losses
    return Pasted(part.name(whole, "triangle"), part.name(losses, "losses"), origins, ages)


def _labels_are_clear(losses: Floats, origins: Sequence[Constant], ages: Sequence[Constant]) -> bool:
    """Whether a worksheet function finds these losses among these labels. A file's labels can be anything."""
    known = blank_for_nan(losses)
    rows = [[None, *ages], *([origin, *row] for origin, row in zip(origins, known, strict=False))]
    try:
        where = triangle_readers.triangle(Cells(rows, "triangle")).placement
    except XlRobustError:
        return False
    return (where.frame_rows, where.frame_columns) == (tuple(range(1, len(rows))), tuple(range(1, len(rows[0]))))


def write_exclusions(part: Part, sheet: Sheet, pasted: Pasted) -> Area:
    """Fill the sheet of marks, and return them."""
    sheet.title(
        part.titled("Factors to leave out"),
        "Enter x to strike a factor out of every average. Its losses still count as the latest.",
    )
    marks = pasted.grid(Ledger(sheet, pasted.losses.width - 1))
    sheet.paint(mark_input(sheet, marks, one_of("x")), styles.RIGHT)
    sheet.frozen = marks.cell()
    return part.name(marks, "exclude")
