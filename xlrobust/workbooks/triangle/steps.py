"""The worked sheets: the pairs of losses, and each method's average of them."""

from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle.data import Pasted
from xlrobust.workbooks.worked import huber
from xlrobust.workbooks.worked.reserves import Diagonal, average_without_high_and_low
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Ledger, Table
from xlrobust.workbooks.writing.segments import Part

_TIE = "1E-13"


class Choices(NamedTuple):
    """The input cells."""

    method: Area
    last_n: Area
    k: Area
    tail: Area
    exclude: Area


class Pairs(NamedTuple):
    """The losses at both ends of each pair in use, their ratios, and where the latest losses stand."""

    start: Area
    end: Area
    ratios: Area
    diagonal: Diagonal
    step_numbers: Area
    last_age: Area
    size: Area

    @property
    def in_triangle(self) -> str:
        """The condition, to fill across, that a step is not spare."""
        return f"{self.step_numbers:column}<{self.last_age}"


def write_pairs(part: Part, sheet: Sheet, pasted: Pasted, choices: Choices) -> Pairs:
    """Fill the sheet that finds the latest diagonal and the pairs to average."""
    losses = pasted.losses
    sheet.title(part.titled("The latest losses, and the pairs in use"))
    single = Ledger(sheet, 1)
    numbers = sheet.put(Ledger(sheet, losses.width).reserve(["Age number"]), range(1, losses.width + 1), styles.WHOLE)
    last_age, last_origin, zero_filled = (
        single.reserve([label]) for label in ("Ages", "Origins", "Zeros fill the future")
    )
    size = part.name(single.row("Largest loss", f"MAX({losses})", style=styles.AMOUNT), "largest_loss")
    sheet.gap()
    table = Table(sheet, losses.height)
    origins = table.column("Origin", pasted.origin_label, styles.LEFT)
    positions = table.constants("Number", range(1, losses.height + 1), styles.WHOLE)
    sheet.fill(last_origin, f"MAX(IF(ISNUMBER({losses}),{positions},0))", styles.WHOLE)
    corner = f"INDEX({losses},MAX(1,{last_origin}),MAX(1,IF(ISNUMBER({losses}),{numbers},0)))"
    sheet.fill(zero_filled, f'IF(IF(ISNUMBER({corner}),{corner}=0),"Yes","No")', styles.RIGHT)
    table.only_if = f"COUNT({losses:row})>0"
    counts = f'IF(ISNUMBER({losses:row}),IF(({losses:row}<>0)+({zero_filled}="No"),{numbers},0),0)'
    ages = table.column("Latest age", f"MAX(1,{counts})", styles.WHOLE)
    latest = table.column("Latest", f"INDEX({losses:row},{ages:cell})", styles.AMOUNT)
    sheet.fill(last_age, f"MAX({ages})", styles.WHOLE)

    ledger = Ledger(sheet, losses.width - 1)
    steps = numbers.columns(0, ledger.width)
    sheet.section(
        "The losses at the start of each pair",
        "A pair is in use if it is among the latest n and is not struck out.",
        new_page=True,
    )
    reached = f"MAX(IF(ISNUMBER({ages}),IF({ages}>{steps:column},{positions},0),0))"
    newest = Ledger(sheet, ledger.width, only_if=f"{steps:column}<{last_age}").row(
        "Newest origin", reached, style=styles.WHOLE
    )
    first, second, mark = f"{losses:cell}", f"{losses.cell(0, 1):cell}", f"{choices.exclude:cell}"
    exists = f"AND(COUNT({first},{second})=2,{steps:column}<{ages:row})"
    wanted = f'AND(OR({choices.last_n}=0,{positions:row}>{newest:column}-{choices.last_n}),OR({mark}="",{mark}=0))'
    start = ledger.fill(pasted.grid(ledger), f'IF({exists},IF({wanted},{first},""),"")', styles.AMOUNT)
    sheet.section("The losses at the end of each pair", new_page=losses.height > 15)
    end = ledger.fill(pasted.grid(ledger), f'IF(ISNUMBER({start:cell}),{second},"")', styles.AMOUNT)
    sheet.section("Their factors", "Only a pair that starts above zero has one.", new_page=True)
    ratio = f'IF(ISNUMBER({start:cell}),IF({start:cell}>0,{end:cell}/{start:cell},""),"")'
    ratios = ledger.fill(pasted.grid(ledger), ratio, styles.STEP)
    for area in (latest, start, end):
        sheet.amounts(area, size)
    return Pairs(start, end, ratios, Diagonal(origins, ages, latest), steps, last_age, size)


def write_averages(part: Part, sheet: Sheet, pasted: Pasted, pairs: Pairs, k: Area) -> dict[str, str]:
    """Write the steps that the methods need. Returns each method's formula, to fill across."""
    sheet.title(part.titled("The averages, step by step"))
    f, start, end = f"{pairs.ratios:column}", f"{pairs.start:column}", f"{pairs.end:column}"
    ledger = Ledger(sheet, pairs.ratios.width, only_if=f"COUNT({f})>0")
    sheet.frozen = ledger.header("Age", pasted.step_label).cell(1, 1)
    sheet.section("1. The centre and the spread of each age's factors")
    centre = huber.write_centre(ledger, pairs.ratios)

    sheet.section(
        "2. volume-axhl",
        "The losses of the pairs that have a factor, less those of the lowest factor and the highest. Among ties, the "
        "low with the least volume goes, and the high with the most. With under three factors, none goes.",
    )

    def dropped(label: str, extreme: str, tied: str) -> str:
        volume = f"IF(COUNT({f})<3,0,{extreme}(IF(ISNUMBER({f}),IF({tied},{start}))))"
        return f"{ledger.row(label, volume, style=styles.AMOUNT):column}"

    low = dropped("Volume of the low", "MIN", f"{f}<=MIN({f})+{_TIE}*ABS(MIN({f}))")
    high = dropped("Volume of the high", "MAX", f"{f}>=MAX({f})-{_TIE}*ABS(MAX({f}))")
    kept_start = ledger.row("Kept at the start", f"SUM(IF(ISNUMBER({f}),{start}))-{low}-{high}", style=styles.AMOUNT)
    kept = f"SUM(IF(ISNUMBER({f}),{end}))-{low}*MIN({f})-{high}*MAX({f})"
    kept_end = ledger.row("Kept at the end", kept, style=styles.AMOUNT)
    sheet.amounts(kept_end.rows(-3, 4), pairs.size)

    sheet.section("3. huber", huber.SEARCH_EXPLAINED)
    plain = huber.write_search(ledger, centre, k)
    sheet.section(
        "4. volume-huber",
        "Each gap from the estimate is multiplied by the square root of its starting losses, cut to the reach, and "
        "multiplied by that root again. The estimate makes their sum zero. Each row moves half as far as the last.",
    )
    weighted = huber.write_search(ledger, huber.write_weighted_centre(ledger, centre, pairs.start), k)

    of_factors = {
        "simple": f"AVERAGE({f})",
        "median": f"{centre.median:column}",
        "geometric": f"IF(MIN({f})>0,EXP(AVERAGE(IF(ISNUMBER({f}),LN({f})))),NA())",
        "axhl": average_without_high_and_low(pairs.ratios),
        "volume-axhl": f"{kept_end:column}/{kept_start:column}",
        "huber": f"{plain:column}",
        "volume-huber": f"{weighted:column}",
    }
    volume = f"IF(SUM({start})>0,SUM({end})/SUM({start}),NA())"
    return {"volume": volume} | {name: f"IF(COUNT({f})>0,{formula},NA())" for name, formula in of_factors.items()}
