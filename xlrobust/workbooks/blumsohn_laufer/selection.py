"""The user's own selections, with the k that each implies and the reserve that they give."""

from xlrobust.workbooks.blumsohn_laufer.steps import AGES, STEP_NAMES, STEPS, TriangleCells, Worked
from xlrobust.workbooks.worked import huber
from xlrobust.workbooks.worked.reserves import write_by_origin, write_reserve_call
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Ledger, above_zero, mark_input

_EXAMPLE = (2.0, 1.5, 1.25, 1.17, 1.085, 1.03, 1.025, 0.998, 1.013, 1.0, 1.0)


def write_selection(sheet: Sheet, working: Sheet, audit: Audit, triangle: TriangleCells, worked: Worked) -> None:
    """Fill the sheet of own selections, and the sheet of its steps."""
    sheet.title(
        "Your selection",
        "Enter a factor for each age; those shown are only an example. The implied k is the smallest at which Huber's "
        "estimate equals your factor. A k that varies widely between ages shows that they were judged by different "
        "standards. Outside range means that no k gives the factor.",
    )
    centre, ledger = worked.centre, Ledger(sheet, STEPS)
    ledger.header("Age", STEP_NAMES)
    ledger.row("Median", f"{centre.median:column}", style=styles.FACTOR)
    ledger.row("Average", f"AVERAGE({centre.factors:column})", style=styles.FACTOR)
    selected = sheet.put(ledger.reserve(["Your factor"]), _EXAMPLE, styles.FACTOR)
    selected = sheet.book.name(mark_input(sheet, selected, above_zero()), "selected")

    working.title("The implied k, step by step")
    steps = Ledger(working, STEPS)
    steps.header("Age", STEP_NAMES)
    found = huber.write_implied_k(steps, centre, selected)
    implied = sheet.book.name(
        ledger.row("Implied k", f"{found:column}", style=styles.FACTOR | styles.BOLD), "implied_k"
    )
    call = f"IFNA(HUBER_IMPLIED_K({centre.factors:column},{selected:column}),{huber.OUTSIDE_RANGE})"
    ours = ledger.row("xlrobust", audit.live(call), style=styles.FACTOR | styles.XLROBUST)
    same = f"AND(ISNUMBER({selected:cell}),{audit.agree(f'{implied:cell}', f'{ours:cell}')})"
    audit.row(ledger, "Check", audit.comparison(same))
    # PRODUCT alone would skip a blank.
    product = f"IF(COUNT({selected})={STEPS},PRODUCT({selected:onward}),NA())"
    to_ultimate = ledger.row("To ultimate", product, style=styles.FACTOR)

    working.section("The reserve from xlrobust", new_page=True)
    result = write_reserve_call(working, AGES, audit.live(f"LDF_RESERVE({triangle.labelled},{selected})"), styles.WHOLE)
    sheet.section("The reserve, in thousands of dollars")
    total = write_by_origin(sheet, audit, triangle.diagonal, to_ultimate, "1", result, styles.WHOLE).worked
    sheet.book.name(total, "your_reserve")
