"""The tail: a factor of the user's, or one from a curve through the selected factors."""

from typing import NamedTuple

from xlrobust.triangles.positions import GREATEST_TAIL, LEAST_TAIL
from xlrobust.triangles.tail import CURVES, DEFAULT_PERIODS, LEAST_FACTOR
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle.averages import NONE
from xlrobust.workbooks.triangle.frame import Frame
from xlrobust.workbooks.triangle.judgments import FROM_THE_COMMAND, Judged
from xlrobust.workbooks.triangle.labels import as_key
from xlrobust.workbooks.triangle.pairs import step_of
from xlrobust.workbooks.triangle.sentences import when, words
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Inputs, Ledger, Table, mark_input, one_of
from xlrobust.workbooks.writing.segments import Part

WIDTHS = (20, *[14] * 6)
# With a last factor above this, leaving the tail out needs a reason.
_STILL_DEVELOPING = 1.02
_FALLING = "-1E-12"
_FOUR_PLACES = styles.decimals(4)


class Tail(NamedTuple):
    """The tail in use, which is 1 if there is a `failure`; and each curve's tail, with what it is fitted to."""

    factor: Area
    described: str
    judged: Judged
    failure: str
    fitted: Area
    factors: Area
    first: Area
    last: Area


def write_tail(part: Part, sheet: Sheet, frame: Frame, given: float | str) -> Tail:
    """Fill the sheet of the tail."""
    bridged = "It belongs to incurred where that is in use. Paid is then brought to the level of incurred as well."
    sheet.title(part.titled("The tail"), "Development beyond the last age. " + bridged * frame.is_pair)
    inputs = Inputs(sheet, suffix=part.suffix)
    hint = "Choose a curve, or type a factor: 1 is no tail, and 1.05 adds 5%."
    choice = inputs.add("Tail", "tail", given, one_of(1, *CURVES, or_typed=True), hint, _FOUR_PLACES)
    field = mark_input(sheet, Ledger(sheet, len(WIDTHS) - 1).reserve(["Reason"]))
    reason = part.name(sheet.merge(field, styles.LEFT), "tail_reason")
    sheet.put(reason, [None if given in (1, *CURVES) else FROM_THE_COMMAND])
    ends = [
        inputs.add(
            f"Fit {word} age", f"tail_{word}", None, {}, f"The age at which the {end} fitted step starts. {blank}"
        )
        for word, end, blank in (("from", "first", "Blank: the first."), ("to", "last", "Blank: the last."))
    ]
    used = Ledger(sheet, 1).reserve(["Tail in use"])
    sheet.paint(used.columns(-1, 2), styles.TOTAL)

    sheet.section(
        "The two curves", "A straight line through ln(factor - 1), against the step or against its logarithm."
    )
    single, ledger = Ledger(sheet, 1), Ledger(sheet, len(CURVES))
    steps = single.row("Steps", f"{frame.incurred_first(lambda each: f'{each.read.last_age}')}-1", style=styles.WHOLE)
    first, last = (
        single.row(label, _step(frame, typed, default), style=styles.WHOLE)
        for label, typed, default in zip(
            ("First step fitted", "Last step fitted"), ends, ("1", f"{steps}"), strict=True
        )
    )
    curves = ledger.header("Curve", CURVES)
    slopes, intercepts = ledger.reserve(["Slope"]), ledger.reserve(["Intercept"])
    fitted = ledger.reserve(["Tail"], f"The product of the curve's next {DEFAULT_PERIODS} factors.")
    factors = _write_curves(sheet, frame, (first, last, steps), (slopes, intercepts, fitted))

    found = f"IF(ISNUMBER({choice}),{choice},INDEX({fitted},MATCH({choice},{curves},0)))"
    is_sound = f"IFERROR(AND(ISNUMBER({found}),{found}>={LEAST_TAIL},{found}<={GREATEST_TAIL}),FALSE)"
    used = part.name(sheet.fill(used, f"IF({is_sound},{found},1)", _FOUR_PLACES), "tail_used")
    no_age = words(f"An age to fit the tail from or to is not in the triangle. Mend it on the sheet {sheet.name}.")
    no_fit = words(
        f"The tail curve does not level off, or has under two factors above 1. Type a factor on the sheet {sheet.name}."
    )
    no_curve = f"IF({first}*{last}=0,{no_age},{no_fit})"
    no_factor = f'"The tail must be a curve, or a factor from {LEAST_TAIL:g} to {GREATEST_TAIL:g}: 1.05 adds 5%."'
    failure = f'IF({is_sound},"",IF(ISNUMBER(MATCH({choice},{curves},0)),{no_curve},{no_factor}))'
    described = (
        f'IF(ISNUMBER({choice}),IF({used}=1,"no tail","tail "&FIXED({used},4)),{choice}&" tail "&FIXED({used},4))'
    )
    judged = _judged(sheet, (choice, used, reason), described, f"INDEX({factors},MAX(1,{steps}))")
    factors = part.name(factors, "tail_factors")
    return Tail(used, described, judged, failure, fitted, factors, first, last)


