"""Jeng's three tables: worked, from xlrobust and as printed."""

from collections.abc import Sequence
from typing import NamedTuple

from xlrobust.averages.huber import DEFAULT_K
from xlrobust.published import umbrella
from xlrobust.published.figures import Printed
from xlrobust.workbooks.blumsohn_laufer.steps import (
    AGES,
    AVERAGES,
    ORIGINS,
    PROBABILITIES,
    SELECTIONS,
    STEP_NAMES,
    STEPS,
    TriangleCells,
    Worked,
)
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.worked.reserves import total_reserve
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Constant, Sheet
from xlrobust.workbooks.writing.charts import Chart, Series
from xlrobust.workbooks.writing.layout import Inputs, Ledger, Table, above_zero
from xlrobust.workbooks.writing.published import NOTHING, Figure, compare
from xlrobust.workbooks.writing.styles import Style

TABLE_7_WIDTHS = (11, 6, *[9] * 4, *[6.5] * STEPS, 8)
_TWO_PLACES = styles.decimals(2)
_HALF_A_HUNDREDTH = "0.0050001"
_SIDES = styles.RIGHT | {"num_format": '"high";"low";"-"'}
_MARKS = styles.RIGHT | {"num_format": '"outlier";"outlier";"-"'}
_HUBERS = SELECTIONS[: len(PROBABILITIES)]
_RESERVES = (*umbrella.PRINTED_HUBER_RESERVES.values(), *umbrella.PRINTED_OTHER_RESERVES.values())


class Published(NamedTuple):
    """The printed tables, and a cell that says whether the triangle is still the published one."""

    table_6: Area
    factors: Area
    reserves: Area
    outliers: Area
    apply: Area


def write_printed(sheet: Sheet, triangle: TriangleCells) -> Published:
    """Fill the sheet of printed figures."""
    sheet.title("Jeng's own figures", f"Constants, as printed in {umbrella.PRINTED_SOURCE}.")

    def block(
        headings: Sequence[Constant], labels: Sequence[Constant], rows: Sequence[Sequence[float]], style: Style
    ) -> Area:
        ledger = Ledger(sheet, len(headings))
        ledger.header("", headings)
        area = ledger.reserve(labels)
        for index, row in enumerate(rows):
            sheet.put(area.rows(index), row, style | styles.PRINTED)
        return area

    averages = list(umbrella.PRINTED_OTHER_FACTORS.values())
    sheet.section("Table 6")
    table_6 = block(STEP_NAMES, [*ORIGINS[:-1], *AVERAGES.values()], [*umbrella.PRINTED_RATIOS, *averages], _TWO_PLACES)
    sheet.section("Table 7")
    factors = [*umbrella.PRINTED_HUBER_FACTORS.values(), *(row[:-2] for row in averages)]
    table_7 = block(
        ["Reserve", *STEP_NAMES], SELECTIONS, [(r, *f) for r, f in zip(_RESERVES, factors, strict=True)], _TWO_PLACES
    )
    sheet.paint(table_7.columns(0), styles.WHOLE)
    sheet.section("Table 8")
    first = sorted((row[0] for row in umbrella.PRINTED_RATIOS), reverse=True)
    listed = (umbrella.PRINTED_OUTLIERS.get(probability) for probability in PROBABILITIES)
    outliers = block(first, _HUBERS, [[float(f in row) for f in first] if row else [] for row in listed], _MARKS)
    sheet.section("The published triangle", "A printed figure is compared only while the losses equal these.")
    losses = block(range(1, AGES + 1), ORIGINS, umbrella.INCURRED, styles.WHOLE)
    apply = Ledger(sheet, 1).row(
        "The printed figures apply", f'IF(AND({triangle.losses}={losses}),"Yes","No")', style=styles.RIGHT
    )
    return Published(
        table_6, table_7.columns(1, STEPS), table_7.columns(0), outliers, sheet.book.name(apply, "printed_applies")
    )


def _show_printed(ledger: Ledger, labels: Sequence[Constant], cells: Area, published: Published, style: Style) -> Area:
    formula = f'IF(AND({published.apply}="Yes",ISNUMBER({cells:cell})),{cells:cell},"")'
    return ledger.fill(ledger.reserve(labels), formula, style | styles.PRINTED)


def _row_check(audit: Audit, worked: Area, ours: Area, printed: Area, *, signed: bool = True) -> str:
    """The check of a whole row, to fill down."""
    shown = f"{worked:row}" if signed else f"ABS({worked:row})"
    as_printed = f"AND(IF(ISNUMBER({printed:row}),ABS({shown}-{printed:row})<={_HALF_A_HUNDREDTH},TRUE))"
    return audit.comparison(audit.agree(f"{worked:row}", f"{ours:row}"), f"{printed:row}", as_printed)


