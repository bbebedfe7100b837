"""The first page: the reserve with its range, the origins, the judgments and the doubts, over lines to sign on."""

from collections.abc import Sequence
from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle.blend import Blend
from xlrobust.workbooks.triangle.by_origin import write_origins
from xlrobust.workbooks.triangle.calls import Called
from xlrobust.workbooks.triangle.frame import Frame
from xlrobust.workbooks.triangle.inputs import INCURRED, PAID, UNSTATED
from xlrobust.workbooks.triangle.judgments import Judged
from xlrobust.workbooks.triangle.sentences import words
from xlrobust.workbooks.triangle.totalled import total_of
from xlrobust.workbooks.triangle.ultimates import UltimateCells
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.doubts import Doubts
from xlrobust.workbooks.writing.front import write_doubts_box, write_heading, write_sign_off
from xlrobust.workbooks.writing.layout import Table
from xlrobust.workbooks.writing.segments import Part

WIDTHS = (11,) * 9
_MEANINGS = {
    PAID: "Reserve: unpaid claims",
    INCURRED: "Reserve: IBNR only, without case",
    UNSTATED: "Reserve: ultimate less latest",
}
_JUDGMENT_LINES, _JUDGMENT_CHARACTERS = 8, 130
_SMALL_LINE_POINTS = 12
_LARGE = styles.BOLD | {"font_size": 16, "font_color": styles.NAVY, "bg_color": styles.PALE, "shrink": True}
_BOXED = styles.PROSE | {"font_size": 9, "indent": 1, "border": 1, "border_color": styles.RULE}


class Results(NamedTuple):
    """What the page shows. `sound` says Yes if nothing is refused; `basis` and `since` give sentences."""

    frame: Frame
    blend: Blend
    ultimates: UltimateCells
    called: Called
    confidence: Area
    sound: Area
    basis: str
    since: Area
    judged: Sequence[Judged]
    doubts: Doubts


class Signed(NamedTuple):
    """The cells of the signed figures, which hold text where there is none."""

    ultimate: Area
    reserve: Area
    ends: Area


def write_figures(part: Part, sheet: Sheet, results: Results) -> Signed:
    """Work the signed figures on a `sheet` of steps."""
    ultimates, called = results.ultimates, results.called
    sheet.section("The signed figures", "The range is LDF_ULTIMATE's, moved as far as the selection is from the blend.")
    table = Table(sheet, 1)
    table.constants("", ["Total"])
    ultimate, reserve = (
        table.column(heading, f'IF({results.sound}="Yes",{total_of(column)},"no result")', styles.AMOUNT)
        for heading, column in (("Ultimate", ultimates.selected), ("Reserve", ultimates.reserve))
    )
    moved = f'IF(COUNT({reserve},{called.ends:cell})=2,{reserve}+{called.ends:cell}-{called.ultimate},"")'
    ends = table.fill(table.reserve("Lower end", "Upper end"), moved, styles.AMOUNT)
    sheet.amounts(ultimate.through(ends), results.blend.size)
    return Signed(part.name(ultimate, "ultimate"), part.name(reserve, "reserve"), part.name(ends, "reserve_range"))


def write_front(part: Part, sheets: tuple[Sheet, Sheet], audit: Audit, results: Results, signed: Signed) -> None:
    """Fill the first of `sheets`. The chart's figures go on the second."""
    sheet, working = sheets
    sheet.title(part.titled("Claims reserve"))
    write_heading(sheet)
    audit.banner(sheet, results.doubts.count)
    sheet.gap()
    _write_headline(sheet, audit, results, signed)
    _live_paragraph(
        sheet,
        f'{results.basis}&IF({results.since}="","",CHAR(10)&{results.since})',
        4,
        styles.PROSE | styles.NOTE | {"valign": "vcenter"},
    )
    chart = write_origins(part, sheets, results.frame, (results.blend, results.ultimates), results.sound)
    _write_indications(sheet, results)
    sheet.gap()
    sheet.chart(sheet.take(11), chart)
    _write_judgments(sheet, working, results.judged)
    write_doubts_box(sheet, audit, results.doubts, lines=7)
    write_sign_off(sheet)
    sheet.one_page = True


