"""The sheet on which a triangle's factors are seen, struck out and overridden."""

from collections.abc import Sequence
from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle import judgments
from xlrobust.workbooks.triangle.averages import NONE, AverageCells, write_averages
from xlrobust.workbooks.triangle.diagonal import Read
from xlrobust.workbooks.triangle.judgments import Field, Judged, JudgmentList
from xlrobust.workbooks.triangle.labels import labelled_grid
from xlrobust.workbooks.triangle.pairs import Pairs, step_of, write_pairs, write_strike_outs
from xlrobust.workbooks.triangle.pattern import Pattern, write_pattern
from xlrobust.workbooks.triangle.settings import METHODS, Choices
from xlrobust.workbooks.worked.huber_proof import colour_capped
from xlrobust.workbooks.worked.reserves import total_reserve
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Constant, Sheet
from xlrobust.workbooks.writing.layout import Ledger, above_zero
from xlrobust.workbooks.writing.segments import Part

LEADING_WIDTHS = (*judgments.WIDTHS, 14, 11)
STEP_WIDTH = 7.5
NEEDED, STOOD_IN = 2, 1
_LABELS_AT = len(judgments.WIDTHS)
_SELECTION_ROWS = ("Your own", "Selected", "To the last age")


class Developed(NamedTuple):
    """One triangle, from its reading to its pattern. `table` has a row per method: its reserve, then its factors.

    `lacking` is a row that marks each step without a factor: NEEDED, or STOOD_IN where 1 may stand in for it.
    """

    read: Read
    sheet: Sheet
    pairs: Pairs
    averages: AverageCells
    table: Area
    selected: Area
    pattern: Pattern
    judged: list[Judged]
    lacking: Area


def write_factors(
    part: Part,
    audit: Audit,
    sheets: tuple[Sheet, Sheet],
    read: Read,
    choices: Choices,
    struck: Sequence[tuple[Constant, Constant]],
) -> Developed:
    """Fill the sheet of factors, and go on with the triangle's sheet of steps."""
    sheet, working = sheets
    kind = read.pasted.kind
    sheet.title(part.titled(kind.titled("factors")))
    sheet.repeated_column = _LABELS_AT
    ledger = Ledger(sheet, read.step_labels.width, left=len(LEADING_WIDTHS), labels_at=_LABELS_AT)
    working.section("3. Your entries, matched to the triangle")

    top = _headings(
        sheet,
        ("Your own factors", "Give the age at which the step starts, your factor and your reason."),
        (
            "Averages and selection",
            "Choose the average in the settings. Each reserve is its chain ladder, with no tail.",
        ),
    )
    sheet.put(ledger.header("Average", f"{read.step_labels:cell}").cell(0, -1), ["Reserve"], styles.RIGHT)
    averages = ledger.reserve(METHODS)
    own, selected, to_last_age = (ledger.reserve([label]) for label in _SELECTION_ROWS)
    names = averages.columns(_LABELS_AT - ledger.left)
    sheet.next_row = top
    by_method = f"MATCH({choices.method},{names},0)"
    own_formula, overridden = _write_own_factors(part, sheets, read, averages, by_method)

    top = _headings(
        sheet,
        ("Strike-outs", 'Give the origin, the age at which the step starts (or "all") and your reason.'),
        ("Age-to-age factors", "Orange and blue: capped by Huber's method, as high or low. Grey: not in the averages."),
    )
    shown = labelled_grid(ledger, read.diagonal.origins, read.step_labels, _LABELS_AT)
    first, second = f"{read.losses:cell}", f"{read.losses.cell(0, 1):cell}"
    sheet.fill(shown, f'IF(COUNT({first},{second})<2,"",IF({first}>0,{second}/{first},"n/a"))', styles.FACTOR)
    sheet.next_row = top
    codes, strikes = write_strike_outs(part, sheets, read, shown, struck)
    pairs = write_pairs(part, working, read, choices, codes)
    worked = write_averages(part, working, audit, read, pairs, choices)
    _colour(sheet, shown, pairs, worked.capped)

    ledger.only_if = read.in_triangle
    for row, method in enumerate(METHODS):
        ledger.fill(averages.rows(row), worked.formulas[method], styles.FACTOR)
    for area in (names, averages):
        sheet.highlight(area, f"{names:row}={choices.method}", {"bg_color": styles.PALE, "bold": True})
    ledger.fill(own, own_formula, styles.FACTOR | {"font_color": styles.INPUT_COLOURS["font_color"]})
    chosen = f"INDEX({averages:column},{by_method})"
    ledger.fill(selected, f"IF(ISNUMBER({own:cell}),{own:cell},IF({chosen}={NONE},1,{chosen}))", styles.FACTOR)
    sheet.paint(selected.cell(0, _LABELS_AT - ledger.left).through(selected), styles.TOTAL)
    ledger.fill(to_last_age, f"PRODUCT({selected:onward})", styles.FACTOR)

    lacking = _write_reserves(sheets, read, averages, choices.share, f'AND({own:cell}="",{chosen}={NONE})')
    pattern = write_pattern(working, read, to_last_age, choices.share)
    selected = part.name(selected, f"{kind.name}_selected")
    table = averages.cell(0, -1).through(averages)
    return Developed(read, sheet, pairs, worked, table, selected, pattern, [strikes, overridden], lacking)


