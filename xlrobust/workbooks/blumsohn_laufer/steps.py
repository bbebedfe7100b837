"""The triangle, and the worked steps from its factors to each selection's factors to ultimate."""

from typing import NamedTuple

from xlrobust.published import umbrella
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.worked import huber
from xlrobust.workbooks.worked.huber import Centre
from xlrobust.workbooks.worked.reserves import LatestCells, average_without_high_and_low
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Ledger, Table, above_zero, mark_input

AGES = len(umbrella.INCURRED)
STEPS = AGES - 1
ORIGINS = tuple(range(umbrella.FIRST_ORIGIN, umbrella.FIRST_ORIGIN + AGES))
STEP_NAMES = tuple(f"{age}-{age + 1}" for age in range(1, AGES))
PROBABILITIES = tuple(umbrella.PRINTED_HUBER_RESERVES)
AVERAGES = {"median": "Median", "axhl": "AxHL", "simple": "Average"}
SELECTIONS = (*(f"Huber {probability:.0%}" for probability in PROBABILITIES), *AVERAGES.values())


class TriangleCells(NamedTuple):
    """The losses with their labels and without, and their latest diagonal."""

    labelled: Area
    losses: Area
    diagonal: LatestCells


class Huber(NamedTuple):
    """One k, and the row of estimates that it gives."""

    k: Area
    estimates: Area


class Worked(NamedTuple):
    """`factors` and `to_ultimate` have a row for each of SELECTIONS, and `at_age` the latest losses by age."""

    centre: Centre
    ks: Area
    coloured: Huber
    hubers: list[Huber]
    factors: Area
    to_ultimate: Area
    at_age: Area


def write_triangle(sheet: Sheet) -> TriangleCells:
    """Fill the sheet of losses."""
    sheet.title("The umbrella triangle", "Cumulative incurred losses in thousands of dollars, by origin year and age.")
    table = Table(sheet, AGES)
    origins = table.constants("Origin", ORIGINS)
    losses = table.reserve(*range(1, AGES + 1), style=styles.WHOLE)
    for row, known in enumerate(umbrella.INCURRED):
        mark_input(sheet, sheet.put(losses.rows(row).columns(0, len(known)), known), above_zero())
    ages = table.column("Latest age", f"COUNT({losses:row})", styles.WHOLE)
    latest = table.column("Latest", f"INDEX({losses:row},{ages:cell})", styles.WHOLE)
    sheet.notes(f"Source: {umbrella.DATA_SOURCE}.")
    return TriangleCells(
        sheet.book.name(origins.cell(-1).through(losses), "triangle"), losses, LatestCells(origins, ages, latest)
    )


def write_steps(sheet: Sheet, search: Sheet, triangle: TriangleCells, ratios: Area, coloured_k: Area) -> Worked:
    """Fill the sheet of steps, and that of the search for Huber's estimates."""
    sheet.title("The selections, step by step")
    sheet.section("1. The k of each selection", "The standard normal quantile at (1 + p) / 2.")
    table = Table(sheet, len(PROBABILITIES))
    shares = table.constants("Probability, p", PROBABILITIES, styles.percent() | styles.LEFT)
    ks = table.column("k", f"NORM.S.INV((1+{shares:cell})/2)", styles.STEP)
    sheet.section("2. The centre and the spread of each age's factors")
    ledger = Ledger(sheet, STEPS)
    ledger.header("Age", STEP_NAMES)
    centre = huber.write_centre(ledger, ratios)

    search.title("The search for Huber's estimates", huber.SEARCH_EXPLAINED + " Only the first search prints.")
    searching = Ledger(search, STEPS)
    search.frozen = searching.header("Age", STEP_NAMES).cell(1)

    def found(title: str, k: Area) -> Huber:
        search.section(title)
        return Huber(k, huber.write_search(searching, centre, k))

    hubers = [found(SELECTIONS[index], ks.cell(index)) for index in range(ks.height)]
    coloured = found("The k that colours Table 6", coloured_k)

    search.print_down_to(hubers[0].estimates)

    sheet.section("3. The selected factors", "The sheet Proof confirms Huber's.")
    ledger.header("Selection", STEP_NAMES)
    formulas = [
        *(f"{estimates:column}" for _, estimates in hubers),
        f"{centre.median:column}",
        average_without_high_and_low(ratios),
        f"AVERAGE({ratios:column})",
    ]
    rows = [ledger.row(label, formula) for label, formula in zip(SELECTIONS, formulas, strict=True)]
    factors = rows[0].through(rows[-1])
    sheet.section(
        "4. The factors to ultimate", "The product of the selected factors from each age on. There is no tail."
    )
    to_ultimate = ledger.fill(ledger.reserve(SELECTIONS), f"PRODUCT({factors:onward})")
    sheet.section(
        "5. The losses that they apply to",
        "A reserve is the sum over the ages of these times (factor to ultimate - 1).",
    )
    age = sheet.put(ledger.reserve(["Age"]), range(1, AGES), styles.WHOLE)
    diagonal = triangle.diagonal
    at_age = ledger.row("Latest losses", f"SUMIF({diagonal.ages},{age:column},{diagonal.losses})", style=styles.WHOLE)
    return Worked(centre, ks, coloured, hubers, factors, to_ultimate, at_age)