def _checks_beside(sheet: Sheet, audit: Audit, worked: Area, check: str) -> None:
    column = worked.columns(worked.width)
    sheet.put(column.cell(-1), ["Check"], styles.HEADER)
    audit.count(sheet, sheet.fill(column, check, styles.RIGHT | styles.RULED))


def start_table_6(sheet: Sheet, triangle: TriangleCells) -> tuple[Area, Area]:
    """Write the input k, and the age-to-age factors."""
    sheet.title("Table 6: age-to-age factors")
    hint = "Huber's estimate at this k pulls orange factors down and blue ones up."
    k = Inputs(sheet).add("k", "colouring_k", DEFAULT_K, above_zero(), hint, _TWO_PLACES)
    sheet.section("Worked")
    ledger = Ledger(sheet, STEPS)
    ledger.header("Origin", STEP_NAMES)
    start, end = triangle.losses.cell(), triangle.losses.cell(0, 1)
    formula = f'IF(ISNUMBER({end:cell}),{end:cell}/{start:cell},"")'
    return k, sheet.book.name(ledger.fill(ledger.reserve(ORIGINS[:-1]), formula, styles.FACTOR), "factors")


def finish_table_6(
    sheet: Sheet, audit: Audit, triangle: TriangleCells, ratios: Area, worked: Worked, published: Published
) -> None:
    """Write the averages under the factors, and the same table from xlrobust and as printed."""
    ledger, (k, estimates) = Ledger(sheet, STEPS), worked.coloured
    labels = [*AVERAGES.values(), "Huber at k", "MADN"]
    rows = [
        *(worked.factors.rows(len(PROBABILITIES) + row) for row in range(len(AVERAGES))),
        estimates,
        worked.centre.madn,
    ]
    summary = [ledger.row(label, f"{row:column}", style=styles.FACTOR) for label, row in zip(labels, rows, strict=True)]
    sheet.paint(summary[0].columns(-1).through(summary[-1]), styles.TOTAL)
    gap, reach = f"{ratios:cell}-{summary[-2]:column}", f"{k}*{summary[-1]:column}+1E-12"
    sheet.highlight(ratios, f"IF(ISNUMBER({ratios:cell}),{gap}>{reach})", styles.HIGH)
    sheet.highlight(ratios, f"IF(ISNUMBER({ratios:cell}),-({gap})>{reach})", styles.LOW)

    sheet.section("From xlrobust")
    ledger.header("Origin", STEP_NAMES)
    style = styles.FACTOR | styles.XLROBUST
    all_but_newest = triangle.labelled.rows(0, AGES)
    ours = sheet.spill(ledger.reserve(ORIGINS[:-1]), audit.live(f"LDF_RATIOS({all_but_newest})"), style)
    column = f"{ours:column}"
    calls = (f"HUBERM({column},0)", f"AXHL({column})", f"AVERAGE({column})", f"HUBERM({column},{k})", f"MADN({column})")
    last = [ledger.row(label, audit.live(call), style=style) for label, call in zip(labels, calls, strict=True)][-1]
    sheet.section("Printed")
    ledger.header("Origin", STEP_NAMES)
    printed = _show_printed(ledger, [*ORIGINS[:-1], *AVERAGES.values()], published.table_6, published, _TWO_PLACES)
    whole, ours = ratios.through(summary[-1]), ours.through(last)
    _checks_beside(sheet, audit, whole.rows(0, printed.height), _row_check(audit, whole, ours, printed))
    unprinted, ours = (area.rows(printed.height, 2) for area in (whole, ours))
    check = audit.comparison(audit.agree(f"{unprinted:row}", f"{ours:row}"))
    audit.count(sheet, sheet.fill(unprinted.columns(STEPS), check, styles.RIGHT | styles.RULED))
    sheet.notes("AxHL is the average without the highest and the lowest factor, or of all if there are under three.")


