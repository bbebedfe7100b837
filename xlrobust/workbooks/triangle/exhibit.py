"""One triangle's sheets, with the two that show its results: the reserve and the factors."""

from typing import NamedTuple

import numpy as np

from xlrobust.names import choose
from xlrobust.triangles.reserves import GREATEST_TAIL, LEAST_TAIL
from xlrobust.triangles.rules import RULES
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle import data, steps
from xlrobust.workbooks.triangle.data import Pasted
from xlrobust.workbooks.triangle.inputs import TriangleSegment, TriangleSettings
from xlrobust.workbooks.triangle.steps import Choices, Pairs
from xlrobust.workbooks.worked.reserves import total_reserve, write_by_origin, write_reserve_call
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.charts import Chart, Series
from xlrobust.workbooks.writing.layout import Inputs, Ledger, Table, above_zero, at_least, between, mark_input, one_of
from xlrobust.workbooks.writing.segments import Outcome, Part

SUMMARY_COLUMNS = (
    ("Method", styles.RIGHT),
    ("Latest", styles.AMOUNT),
    ("Ultimate", styles.AMOUNT),
    ("Reserve", styles.AMOUNT),
)
_METHODS = tuple(RULES)
# Paragraphs wrap within this many columns, however wide the triangle.
_TEXT_COLUMNS = 11


class _Factors(NamedTuple):
    """Each method's reserve, worked and from xlrobust; and the factors in use, with their products to ultimate."""

    reserves: Area
    our_reserves: Area
    to_ultimate: Area
    reserve_call: Area


def write_segment(
    part: Part, audit: Audit, segment: TriangleSegment, settings: TriangleSettings, room: tuple[int, int]
) -> Outcome:
    """Add the sheets of one triangle, with `room` for so many origins and ages."""

    def wide(name: str, purpose: str, label_width: float, width: float) -> Sheet:
        sheet = part.add_sheet(name, purpose, (label_width, *[width] * max(room[1], _TEXT_COLUMNS - 1)), landscape=True)
        sheet.text_columns = _TEXT_COLUMNS
        return sheet

    front = part.add_sheet("Reserve", "The choices, and the reserve by method and by origin.", (15, *[14] * 5, 9))
    losses = wide("Triangle", "The cumulative losses.", 12, 11)
    factors = wide("Factors", "The selection, the averages, and the outliers.", 18, 9)
    excluding = wide("Exclude", "Marks that strike factors out.", 12, 9)
    pairing = wide("Pairs", "The latest losses, and the pairs that are averaged.", 19, 11)
    working = wide("Steps", "The steps behind each average and its reserve.", 22, 10.5)
    calling = wide("xlrobust", "The same results from xlrobust's formulas.", 15, 11)

    front.title(part.titled("The reserve"))
    audit.banner(front)
    for note in segment.notes:
        front.paragraph(f"As read: {note}", {"font_color": styles.RED})
    front.gap()
    pasted = data.write_triangle(part, losses, audit, segment, room)
    choices = _write_inputs(part, front, settings, data.write_exclusions(part, excluding, pasted))
    pairs = steps.write_pairs(part, pairing, pasted, choices)
    losses.amounts(pasted.losses, pairs.size)
    averages = steps.write_averages(part, working, pasted, pairs, choices.k)
    results = _write_factors(part, audit, (factors, working, calling), pasted, pairs, choices, averages)
    axis_format = "#,##0" if np.nanmax(np.asarray(segment.losses, dtype=float)) >= 1000 else "General"
    total = _write_reserves(part, front, audit, pairs, choices, results, axis_format)
    return Outcome(front, [f"{choices.method}", f"{total.cell(0, -3)}", f"{total.cell(0, -1)}", f"{total}"])


def _write_inputs(part: Part, sheet: Sheet, settings: TriangleSettings, exclude: Area) -> Choices:
    inputs, method = Inputs(sheet, suffix=part.suffix), choose(settings.method, _METHODS, "method")
    return Choices(
        inputs.add("Method", "method", method, one_of(*_METHODS), "How each age's factors are averaged."),
        inputs.add(
            "Latest n",
            "last_n",
            settings.last_n or 0,
            at_least(0, whole=True),
            "Use only the latest n origins at each age; 0 for all.",
        ),
        inputs.add(
            "k",
            "huber_k",
            settings.k,
            above_zero(),
            "The Huber methods pull in factors over k·MADN from the selection.",
            styles.decimals(2),
        ),
        inputs.add(
            "Tail",
            "tail",
            settings.tail,
            between(LEAST_TAIL, GREATEST_TAIL),
            "The factor from the last age to ultimate: 1.05 adds 5%.",
            styles.FACTOR,
        ),
        exclude,
    )