def _live_paragraph(sheet: Sheet, formula: str, lines: int, style: styles.Style) -> Area:
    row = sheet.take()
    sheet.heights[row.top] = lines * _SMALL_LINE_POINTS + 2
    return sheet.fill(sheet.merge(row, style), formula, {})


def _write_headline(sheet: Sheet, audit: Audit, results: Results, signed: Signed) -> None:
    labels, figures = sheet.take(), sheet.take()
    sheet.heights[figures.top] = 26
    # One number of decimals for all, from the size of the reserve and its range.
    size = f"MAX(MAX({signed.reserve},{signed.ends}),-MIN({signed.reserve},{signed.ends}))"
    places = f"IF(OR({size}>=1000,{size}=0),0,IF({size}>=1,2,4))"
    lower, upper = (f"FIXED({signed.ends.cell(0, end)},{places})" for end in (0, 1))
    absent = f'IF({audit.has_add_in},"none","needs the add-in")'

    def in_words(cell: Area) -> str:
        return f"IF(ISNUMBER({cell}),FIXED({cell},{places}),{cell})"

    boxes = (
        (results.frame.paid_first(lambda each: f'"{_MEANINGS[each.read.pasted.kind]}"'), in_words(signed.reserve)),
        (
            f'ROUND(100*{results.confidence},1)&"% range of the reserve"',
            f'IF(COUNT({signed.ends})=2,{lower}&" to "&{upper},{absent})',
        ),
        ('"Ultimate"', in_words(signed.ultimate)),
    )
    for index, (label, figure) in enumerate(boxes):
        look = styles.INDENTED | {"bg_color": styles.PALE}
        sheet.fill(sheet.merge(labels.columns(3 * index, 3), look | {"font_color": styles.GREY}), label, {})
        sheet.fill(sheet.merge(figures.columns(3 * index, 3), _LARGE | look), figure, {})


def _write_indications(sheet: Sheet, results: Results) -> None:
    ultimates = results.ultimates
    sheet.gap()
    count = len(ultimates.names)
    headings, figures = sheet.take(1, count + 1, 3), sheet.take(1, count + 1, 3)
    sheet.heights[headings.top] = 28
    sheet.paint(headings.columns(-3, 3), styles.HEADER)
    broken = [name.replace(" ", "\n", 1) for name in ultimates.names]
    sheet.put(headings, [*broken, "Selected"], styles.HEADER)
    sheet.put(figures.columns(-3, 3), ["The reserve by each indication"], styles.LEFT | styles.RULED)
    base = f"({total_of(ultimates.selected)}-{total_of(ultimates.reserve)})"
    for cells, totals in (
        (figures.columns(0, count), ultimates.indications),
        (figures.cell(0, count), ultimates.selected),
    ):
        total = f"{total_of(totals):cell}"
        sheet.fill(
            cells, f'IF(AND({results.sound}="Yes",ISNUMBER({total})),{total}-{base},"")', styles.AMOUNT | styles.RULED
        )
    sheet.paint(figures.cell(0, count), styles.BOLD)
    sheet.amounts(figures, results.blend.size)


def _write_judgments(sheet: Sheet, working: Sheet, judged: Sequence[Judged]) -> None:
    """List the entries a line each. If they are too many for that, they run on."""
    working.section("The judgments, joined")
    table = Table(working, 1)
    count = table.column("Entries", "+".join(each.entries for each in judged), styles.WHOLE | styles.LEFT)
    lines = table.column("Lines", "&".join(each.lines for each in judged), {"align": "fill"})
    sheet.section("Strike-outs and overrides")
    room = _JUDGMENT_LINES * _JUDGMENT_CHARACTERS
    run_on = f'SUBSTITUTE({lines},CHAR(10),"  |  ")'
    kept = f"LEFT({run_on},{room - 2 * _JUDGMENT_CHARACTERS})"
    cut = words("@ ... All @ are on the sheets of factors, tail and ultimates.", kept, count)
    fits = f"{count}+LEN({lines})/{_JUDGMENT_CHARACTERS}<={_JUDGMENT_LINES + 2}"
    text = f'IF({count}=0,"None.",IF({fits},{lines},IF(LEN({run_on})<={room - _JUDGMENT_CHARACTERS},{run_on},{cut})))'
    _live_paragraph(sheet, text, _JUDGMENT_LINES, _BOXED)
