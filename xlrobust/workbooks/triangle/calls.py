"""The sheet on which xlrobust's functions check the worked figures, and give the range."""

from typing import NamedTuple

from xlrobust.sheet.functions.reserving import ULTIMATE_HEADER
from xlrobust.triangles.tail import CURVES, DEFAULT_PERIODS
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle.blend import Blend
from xlrobust.workbooks.triangle.factors import Developed
from xlrobust.workbooks.triangle.frame import Frame
from xlrobust.workbooks.triangle.inputs import INCURRED
from xlrobust.workbooks.triangle.settings import METHODS, Choices
from xlrobust.workbooks.triangle.tail import Tail
from xlrobust.workbooks.triangle.totalled import total_of
from xlrobust.workbooks.triangle.ultimates import UltimateCells
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import NOT_CHECKED, Audit
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Ledger

# The columns of LDF_ULTIMATE, from 0.
ULTIMATE_COLUMNS = len(ULTIMATE_HEADER)
_FIRST_INDICATION, _WEIGHTS, _ULTIMATE, _LOWER, _LOSS_RATIO = map(
    ULTIMATE_HEADER.index, ("paid chain ladder", "weight: paid chain ladder", "ultimate", "lower", "loss ratio")
)
_OURS = styles.XLROBUST | styles.RULED


class Called(NamedTuple):
    """LDF_ULTIMATE's total, its note, and the two ends of its range."""

    ultimate: Area
    note: Area
    ends: Area


def write_calls(
    sheet: Sheet, audit: Audit, frame: Frame, choices: Choices, tail: Tail, worked: tuple[Blend, UltimateCells]
) -> Called:
    """Fill the sheet, which has its title. A call that fails shows blanks, and the doubts give its reason."""
    for triangle in frame.triangles:
        _write_averages(sheet, audit, triangle, choices)
    _write_tails(sheet, audit, tail)
    sheet.printed_to = Area(sheet.name, sheet.next_row - 1, sheet.text_columns - 1)
    return _write_ultimate(sheet, audit, frame, f"{tail.factor},{choices.confidence}", worked)


def _calm(audit: Audit, call: str) -> str:
    return audit.live(f'IFERROR({call},"")')


def _write_averages(sheet: Sheet, audit: Audit, triangle: Developed, choices: Choices) -> None:
    read, worked = triangle.read, triangle.table
    sheet.section(f"LDF_TABLE: {read.pasted.kind.titled('losses').lower()}")
    table = sheet.take(len(METHODS) + 1, worked.width + 1)
    call = f"LDF_TABLE({read.pasted.argument},{choices.last_n},{choices.k},{triangle.pairs.struck})"
    sheet.spill(table, f'IF({read.used},{_calm(audit, call)},"")', styles.FACTOR | _OURS)
    sheet.paint(table.columns(1), styles.AMOUNT)
    sheet.paint(table.rows(0), styles.HEADER)
    sheet.paint(table.columns(0), styles.LEFT)
    sheet.amounts(table.columns(1), read.size)
    ours, ledger = table.cell(1, 1).through(table), Ledger(sheet, 1)
    for label, start, count, applies in (
        ("Same factors", 1, worked.width - 1, read.used),
        ("Same reserves", 0, 1, f"AND({read.used},{choices.share}=1)"),
    ):
        same = audit.agree(f"{worked.columns(start, count)}", f"{ours.columns(start, count)}")
        audit.row(ledger, label, f"IF({applies},{audit.comparison(same)},{NOT_CHECKED})")


def _write_tails(sheet: Sheet, audit: Audit, tail: Tail) -> None:
    sheet.section("LDF_TAIL")
    ledger = Ledger(sheet, len(CURVES))
    curves = ledger.header("Curve", CURVES)
    call = f"LDF_TAIL({tail.factors},{curves:cell},{DEFAULT_PERIODS},{tail.first},{tail.last})"
    fits = f"{tail.first}*{tail.last}>0"
    ours = ledger.row("Tail", f'IF({fits},{_calm(audit, call)},"")', style=styles.decimals(4) | _OURS)
    audit.row(ledger, "Same tail", audit.comparison(audit.agree(f"{tail.fitted:cell}", f"{ours:cell}")))


def _write_ultimate(
    sheet: Sheet, audit: Audit, frame: Frame, options: str, worked: tuple[Blend, UltimateCells]
) -> Called:
    blend, ultimates = worked
    sheet.section("LDF_ULTIMATE", "From the selected factors. A triangle of unstated kind is passed as paid.")
    checks = Ledger(sheet, 1).reserve(["Same indications", "Same blend"])
    losses, factors = ['""', '""'], ['""', '""']
    for each in frame.triangles:
        slot = int(each.read.pasted.kind == INCURRED)
        losses[slot], factors[slot] = f"{each.read.argument}", f"{each.selected}"
    call = f"LDF_ULTIMATE({','.join(losses)},{blend.premiums},{options},{','.join(factors)})"
    table = sheet.spill(sheet.take(frame.height + 2, ULTIMATE_COLUMNS), _calm(audit, call), styles.AMOUNT | _OURS)
    for shares in (table.columns(_WEIGHTS, 4), table.columns(_LOSS_RATIO)):
        sheet.paint(shares, styles.percent(1))
    for amounts in (table.columns(1, _WEIGHTS - 1), table.columns(_ULTIMATE, _LOSS_RATIO - _ULTIMATE)):
        sheet.amounts(amounts, blend.size)
    sheet.paint(table.rows(0), styles.HEADER)
    sheet.heights[table.top] = 54
    for text in (table.columns(0), table.columns(table.width - 1)):
        sheet.paint(text, styles.LEFT | {"num_format": "General", "shrink": False})
    total, rows = table.rows(frame.height + 1), table.rows(1, frame.height)
    sheet.paint(total, styles.TOTAL)

    count = 2 * len(frame.triangles)
    first = _FIRST_INDICATION + 2 * (frame.triangles[0].read.pasted.kind == INCURRED)
    same = audit.agree(f"{ultimates.indications.columns(0, count)}", f"{rows.columns(first, count)}")
    sheet.fill(checks.cell(0), audit.comparison(same), {})
    ultimate = total.cell(0, _ULTIMATE)
    by_origin = audit.agree(f"{ultimates.blend}", f"{rows.columns(_ULTIMATE)}")
    in_total = audit.agree(f"{total_of(ultimates.blend)}", f"{ultimate}")
    sheet.fill(checks.cell(1), audit.comparison(f"AND({by_origin},{in_total})"), {})
    audit.count(sheet, checks)
    return Called(ultimate, total.cell(0, total.width - 1), total.columns(_LOWER, 2))
