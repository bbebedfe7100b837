"""The indications side by side, and the selected ultimate, which the user can override by origin."""

from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle import judgments
from xlrobust.workbooks.triangle.blend import Blend
from xlrobust.workbooks.triangle.frame import Frame
from xlrobust.workbooks.triangle.judgments import Field, Judged, JudgmentList
from xlrobust.workbooks.triangle.labels import place_of
from xlrobust.workbooks.triangle.settings import BLEND, indication_names
from xlrobust.workbooks.triangle.totalled import Totalled, total_of
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.front import amount_in_words
from xlrobust.workbooks.writing.layout import one_of
from xlrobust.workbooks.writing.segments import Part

_LIST_WIDTHS = (judgments.WIDTHS[0], 11, *judgments.WIDTHS[2:])


class UltimateCells(NamedTuple):
    """Columns of a `Totalled` table. `latest` has one per triangle; `indications` ends with the blend."""

    origins: Area
    latest: list[Area]
    names: list[str]
    indications: Area
    own: Area
    selected: Area
    reserve: Area
    judged: Judged

    @property
    def blend(self) -> Area:
        """The weighted indications."""
        return self.indications.columns(self.indications.width - 1)


def widths(triangles: int) -> tuple[float, ...]:
    """The columns of the sheet."""
    return (*_LIST_WIDTHS, *[10] * (3 * triangles + 5))


def write_ultimates(part: Part, sheets: tuple[Sheet, Sheet], frame: Frame, blend: Blend, basis: Area) -> UltimateCells:
    """Fill the first of `sheets`. The overrides are matched on the second."""
    sheet, working = sheets
    sheet.title(
        part.titled("The ultimates"),
        "To override an origin, give it with your ultimate and your reason. The ultimate is an amount, or the name of "
        "an indication. Every indication includes the tail.",
    )
    top = sheet.next_row
    table = Totalled(sheet, blend.origins, blend.size, left=len(_LIST_WIDTHS))
    kinds = [each.read.pasted.kind for each in frame.triangles]
    latest = [table.copy(each.read.pasted.kind.word or "Losses", each.read.diagonal.latest) for each in frame.triangles]
    table.group("Latest", latest[0])
    names, columns = [*indication_names(kinds), BLEND], []
    for index, source in enumerate(blend.at_last_age):
        formula = f"{source:cell}*{blend.tails[index // 2]}"
        columns.append(table.column(names[index], formula, f"ISNUMBER({source:cell})", of_all=True))
    each_one = columns[0].through(columns[-1])
    weighted = table.column(BLEND, f"SUMPRODUCT({each_one:row},{blend.weights:row})", f"COUNT({each_one:row})>0")
    indications = each_one.through(weighted)
    table.group("Indicated ultimate", each_one)
    own, selected, reserve = (table.reserve(heading) for heading in ("Your own", "Ultimate", "Reserve"))
    table.group("Selected", own)
    end = sheet.next_row

    sheet.next_row = top + 1
    working.section("Your overrides of the ultimate, matched to the origins")
    headings = indications.rows(-2)
    # An origin that lacks the chosen indication keeps the blend.
    chosen = f"INDEX({indications:row},MATCH({basis},{headings},0))"
    rows, amounts, judged = _write_overrides(part, sheets, table.origins, indications, names, basis)
    sheet.next_row = end
    position = f"ROW()-ROW({total_of(own)})"
    table.fill(own, f"INDEX({amounts},MATCH({position},{rows},0))", f"COUNTIF({rows},{position})>0")
    sheet.paint(own, {"font_color": styles.INPUT_COLOURS["font_color"]})
    picked = f"IF(ISNUMBER({own:cell}),{own:cell},IF(ISNUMBER({chosen}),{chosen},{weighted:cell}))"
    table.fill(selected, picked, f"ISNUMBER({weighted:cell})")
    sheet.paint(selected, styles.BOLD)
    by_kind = dict(zip(kinds, latest, strict=True))
    base = frame.paid_first(lambda each: f"{by_kind[each.read.pasted.kind]:cell}")
    table.fill(reserve, f"{selected:cell}-N({base})", f"ISNUMBER({selected:cell})")
    return UltimateCells(
        table.origins, latest, names, indications, own, part.name(selected, "ultimates"), reserve, judged
    )


def _write_overrides(
    part: Part, sheets: tuple[Sheet, Sheet], origins: Area, indications: Area, names: list[str], basis: Area
) -> tuple[Area, Area, Judged]:
    """Write the list. Returns the row of each sound entry's origin, and its ultimate."""
    typed = Field("Ultimate", styles.TYPED, one_of(*names, or_typed=True))
    own = JudgmentList(*sheets, origins.height + 1, (Field("Origin"), typed), "In place of")
    part.name(own.entries, "own_ultimates")
    origin, given, headings = f"{own.key:cell}", f"{own.second:cell}", indications.rows(-2)
    places = own.matching.column("Row", place_of(origin, origins), styles.WHOLE)

    def indicated(name: str) -> str:
        return f"INDEX({indications},{places:cell},MATCH({name},{headings},0))"

    named = f'IF({places:cell}=0,"",IFERROR({indicated(given)},""))'
    amounts = own.matching.column("Ultimate", f"IF(ISNUMBER({given}),{given},{named})", styles.AMOUNT)
    sound = own.refuse(
        [
            (f"{places:cell}=0", "No such origin"),
            (f"NOT(ISNUMBER({amounts:cell}))", "No such amount"),
            (f"COUNTIF({places},{places:cell})>1", "Listed twice"),
        ]
    )
    rows = own.matching.column("Applied to", f'IF({sound},{places:cell},"")', styles.WHOLE)
    chosen = indicated(f"{basis}")
    replaced = f"IF(ISNUMBER({chosen}),{chosen},N(INDEX({indications},{places:cell},{len(names)})))"
    before = own.matching.column("In place of", f'IF({sound},{replaced},"")', styles.AMOUNT)
    source = f'IF(ISTEXT({given})," ("&{given}&")","")'
    outcome = f'{amount_in_words(f"{amounts:cell}")}&{source}&" in place of "&{amount_in_words(f"{before:cell}")}'
    return rows, amounts, own.finish(f'"Ultimate of "&{origin}', outcome, f"{before:cell}", styles.TYPED)
