"""The pairs of losses that are averaged: those in the window that the user has not struck out."""

from collections.abc import Sequence
from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle.diagonal import Read
from xlrobust.workbooks.triangle.judgments import FROM_THE_COMMAND, Field, Judged, JudgmentList
from xlrobust.workbooks.triangle.labels import as_key, labelled_grid, place_of
from xlrobust.workbooks.triangle.settings import Choices
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Constant, Sheet
from xlrobust.workbooks.writing.layout import Ledger
from xlrobust.workbooks.writing.segments import Part

_EVERY_AGE = "all"
# A struck factor is coded as its row times this, plus its column; a whole origin has column 0.
_ROW_CODE = 100_000
_FEWEST_ROWS, _SPARE_ROWS = 12, 5


class Pairs(NamedTuple):
    """A 1 for each factor that is `struck`; and the losses at both ends of each pair in use, with their ratios."""

    struck: Area
    start: Area
    end: Area
    ratios: Area


def step_of(key: str, read: Read) -> str:
    """The formula for the number of the step that `key` names, as 12 or as 12-24, or 0."""
    starts = read.age_labels.columns(0, read.step_labels.width)
    return f"MAX({place_of(key, starts)},{place_of(key, read.step_labels)})"


def write_strike_outs(
    part: Part, sheets: tuple[Sheet, Sheet], read: Read, shown: Area, given: Sequence[tuple[Constant, Constant]]
) -> tuple[Area, Judged]:
    """Write the list that stands beside the factors `shown`. Returns the codes of what it strikes."""
    sheet, working = sheets
    kind = read.pasted.kind
    height = max(shown.height, _FEWEST_ROWS, len(given) + _SPARE_ROWS)
    strikes = JudgmentList(sheet, working, height, (Field("Origin"), Field("From age")), "Factor")
    sheet.put(strikes.entries, [value for place in given for value in (*place, FROM_THE_COMMAND)])
    part.name(strikes.entries, f"{kind.name}_strike_outs")

    table, origin = strikes.matching, f"{strikes.key:cell}"
    age = f"{table.column('From age', as_key(f'{strikes.second:cell}'), styles.RIGHT):cell}"
    row = f"{table.column('Row', place_of(origin, read.diagonal.origins), styles.WHOLE):cell}"
    column = f"{table.column('Column', step_of(age, read), styles.WHOLE):cell}"
    whole, factor = f'{age}="{_EVERY_AGE}"', f"INDEX({shown},{row},{column})"
    sound = strikes.refuse(
        [
            (f"{row}=0", "No such origin"),
            (f"AND({column}=0,NOT({whole}))", "No such age"),
            (f'IF({whole},INDEX({read.diagonal.ages},{row})=1,{factor}="")', "No factor there"),
        ]
    )
    codes = table.column("Code", f'IF({sound},{row}*{_ROW_CODE}+{column},"")', styles.WHOLE)
    subject = f'"{kind.titled("factor")}"&IF({whole},"s of "&{origin}," of "&{origin}&" from age "&{age})'
    outcome = f'IF({whole},"all ",IF(ISNUMBER({factor}),FIXED({factor},3)&" ",""))&"struck out"'
    return codes, strikes.finish(subject, outcome, f'IF({whole},"",{factor})', styles.FACTOR)


def write_pairs(part: Part, sheet: Sheet, read: Read, choices: Choices, codes: Area) -> Pairs:
    """Write the grids of the pairs in use."""
    diagonal, step = read.diagonal, f"{read.step_numbers:column}"
    ledger = Ledger(sheet, read.step_labels.width)
    first, second = f"{read.losses:cell}", f"{read.losses.cell(0, 1):cell}"

    def grid(formula: str, only_if: str, style: styles.Style) -> Area:
        area = labelled_grid(ledger, diagonal.origins, read.step_labels)
        return sheet.fill(area, f'IF({only_if},{formula},"")', style)

    sheet.section("4. The factors that are struck out")
    code = f"{diagonal.positions:row}*{_ROW_CODE}"
    listed = f'IF(COUNTIF({codes},{code}+{step})+COUNTIF({codes},{code})>0,1,"")'
    struck = part.name(grid(listed, f"COUNT({first},{second})=2", styles.WHOLE), f"{read.pasted.kind.name}_struck")

    sheet.section(
        "5. The losses at the start of each pair",
        "A pair is in use if it is among the latest origins and is not struck out. One that covers part of a period "
        "is used only at an age that has no whole pair, and its development is then scaled up to a whole period.",
    )
    ages, partial = diagonal.ages, diagonal.partial
    reached = f"MAX(IF(ISNUMBER({ages}),IF({ages}-{partial}>{step},{diagonal.positions},0),0))"
    by_step = Ledger(sheet, ledger.width, only_if=read.in_triangle)
    newest = f"{by_step.row('Newest whole pair', reached, style=styles.WHOLE):column}"
    is_whole = f"{diagonal.positions:row}<={newest}"
    in_window = f"OR({choices.last_n}=0,{diagonal.positions:row}>{newest}-{choices.last_n})"
    wanted = f'AND({struck:cell}="",{in_window},OR({is_whole},{newest}=0))'
    start = grid(f'IF({wanted},{first},"")', f"COUNT({first},{second})=2", styles.AMOUNT)
    sheet.section("6. The losses at the end of each pair")
    scaled = f"IF({is_whole},{second},MAX({first}+({second}-{first})/{choices.share},MIN({second},0)))"
    end = grid(scaled, f"ISNUMBER({start:cell})", styles.AMOUNT)
    sheet.section("7. Their factors", "Only a pair that starts above zero has one.")
    ratios = grid(f"{end:cell}/{start:cell}", f"N({start:cell})>0", styles.STEP)
    for area in (start, end):
        sheet.amounts(area, read.size)
    return Pairs(struck, start, end, part.name(ratios, f"{read.pasted.kind.name}_ratios"))
