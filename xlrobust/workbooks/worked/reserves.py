"""From selected factors to reserves."""

from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Table
from xlrobust.workbooks.writing.styles import Style


class LatestCells(NamedTuple):
    """Columns with each origin's label, the number of its latest age and its latest losses; text in spare rows."""

    origins: Area
    ages: Area
    losses: Area


class DevelopmentCells(NamedTuple):
    """The results of `write_by_origin`: the worked total reserve, and the cells of amounts."""

    worked: Area
    amounts: list[Area]


def average_without_high_and_low(factors: Area) -> str:
    """The formula for AxHL of each column."""
    f = f"{factors:column}"
    return f"IF(COUNT({f})<3,AVERAGE({f}),(SUM({f})-MAX({f})-MIN({f}))/(COUNT({f})-2))"


def total_reserve(at_age: Area, to_ultimate: Area) -> str:
    """The formula for the reserve of a row of factors to ultimate, given the latest losses that stand at each age."""
    return f"SUM(IF(ISNUMBER({at_age}),IF({at_age}=0,0,{at_age}*({to_ultimate:row}-1))))"


def write_by_origin(
    sheet: Sheet, audit: Audit, diagonal: LatestCells, to_ultimate: Area, tail: str, call: Area, style: Style
) -> DevelopmentCells:
    """Write each origin's reserve under the total, beside that of LDF_RESERVE, whose whole result is in `call`."""
    height = diagonal.origins.height
    table = Table(sheet, height + 1)
    age, known = f"{diagonal.ages:cell}", f"ISNUMBER({diagonal.ages:cell})"

    def column(heading: str, formula: str, look: Style, total: str | None = None) -> Area:
        area = table.reserve(heading, style=look)
        rows = sheet.fill(area.rows(1, height), f'IF({known},{formula},"")', {})
        sheet.fill(area.cell(), total or f"SUM({rows})", styles.TOTAL)
        return area

    column("Origin", f"{diagonal.origins:cell}", styles.LEFT, '"Total"')
    latest = column("Latest", f"{diagonal.losses:cell}", style)
    factor = (
        f"IF({age}>{to_ultimate.width},{tail},IF(ISTEXT(INDEX({to_ultimate},{age})),{tail},INDEX({to_ultimate},{age})))"
    )
    cumulative = column("To ultimate", f'IFNA({factor},"none")', styles.FACTOR, '""')
    amount = f"{latest.cell(1):cell}"
    ultimate = column("Ultimate", f"IF({amount}=0,0,{amount}*{cumulative.cell(1):cell})", style)
    reserve = column("Reserve", f"{ultimate.cell(1):cell}-{amount}", style)
    ours = column("xlrobust", f"{call.cell(1, 4):cell}", style | styles.XLROBUST, f"{call.cell(height + 1, 4)}")
    check = audit.figure_check(reserve, ours)
    checks = audit.column(table, f'IF(ISTEXT({reserve:cell}),"",{check})')
    sheet.paint(checks.cell(), styles.TOTAL)
    return DevelopmentCells(reserve.cell(), [latest, ultimate.through(ours)])


def write_reserve_call(sheet: Sheet, origins: int, call: str, style: Style) -> Area:
    """Write the whole result of the LDF_RESERVE formula `call`."""
    area = sheet.spill(sheet.take(origins + 2, 5), call, style | styles.XLROBUST | styles.RULED)
    sheet.paint(area.columns(0), styles.LEFT | {"num_format": "General"})
    sheet.paint(area.columns(2), styles.FACTOR)
    sheet.paint(area.rows(0), styles.HEADER)
    sheet.paint(area.cell(), styles.LEFT)
    sheet.paint(area.rows(origins + 1), styles.TOTAL)
    return area
