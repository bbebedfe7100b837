"""The first page's table of origins, and its chart. The first row adds up any origins for which there is no room."""

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle.blend import Blend
from xlrobust.workbooks.triangle.frame import Frame
from xlrobust.workbooks.triangle.ultimates import UltimateCells
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.charts import Chart, Series
from xlrobust.workbooks.writing.layout import Table
from xlrobust.workbooks.writing.segments import Part
from xlrobust.workbooks.writing.styles import Style

ORIGINS_SHOWN = 10


class _Rows:
    """Columns that end in a total. Each row covers the origins numbered from `firsts` to `lasts`."""

    def __init__(self, sheet: Sheet, positions: Area, spans: tuple[Area, Area], size: Area) -> None:
        firsts, self._lasts = spans
        self._sheet, self._height, self._size = sheet, firsts.height, size
        self._table = Table(sheet, self._height + 1)
        self._within = f"({positions}>={firsts:cell})*({positions}<={self._lasts:cell})"

    def reserve(self, heading: str, style: Style = styles.AMOUNT) -> Area:
        area = self._table.reserve(heading, style=style)
        self._sheet.paint(area.cell(self._height), styles.TOTAL)
        if style is styles.AMOUNT:
            self._sheet.amounts(area, self._size)
        return area

    def summed(self, heading: str, source: Area) -> Area:
        area = self.reserve(heading)
        rows, has_any = area.rows(0, self._height), f"SUM({self._within}*ISNUMBER({source}))>0"
        self._sheet.fill(rows, f'IF({self._lasts:cell}="","",IF({has_any},SUMPRODUCT({self._within},{source}),""))', {})
        self._sheet.fill(area.cell(self._height), f'IF(COUNT({rows})=0,"",SUM({rows}))', {})
        return area

    def difference(self, heading: str, first: Area, second: Area) -> Area:
        formula = f'IF(COUNT({first:cell},{second:cell})=2,{first:cell}-{second:cell},"")'
        return self._sheet.fill(self.reserve(heading), formula, {})


def write_origins(
    part: Part, sheets: tuple[Sheet, Sheet], frame: Frame, worked: tuple[Blend, UltimateCells], sound: Area
) -> Chart:
    """Write the table on the first of `sheets`, and return its chart, whose figures go on the second."""
    (sheet, working), (blend, ultimates) = sheets, worked
    height = min(ORIGINS_SHOWN, frame.height)
    working.section("The rows of the first page, and its chart")
    plotted = Table(working, height)
    numbers = plotted.constants("Row", range(1, height + 1))
    newest = f"MAX(0,{blend.origin_count}-{height})+{numbers:cell}"
    lasts = plotted.column(
        "To origin", f'IF(AND({sound}="Yes",{newest}<={blend.origin_count}),{newest},"")', styles.WHOLE
    )
    firsts = plotted.column("From origin", f"IF({numbers:cell}=1,1,{lasts:cell})", styles.WHOLE)

    table = _Rows(sheet, frame.triangles[0].read.diagonal.positions, (firsts, lasts), blend.size)
    labels = table.reserve("Origin", styles.LEFT | {"shrink": True})
    label = f'IF({lasts:cell}>{firsts:cell},"To ","")&INDEX({ultimates.origins},{lasts:cell})'
    sheet.fill(labels.rows(0, height), f'IF({lasts:cell}="","",{label})', {})
    sheet.put(labels.cell(height), ["Total"])
    premium = table.summed("Premium", blend.premiums)
    words = [each.read.pasted.kind.word or "Latest" for each in frame.triangles]
    latest = [table.summed(word, column) for word, column in zip(words, ultimates.latest, strict=True)]
    ultimate = table.summed("Ultimate", ultimates.selected)
    # A ratio of several origins' losses to the premium of only some of them would mislead.
    complete = f'SUM(({ultimates.origins}<>"")*ISTEXT({blend.premiums}))=0'
    ratios, ratio = table.reserve("Loss ratio", styles.percent(1)), f"N({ultimate:cell})/{premium:cell}"
    comparable = f"OR({lasts:cell}={firsts:cell},{complete})"
    sheet.fill(ratios.rows(0, height), f'IF(AND(N({premium:cell})>0,{comparable}),{ratio},"")', {})
    totals = premium.cell(height), ultimate.cell(height)
    sheet.fill(ratios.cell(height), f'IF(AND(N({totals[0]})>0,{complete}),N({totals[1]})/{totals[0]},"")', {})
    if frame.is_pair:
        table.difference("Case reserve", latest[1], latest[0])
        table.difference("IBNR", ultimate, latest[1])
    reserve = table.summed("Reserve", ultimates.reserve)
    sheet.paint(reserve, styles.BOLD)
    part.name(labels.through(reserve), "by_origin")
    return _chart(plotted, labels, words[0], latest, ultimate)


def _chart(plotted: Table, labels: Area, word: str, latest: list[Area], ultimate: Area) -> Chart:
    names = plotted.column("Origin", f"{labels:cell}", styles.RIGHT)
    layers = {plotted.column(word, f"N({latest[0]:cell})", styles.AMOUNT): styles.NAVY}
    for incurred in latest[1:]:
        unpaid = f"IF(ISNUMBER({incurred:cell}),{incurred:cell}-N({latest[0]:cell}),0)"
        layers[plotted.column("Incurred, beyond paid", unpaid, styles.AMOUNT)] = styles.TEAL
    rest = f"N({ultimate:cell})" + "".join(f"-{layer:cell}" for layer in layers)
    layers[plotted.column("Still to emerge", rest, styles.AMOUNT)] = styles.AMBER
    series = [Series(layer.cell(-1), names, layer, colour, "bars") for layer, colour in layers.items()]
    amounts = "[>=1000]#,##0;[<=-1000]-#,##0;General"
    return Chart("The ultimate by origin", "", "", series, y_format=amounts, categories=True, stacked=True)