def _write_factors(
    part: Part,
    audit: Audit,
    sheets: tuple[Sheet, Sheet, Sheet],
    pasted: Pasted,
    pairs: Pairs,
    choices: Choices,
    formulas: dict[str, str],
) -> _Factors:
    sheet, working, calling = sheets
    width = pairs.ratios.width
    sheet.title(part.titled("The factors"))
    ledger = Ledger(sheet, width, only_if=pairs.in_triangle)
    sheet.frozen = ledger.header("Age", pasted.step_label).cell(1, 1)
    rows = [ledger.row(method, formulas[method], style=styles.FACTOR) for method in _METHODS]
    averages, names = rows[0].through(rows[-1]), rows[0].through(rows[-1]).columns(-1)
    sheet.highlight(names.through(averages), f"{names:row}={choices.method}", {"bg_color": styles.PALE, "bold": True})

    sheet.section("Selection", "Enter your own factor for any age to override the method's.")
    chosen = ledger.row(
        "By the method", f"INDEX({averages:column},MATCH({choices.method},{names},0))", style=styles.FACTOR
    )
    selecting = f"{pasted.triangle},{choices.method},{choices.last_n},{choices.k},{choices.exclude}"
    ours = sheet.spill(ledger.reserve(["xlrobust"]), f"LDF_SELECT({selecting})", styles.FACTOR | styles.XLROBUST)
    audit.row(ledger, "Check", audit.comparison(audit.agree(f"{chosen:cell}", f"{ours:cell}")))
    own = part.name(mark_input(sheet, ledger.reserve(["Your own"]), above_zero()), "own_factors")
    sheet.paint(own, styles.FACTOR)
    selected = ledger.row("Selected", f'IF({own:cell}="",{chosen:cell},1*{own:cell})', style=styles.FACTOR)
    selected = part.name(selected, "selected")
    sheet.paint(selected.columns(-1, width + 1), styles.TOTAL)
    to_ultimate = ledger.row("To ultimate", f"PRODUCT({selected:onward})*{choices.tail}", style=styles.FACTOR)

    reserves = _write_method_reserves(working, pairs, averages, choices.tail)
    table, flags, reserve_call = _write_calls(part, calling, audit, pasted, choices, averages, selected)
    for area in (reserve_call.columns(1), reserve_call.columns(3, 2), table.columns(1)):
        calling.amounts(area, pairs.size)
    sheet.section(
        "Age-to-age factors",
        "Orange and blue: the method pulls the factor in or drops it, as high or low. Grey: not in use.",
    )
    _write_ratios(sheet, pasted, pairs, flags)
    return _Factors(reserves, table.cell(1, 1).rows(0, len(_METHODS)), to_ultimate, reserve_call)


def _write_method_reserves(sheet: Sheet, pairs: Pairs, averages: Area, tail: Area) -> Area:
    ledger = Ledger(sheet, averages.width, only_if=pairs.in_triangle)
    ages, latest = pairs.diagonal.ages, pairs.diagonal.losses
    sheet.section(
        "5. The factors to ultimate",
        "The product of each method's factors from each age on, and the tail.",
    )
    to_ultimate = ledger.fill(ledger.reserve(_METHODS), f"PRODUCT({averages:onward})*{tail}")
    sheet.section("6. The reserves", "The sum over the ages of the latest losses times (factor to ultimate - 1).")
    at_age = ledger.row("Latest losses", f"SUMIF({ages},{pairs.step_numbers:column},{latest})", style=styles.AMOUNT)
    single = Ledger(sheet, 1)
    mature = single.row("Those at the last age", f"SUMIF({ages},{pairs.last_age},{latest})", style=styles.AMOUNT)
    reserves = single.fill(
        single.reserve(_METHODS), f"{total_reserve(at_age, to_ultimate)}+{mature}*({tail}-1)", styles.AMOUNT
    )
    sheet.amounts(at_age.rows(0, 2 + len(_METHODS)), pairs.size)
    return reserves