def write_table_7(sheet: Sheet, audit: Audit, triangle: TriangleCells, worked: Worked, published: Published) -> None:
    """Fill the sheet of selections and reserves."""
    sheet.title(
        "Table 7: the reserve at each k", "In thousands of dollars. The percentage is the normal probability within ±k."
    )
    audit.banner(sheet)
    table = Table(sheet, len(SELECTIONS), grouped=True)
    table.constants("Selection", SELECTIONS)
    k = table.column("k", [*(f"{huber.k}" for huber in worked.hubers), *[NOTHING] * len(AVERAGES)], _TWO_PLACES)
    calls = [
        *(f'LDF_SELECT({triangle.labelled},"huber",0,{k.cell(row)})' for row in range(len(PROBABILITIES))),
        *(f'LDF_SELECT({triangle.labelled},"{method}")' for method in AVERAGES),
    ]
    figures = [
        Figure(
            total_reserve(worked.at_age, worked.to_ultimate.rows(row)),
            audit.live(f"INDEX(LDF_RESERVE({triangle.labelled},{call}),{AGES + 2},5)"),
            f'IF({published.apply}="Yes",{published.reserves.cell(row)},"")',
            Printed(str(_RESERVES[row])),
        )
        for row, call in enumerate(calls)
    ]
    reserves = sheet.book.name(compare(audit, table, "Reserve", figures, styles.WHOLE).worked, "reserves")
    factors = table.fill(table.reserve(*STEP_NAMES), f"{worked.factors:cell}", styles.FACTOR)
    checks = table.reserve("Check")
    table.group("Selected factors", factors)

    sheet.gap()
    space = sheet.take(22)
    sheet.section("The factors from xlrobust", new_page=True)
    ledger = Ledger(sheet, STEPS, left=factors.left)
    ledger.header("Selection", STEP_NAMES)
    ours = ledger.reserve(SELECTIONS)
    for row, call in enumerate(calls):
        sheet.spill(ours.rows(row), audit.live(call), styles.FACTOR | styles.XLROBUST)
    sheet.section("The factors as printed")
    ledger.header("Selection", STEP_NAMES)
    printed = _show_printed(ledger, SELECTIONS, published.factors, published, _TWO_PLACES)
    audit.count(sheet, sheet.fill(checks, _row_check(audit, factors, ours, printed), styles.RIGHT))
    sheet.chart(space, _reserve_chart(sheet, k, reserves))


def _reserve_chart(sheet: Sheet, k: Area, reserves: Area) -> Chart:
    """The reserve against k, with level lines for the median and AxHL. The average's would dwarf the rest."""
    count = len(PROBABILITIES)
    sheet.section("The ends of the chart's level lines")
    ledger = Ledger(sheet, 2, left=2)
    ends = ledger.reserve(["k"])
    for across, row in enumerate((0, count - 1)):
        sheet.fill(ends.cell(0, across), f"{k.cell(row)}", _TWO_PLACES)
    series = [Series("Huber", k.rows(0, count), reserves.rows(0, count), styles.NAVY, "line with points")]
    for row, (label, colour) in enumerate(zip(AVERAGES.values(), (styles.AMBER, styles.TEAL), strict=False)):
        level = ledger.row(label, f"{reserves.cell(count + row)}", style=styles.WHOLE)
        series.append(Series(label, ends, level, colour, "dashes"))
    return Chart("The reserve against k", "k", "Thousands of dollars", series, "0.0", "#,##0")


def write_table_8(sheet: Sheet, audit: Audit, worked: Worked, published: Published) -> None:
    """Fill the sheet of outliers."""
    sheet.title(
        "Table 8: outliers among the factors from age 1 to 2",
        "A factor is an outlier if it lies more than k·MADN from Huber's estimate.",
    )
    first = worked.centre.factors.columns(0)
    ledger = Ledger(sheet, first.height)

    def heading(title: str, formula: str) -> Area:
        sheet.section(title)
        row = ledger.header("Factor", formula)
        sheet.paint(row, _TWO_PLACES)
        return row

    factors = heading("Worked", f"SMALL({first},{first.height + 2}-COLUMN())")
    flags = ledger.reserve(_HUBERS)
    for row, (k, estimates) in enumerate(worked.hubers):
        gap = f"{factors:column}-{estimates.cell()}"
        ledger.fill(flags.rows(row), f"IF(ABS({gap})>{k}*{worked.centre.madn.cell()}+1E-12,SIGN({gap}),0)", _SIDES)
    sheet.highlight(flags, f"{flags:cell}=1", styles.HIGH)
    sheet.highlight(flags, f"{flags:cell}=-1", styles.LOW)
    heading("From xlrobust", f"{factors:column}")
    ours = ledger.reserve(_HUBERS)
    for row, (k, _) in enumerate(worked.hubers):
        sheet.spill(ours.rows(row), audit.live(f"HUBER_OUTLIERS({factors},{k})"), _SIDES | styles.XLROBUST)
    heading("Printed", f"{factors:column}")
    printed = _show_printed(ledger, _HUBERS, published.outliers, published, _MARKS)
    _checks_beside(sheet, audit, flags, _row_check(audit, flags, ours, printed, signed=False))
    sheet.notes("Jeng prints no row for 75%.")