def _step(frame: Frame, typed: Area, default: str) -> str:
    place = frame.incurred_first(lambda each: step_of(as_key(f"{typed}"), each.read))
    return f'IF({typed}="",{default},{place})'


def _write_curves(sheet: Sheet, frame: Frame, span: tuple[Area, Area, Area], results: tuple[Area, Area, Area]) -> Area:
    """Write the points and both curves, and fill the rows of `results`. Returns the column of selected factors."""
    (first, last, steps), (slopes, intercepts, fitted) = span, results
    sheet.gap()
    table = Table(sheet, frame.triangles[0].selected.width)
    labels, factors, logs = (table.reserve(heading) for heading in ("Age", "Selected", "ln(factor - 1)"))
    sheet.paint(labels.rows(-1, labels.height + 1), styles.LEFT)
    numbers = table.reserve("Step")
    number = f"ROW()-ROW({numbers.cell(-1)})"
    sheet.fill(numbers, f'IF({number}>{steps},"",{number})', styles.WHOLE)
    table.only_if, step = f"ISNUMBER({numbers:cell})", f"{numbers:cell}"
    table.fill(labels, frame.incurred_first(lambda each: f"INDEX({each.read.step_labels},{step})"), {})
    table.fill(factors, frame.incurred_first(lambda each: f"INDEX({each.selected},{step})"), _FOUR_PLACES)
    is_fitted = f"AND({factors:cell}>{LEAST_FACTOR},{step}>={first},{step}<={last},{first}>0)"
    table.fill(logs, f'IF({is_fitted},LN({factors:cell}-1),"left out")', _FOUR_PLACES)
    times = (numbers, table.column("ln(step)", f"LN({step})", _FOUR_PLACES))
    sheet.print_down_to(numbers)

    sheet.section("The steps beyond the last")
    ahead = sheet.put(sheet.take(DEFAULT_PERIODS // 5, 5, 1), range(1, DEFAULT_PERIODS + 1), styles.WHOLE)
    sheet.folded.append(range(ahead.top, ahead.bottom + 1))
    for index, (curve, time, later) in enumerate(
        zip(CURVES, times, (f"({steps}+{ahead})", f"LN({steps}+{ahead})"), strict=True)
    ):
        slope = sheet.fill(slopes.cell(0, index), f"IFERROR(SLOPE({logs},{time}),{NONE})", _FOUR_PLACES)
        intercept = sheet.fill(intercepts.cell(0, index), f"IFERROR(INTERCEPT({logs},{time}),{NONE})", _FOUR_PLACES)
        product = f"IFERROR(EXP(SUM(LN(1+EXP({intercept}+{slope}*{later})))),{NONE})"
        sheet.fill(fitted.cell(0, index), f"IF(N({slope})<{_FALLING},{product},{NONE})", _FOUR_PLACES | styles.BOLD)
        table.column(f"Fitted: {curve}", f'IFERROR(1+EXP({intercept}+{slope}*{time:cell}),"")', _FOUR_PLACES)
    return factors


def _judged(sheet: Sheet, cells: tuple[Area, Area, Area], described: str, last_factor: str) -> Judged:
    """A typed tail is a judgment, and so is leaving it out while the losses still grow."""
    choice, used, reason = cells
    explained, typed = f'TRIM({reason})<>""', f"AND(ISNUMBER({choice}),{used}<>1)"
    listed = f"OR({typed},{explained})"
    because = f'IF({explained},TRIM({reason}),"NO REASON GIVEN.")&CHAR(10)'
    growing = when(
        f"AND({used}=1,N({last_factor})>{_STILL_DEVELOPING})",
        f"There is no tail, but the last factor is still @. Choose one on the sheet {sheet.name}, or say why not.",
        f"FIXED({last_factor},3)",
    )
    unexplained = words(f"The tail is typed in. Give a reason on the sheet {sheet.name}.")
    doubt = f'IF({explained},"",IF({typed},{unexplained},{growing}))'
    return Judged(when(listed, "Beyond the last age: @. @", described, because), f"IF({listed},1,0)", doubt)
