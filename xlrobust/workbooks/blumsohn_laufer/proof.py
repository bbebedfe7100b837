"""The proof of Huber's selections: one age in full, and then every age."""

from xlrobust.workbooks.blumsohn_laufer.steps import ORIGINS, SELECTIONS, STEP_NAMES, STEPS, TriangleCells, Worked
from xlrobust.workbooks.worked import huber_proof
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Inputs, Ledger, one_of

WIDTHS = (24, *[9] * STEPS)
_FIRST_SHOWN = "Huber 90%"


def write_proof(sheet: Sheet, audit: Audit, triangle: TriangleCells, worked: Worked) -> None:
    """Fill the sheet that proves the row of Table 7 that the reader chooses."""
    sheet.title("Huber's estimate: each factor, capped, then averaged", huber_proof.EXPLAINED)
    inputs, count, centre = Inputs(sheet), len(worked.hubers), worked.centre
    hint = "A row of Table 7."
    chosen = inputs.add("Selection", "proof_selection", _FIRST_SHOWN, one_of(*SELECTIONS[:count]), hint)
    age = inputs.add("From age", "proof_age", 1, one_of(*range(1, STEPS + 1)), "1 shows the factors from age 1 to 2.")
    row = f"MATCH({chosen},{worked.factors.columns(-1)},0)"
    k = Ledger(sheet, 1).row("k", f"INDEX({worked.ks},{row})", "That row's k.", styles.decimals(4))
    one_age = huber_proof.Age(
        estimate=f"INDEX({worked.factors},{row},{age})",
        madn=f"INDEX({centre.madn},{age})",
        k=f"{k}",
        origins=triangle.diagonal.origins.rows(0, centre.factors.height),
        factor=f"INDEX({centre.factors:row},{age})",
    )
    huber_proof.write_proof(sheet, audit, one_age)

    sheet.section("The capped factors of every age")
    ledger = Ledger(sheet, STEPS)
    ledger.header("Origin", STEP_NAMES)
    used = ledger.reserve(ORIGINS[:-1])
    average = ledger.row("Their average", f"AVERAGE({used:column})", style=styles.FACTOR)
    estimates = ledger.row("Huber's estimate", f"INDEX({worked.factors:column},{row})", style=styles.FACTOR)
    sheet.paint(average.columns(-1).through(estimates), styles.TOTAL)
    reach = ledger.row("Reach", f"{k}*{centre.madn:column}", style=styles.FACTOR)
    formula = huber_proof.capped(f"{centre.factors:cell}", f"{estimates:column}", f"{reach:column}")
    ledger.fill(used, formula, styles.FACTOR)
    audit.row(ledger, "Check", huber_proof.comes_back(audit, f"{average:cell}", f"{estimates:cell}"))
    corner = used.cell(-1, -1)
    factor = f"INDEX({centre.factors},ROW()-ROW({corner}),COLUMN()-COLUMN({corner}))"
    huber_proof.colour_capped(sheet, used, factor, f"{used:cell}")
