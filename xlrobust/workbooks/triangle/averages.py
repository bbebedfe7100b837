"""Each method's average of the pairs in use, with the proof of Huber's."""

from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle.diagonal import Read
from xlrobust.workbooks.triangle.labels import labelled_grid
from xlrobust.workbooks.triangle.pairs import Pairs
from xlrobust.workbooks.triangle.settings import Choices
from xlrobust.workbooks.worked import huber, huber_proof
from xlrobust.workbooks.worked.reserves import average_without_high_and_low
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Ledger
from xlrobust.workbooks.writing.segments import Part

NONE = '"none"'
_TIE = "1E-13"
# What the proof needs above its row for each origin.
_PROOF_ROWS = 8


class AverageCells(NamedTuple):
    """Each method's formula, to fill across; and rows and a grid for the Huber method that is proved."""

    formulas: dict[str, str]
    estimates: Area
    madn: Area
    capped: Area


def is_weighted(choices: Choices) -> str:
    """The condition that the Huber method to prove is the weighted one."""
    return f'LEFT({choices.method},6)="volume"'


def write_averages(part: Part, sheet: Sheet, audit: Audit, read: Read, pairs: Pairs, choices: Choices) -> AverageCells:
    """Write the steps that the methods need."""
    f, start, end = f"{pairs.ratios:column}", f"{pairs.start:column}", f"{pairs.end:column}"
    ledger = Ledger(sheet, pairs.ratios.width, only_if=f"COUNT({f})>0")
    trimmed = _write_volume_axhl(ledger, pairs, read.size)
    sheet.section("9. The centre and the spread of each age's factors")
    centre = huber.write_centre(ledger, pairs.ratios)
    weighted_centre = huber.write_weighted_centre(ledger, centre, pairs.start)

    sheet.section("10. The search for Huber's estimates, folded away", huber.SEARCH_EXPLAINED)
    folded_from = sheet.next_row
    searches = [huber.write_search(ledger, each, choices.k) for each in (centre, weighted_centre)]
    sheet.folded.append(range(folded_from, sheet.next_row))
    plain, weighted = (
        ledger.row(name, f"{found:cell}") for name, found in zip(("huber", "volume-huber"), searches, strict=True)
    )

    estimates, madn, capped = _write_proof(
        sheet, audit, read, pairs, choices, [(plain, centre), (weighted, weighted_centre)]
    )

    of_factors = {
        "simple": f"AVERAGE({f})",
        "median": f"{centre.median:column}",
        "geometric": f"IF(MIN({f})>0,EXP(AVERAGE(IF(ISNUMBER({f}),LN({f})))),{NONE})",
        "axhl": average_without_high_and_low(pairs.ratios),
        "volume-axhl": trimmed,
        "huber": f"{plain:column}",
        "volume-huber": f"{weighted:column}",
    }
    formulas = {name: f"IF(COUNT({f})>0,{formula},{NONE})" for name, formula in of_factors.items()}
    formulas["volume"] = f"IF(SUM({start})>0,SUM({end})/SUM({start}),{NONE})"
    return AverageCells(formulas, estimates, madn, part.name(capped, f"{read.pasted.kind.name}_capped"))


def leave_room_for_proof(sheet: Sheet, origins: int) -> None:
    """Keep the top of the sheet of steps for the proof at every age, which is all of it that prints."""
    sheet.print_down_to(sheet.take(_PROOF_ROWS + origins))


def _write_proof(
    sheet: Sheet, audit: Audit, read: Read, pairs: Pairs, choices: Choices, found: list[tuple[Area, huber.Centre]]
) -> tuple[Area, Area, Area]:
    """Fill that room from the plain and the weighted estimates. Returns those proved, their MADN, and the capped."""
    assert sheet.printed_to is not None
    end, sheet.next_row = sheet.next_row, sheet.printed_to.bottom + 1 - _PROOF_ROWS - pairs.ratios.height
    (plain, centre), (weighted, weighted_centre) = found
    by_volume, start = is_weighted(choices), f"{pairs.start:column}"
    sheet.section("Huber's proof at every age: each factor, capped, then averaged")
    ledger = Ledger(sheet, pairs.ratios.width, only_if=f"COUNT({pairs.ratios:column})>0")
    ledger.header("Age", f"{read.step_labels:cell}")
    estimates = ledger.row("Huber's estimate", f"IF({by_volume},{weighted:cell},{plain:cell})")
    madn = ledger.row("Its MADN", f"IF({by_volume},{weighted_centre.madn:cell},{centre.madn:cell})")
    average, checks = ledger.reserve(["Average of the capped"]), ledger.reserve(["Check"])
    sheet.gap()
    capped = labelled_grid(ledger, read.diagonal.origins, read.step_labels)
    reach = f"{choices.k}*{madn:column}/IF({by_volume},SQRT({pairs.start:cell}),1)"
    sheet.fill(capped, huber_proof.capped(f"{pairs.ratios:cell}", f"{estimates:column}", reach), styles.STEP)
    by_weight = f'SUMPRODUCT({capped:column},{start})/SUMIF({start},">0")'
    ledger.fill(average, f"IF({by_volume},{by_weight},AVERAGE({capped:column}))")
    audit.count(sheet, ledger.fill(checks, huber_proof.comes_back(audit, f"{average:cell}", f"{estimates:cell}"), {}))
    sheet.next_row = end
    return estimates, madn, capped


def _write_volume_axhl(ledger: Ledger, pairs: Pairs, size: Area) -> str:
    f, start, end = f"{pairs.ratios:column}", f"{pairs.start:column}", f"{pairs.end:column}"
    ledger.sheet.section(
        "8. volume-axhl",
        "The losses of the pairs that have a factor, less those of the lowest factor and the highest. Among ties, the "
        "low with the least volume goes, and the high with the most. With under three factors, none goes.",
    )

    def dropped(label: str, extreme: str, tied: str) -> str:
        volume = f"IF(COUNT({f})<3,0,{extreme}(IF(ISNUMBER({f}),IF({tied},{start}))))"
        return f"{ledger.row(label, volume, style=styles.AMOUNT):column}"

    low = dropped("Volume of the low", "MIN", f"{f}<=MIN({f})+{_TIE}*ABS(MIN({f}))")
    high = dropped("Volume of the high", "MAX", f"{f}>=MAX({f})-{_TIE}*ABS(MAX({f}))")
    kept_start = ledger.row("Kept at the start", f'SUMIF({start},">0")-{low}-{high}', style=styles.AMOUNT)
    kept = f'SUMIF({start},">0",{end})-{low}*MIN({f})-{high}*MAX({f})'
    kept_end = ledger.row("Kept at the end", kept, style=styles.AMOUNT)
    ledger.sheet.amounts(kept_end.rows(-3, 4), size)
    return f"{kept_end:column}/{kept_start:column}"