def _headings(sheet: Sheet, left: tuple[str, str], right: tuple[str, str]) -> int:
    """Start a list and what stands beside it. Returns the row of their headers."""
    sheet.section(left[0])
    notes = sheet.take(1, 1)
    sheet.put(notes.cell(-1, _LABELS_AT), [right[0]], styles.SECTION)
    sheet.put(notes, [left[1]], styles.NOTE)
    sheet.put(notes.cell(0, _LABELS_AT), [right[1]], styles.NOTE)
    return sheet.next_row


def _write_own_factors(
    part: Part, sheets: tuple[Sheet, Sheet], read: Read, averages: Area, by_method: str
) -> tuple[str, Judged]:
    """Write the list of overrides. Returns the formula, to fill across, for the user's factor at each step."""
    kind = read.pasted.kind
    fields = Field("From age"), Field("Factor", styles.FACTOR, above_zero())
    own = JudgmentList(*sheets, len(METHODS) + len(_SELECTION_ROWS), fields, "In place of")
    part.name(own.entries, f"{kind.name}_own_factors")
    age, factor = f"{own.key:cell}", f"{own.second:cell}"
    columns = own.matching.column("Column", step_of(age, read), styles.WHOLE)
    sound = own.refuse(
        [
            (f"OR({columns:cell}=0,{columns:cell}>={read.last_age})", "No such age"),
            (f"IF(ISNUMBER({factor}),{factor}<=0,TRUE)", "Not a factor"),
            (f"COUNTIF({columns},{columns:cell})>1", "Listed twice"),
        ]
    )
    steps = own.matching.column("Step", f'IF({sound},{columns:cell},"")', styles.WHOLE)
    replaced = f"INDEX({averages},{by_method},{columns:cell})"
    outcome = f'FIXED({factor},3)&" in place of "&IF(ISNUMBER({replaced}),FIXED({replaced},3),{NONE})'
    judged = own.finish(f'"{kind.titled("factor")} from age "&{age}', outcome, replaced, styles.FACTOR)
    return f'IFERROR(INDEX({own.second},MATCH({read.step_numbers:column},{steps},0)),"")', judged


def _colour(sheet: Sheet, shown: Area, pairs: Pairs, capped: Area) -> None:
    corner = shown.cell(-1, -1)
    struck, ratio, used = (
        f"INDEX({grid},ROW()-ROW({corner}),COLUMN()-COLUMN({corner}))" for grid in (pairs.struck, pairs.ratios, capped)
    )
    sheet.highlight(shown, f"{struck}=1", {"font_color": styles.RED, "font_strikeout": True})
    sheet.highlight(shown, f'{ratio}=""', {"font_color": "#999999"})
    colour_capped(sheet, shown, ratio, used)


def _write_reserves(sheets: tuple[Sheet, Sheet], read: Read, averages: Area, share: Area, has_none: str) -> Area:
    """Write each average's reserve beside it. Returns the row that marks the steps without a factor."""
    sheet, working = sheets
    diagonal, step = read.diagonal, f"{read.step_numbers:column}"
    working.section(
        "11. The reserve by each average",
        "The sum over the ages of the latest losses times (factor to the last age - 1).",
    )
    ledger = Ledger(working, averages.width, only_if=read.in_triangle)
    ledger.header("Age", f"{read.step_labels:cell}")
    at_age = ledger.row("Latest losses", f"SUMIF({diagonal.ages},{step},{diagonal.latest})", style=styles.AMOUNT)
    product = f"IF(COUNT({averages:onward})<{read.last_age}-{step},{NONE},PRODUCT({averages:onward}))"
    to_last_age = ledger.fill(ledger.reserve(METHODS), product)
    reserve = f'IF(AND({read.used},{share}=1),IFERROR({total_reserve(at_age, to_last_age)},{NONE}),"")'
    sheet.amounts(sheet.fill(averages.columns(-1), reserve, styles.AMOUNT), read.size)

    working.notes(
        f"A step without a factor is marked {NEEDED} if losses must pass it on their way to a later factor. Otherwise "
        f"it is marked {STOOD_IN}, and a factor of 1 stands in."
    )
    exists = ledger.row("Has a factor", f"IF({has_none},0,1)", style=styles.WHOLE)
    passing = f"SUM(IF(ISNUMBER({diagonal.ages}),({diagonal.ages}<={step})*({diagonal.latest}<>0)))>0"
    needed = f"AND({passing},OR(SUM({exists:onward})>0,SUM({exists})=0))"
    return ledger.row("Lacks a factor", f"IF({exists:cell}=1,0,IF({needed},{NEEDED},{STOOD_IN}))", style=styles.WHOLE)