def _write_calls(
    part: Part, sheet: Sheet, audit: Audit, pasted: Pasted, choices: Choices, averages: Area, selected: Area
) -> tuple[Area, Area, Area]:
    """The results of LDF_TABLE, LDF_OUTLIERS and LDF_RESERVE."""
    sheet.title(part.titled("The same from xlrobust"), "Each block is one array formula.")
    options = f"{choices.last_n},{choices.k},{choices.exclude}"
    sheet.section("LDF_TABLE")
    table = sheet.take(len(_METHODS) + 1, averages.width + 2)
    sheet.spill(
        table, f"LDF_TABLE({pasted.triangle},{options},{choices.tail})", styles.FACTOR | styles.XLROBUST | styles.RULED
    )
    sheet.paint(table.columns(1), styles.AMOUNT)
    sheet.paint(table.rows(0), styles.HEADER)
    sheet.paint(table.columns(0), styles.LEFT)
    factors = table.cell(1, 2).through(table)
    how = "Every factor above equals the worked one."
    audit.row(Ledger(sheet, 1), "Check", audit.comparison(audit.agree(f"{averages}", f"{factors}")), how)

    height = pasted.losses.height
    sheet.section(
        "LDF_OUTLIERS", "-1 marks a low factor, 1 a high one, and 0 one that is used as it is.", new_page=height > 20
    )
    flags = pasted.grid(Ledger(sheet, averages.width))
    sheet.spill(flags, f"LDF_OUTLIERS({pasted.triangle},{choices.method},{options})", styles.WHOLE | styles.XLROBUST)
    sheet.section("LDF_RESERVE", new_page=height > 20)
    reserve = write_reserve_call(
        sheet, height, f"LDF_RESERVE({pasted.triangle},{selected},{choices.tail})", styles.AMOUNT
    )
    return table, part.name(flags, "outliers"), reserve


def _write_ratios(sheet: Sheet, pasted: Pasted, pairs: Pairs, flags: Area) -> None:
    first, second = f"{pasted.losses:cell}", f"{pasted.losses.cell(0, 1):cell}"
    exists = f"AND(COUNT({first},{second})=2,{pairs.step_numbers:column}<{pairs.diagonal.ages:row})"
    ledger = Ledger(sheet, pairs.ratios.width, only_if=exists)
    ratios = ledger.fill(pasted.grid(ledger), f'IF({first}>0,{second}/{first},"")', styles.FACTOR)
    corner = ratios.cell(-1, -1)
    flag = f"INDEX({flags},ROW()-ROW({corner}),COLUMN()-COLUMN({corner}))"
    sheet.highlight(ratios, f"{flag}=1", styles.HIGH)
    sheet.highlight(ratios, f"{flag}=-1", styles.LOW)
    sheet.highlight(ratios, f'{flag}=""', {"font_color": "#999999", "font_strikeout": True})


def _write_reserves(
    part: Part, sheet: Sheet, audit: Audit, pairs: Pairs, choices: Choices, results: _Factors, axis_format: str
) -> Area:
    """Finish the front sheet, and return the total reserve."""
    ages = pairs.diagonal.ages
    upper, lower = ages.rows(0, ages.height - 1), ages.rows(1, ages.height - 1)
    warning = "An origin runs further than the one above it. Look for a total row, a gap, or data left from before."
    uneven = f"OR(IF(ISNUMBER({upper})*ISNUMBER({lower}),{lower}>{upper},FALSE))"
    sheet.fill(sheet.take(1, 1), f'IF({uneven},"{warning}","")', styles.LEFT | {"font_color": styles.RED})

    sheet.section("By method", "Before any factors of your own.")
    table = Table(sheet, len(_METHODS))
    names = table.constants("Method", _METHODS)
    worked = table.column("Reserve", f'IFNA({results.reserves:cell},"no factor")', styles.AMOUNT)
    ours = table.column("xlrobust", f'IFNA({results.our_reserves:cell},"no factor")', styles.AMOUNT | styles.XLROBUST)
    audit.column(table, audit.comparison(audit.agree(f"{worked:cell}", f"{ours:cell}")))
    # LibreOffice applies one rule to a cell, and the amounts need theirs for the decimals.
    sheet.highlight(names, f"{names:row}={choices.method}", {"bg_color": styles.PALE, "bold": True})
    sheet.gap()
    points = Series("Reserve", names, worked, styles.NAVY, "points")
    sheet.chart(
        sheet.take(12), Chart("The reserve by each method", "", "", [points], y_format=axis_format, categories=True)
    )

    sheet.section("By origin", "With the selected factors of the Factors sheet.")
    development = write_by_origin(
        sheet, audit, pairs.diagonal, results.to_ultimate, f"{choices.tail}", results.reserve_call, styles.AMOUNT
    )
    for area in (worked.through(ours), *development.amounts):
        sheet.amounts(area, pairs.size)
    return part.name(development.worked, "reserve")
