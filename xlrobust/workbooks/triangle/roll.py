"""From one valuation to the next: what this one expects, and how the last one's expectations came out."""

from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle.blend import Blend
from xlrobust.workbooks.triangle.factors import Developed
from xlrobust.workbooks.triangle.frame import Frame
from xlrobust.workbooks.triangle.labels import TYPED_LABEL, as_key, place_of
from xlrobust.workbooks.triangle.sentences import naming, when, words
from xlrobust.workbooks.triangle.totalled import Totalled, total_of
from xlrobust.workbooks.triangle.ultimates import UltimateCells
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import LINE_POINTS, Sheet
from xlrobust.workbooks.writing.front import amount_in_words
from xlrobust.workbooks.writing.layout import Table, mark_input
from xlrobust.workbooks.writing.segments import Part

_AGE = styles.decimals(2)
_ORIGIN, _AGE_THEN, _ULTIMATE, _FIRST_LATEST = range(4)
_TOO_OLD = "Out of step"


class Rolled(NamedTuple):
    """A cell with a sentence on actual against expected, and the formula for a doubt. Each may give ""."""

    sentence: Area
    doubt: str


def carried_widths(triangles: int) -> tuple[float, ...]:
    """The columns of the sheet that carries a valuation forward."""
    block = [10.0] * (_FIRST_LATEST + 2 * triangles)
    return (*block, 3, *block, 10)


def compared_widths(triangles: int) -> tuple[float, ...]:
    """The columns of the sheet of actual against expected."""
    return (11, *[10] * (3 * triangles + 3), 16)


def write_carried(part: Part, sheet: Sheet, frame: Frame, blend: Blend, ultimates: UltimateCells) -> tuple[Area, Area]:
    """Write this valuation beside room for the last. Returns that room, and its origins as text."""
    sheet.title(
        part.titled("Roll forward"),
        "Before you paste the next valuation's triangles, copy the rows under This valuation, and paste them as values "
        "under Last valuation. Actual against expected then follows, origin by origin.",
        "Expected is what is still to come, times the part of it that the selected factors put before the next whole "
        "age. If that part is not from 0 to 1, it is the ultimate times the rise in the share developed.",
    )
    table = Table(sheet, frame.height, grouped=True)
    origins = table.column("Origin", f"{ultimates.origins:cell}", styles.LEFT)
    ages = table.column("Age in periods", frame.paid_first(lambda each: f"{each.pattern.true_ages:cell}"), _AGE)
    headings = ["Ultimate"]
    columns = [table.column(headings[0], f"{ultimates.selected:cell}", styles.AMOUNT)]
    for each, tail in zip(frame.triangles, blend.tails, strict=True):
        kind = each.read.pasted.kind
        headings += [kind.titled("to date"), kind.titled("expected")]
        columns.append(table.column(headings[-2], f"{each.read.diagonal.latest:cell}", styles.AMOUNT))
        columns.append(table.column(headings[-1], _expected(each, tail, f"{ultimates.selected:cell}"), styles.AMOUNT))
    table.group("This valuation: copy", origins)
    part.name(origins.through(columns[-1]), "this_valuation")

    kept = Table(sheet, frame.height, grouped=True, beside=ages.cell(-2, len(headings) + 2))
    first = kept.reserve("Origin", style=TYPED_LABEL)
    kept.reserve("Age in periods", style=_AGE)
    amounts = kept.reserve(*headings, style=styles.AMOUNT)
    kept.group("Last valuation: paste values", first)
    last = part.name(mark_input(sheet, first.through(amounts)), "last_valuation")
    for area in (columns[0].through(columns[-1]), amounts):
        sheet.amounts(area, blend.size)
    return last, kept.column("Origin read as", as_key(f"{first:cell}"), styles.RIGHT | {"font_color": styles.GREY})


def _expected(triangle: Developed, tail: Area, ultimate: str) -> str:
    pattern, latest = triangle.pattern, f"{triangle.read.diagonal.latest:cell}"
    now, following = f"1/({pattern.now:cell}*{tail})", f"1/({pattern.following:cell}*{tail})"
    rise = f"({following}-{now})"
    is_part = f"AND({now}<1,{rise}>=0,{following}<=1)"
    expected = f"IF({is_part},({ultimate}-{latest})*{rise}/(1-{now}),{ultimate}*{rise})"
    # An origin that is not yet complete gains new accidents, for which nothing is reserved.
    return f'IF(AND(ISNUMBER({pattern.following:cell}),N({pattern.true_ages:cell})>=1),IFERROR({expected},""),"")'


def write_compared(
    part: Part, sheet: Sheet, frame: Frame, ultimates: UltimateCells, carried: tuple[Area, Area], size: Area
) -> Rolled:
    """Fill the sheet of actual against expected."""
    last, keys = carried
    sheet.title(
        part.titled("Actual against expected"),
        "The movement since the last valuation, against what that valuation expected. Part of a period expects its "
        "share of the whole. Origins that had no expectation are left out.",
    )
    is_empty = f"COUNT({last})=0"
    summary = sheet.take()
    sheet.heights[summary.top] = 3 * LINE_POINTS
    table = Totalled(sheet, ultimates.origins, size)
    row = place_of(f"{table.origins:cell}", keys)
    is_listed = f"{row}>0"

    def then(column: int) -> str:
        return f"INDEX({last.columns(column)},MATCH({table.origins:cell},{keys},0))"

    age = frame.paid_first(lambda each: f"{each.pattern.true_ages:cell}")
    elapsed = f"ROUND(({age}-{then(_AGE_THEN)})/(INT({then(_AGE_THEN)})+1-{then(_AGE_THEN)}),9)"
    in_step = f"IFERROR(AND({is_listed},{elapsed}>=0,{elapsed}<=1),FALSE)"
    phrases = []
    for index, (each, latest) in enumerate(zip(frame.triangles, ultimates.latest, strict=True)):
        kind, before, foreseen = each.read.pasted.kind, *(then(_FIRST_LATEST + 2 * index + on) for on in (0, 1))
        known = f"IF({in_step},COUNT({latest:cell},{before},{foreseen})=3,FALSE)"
        actual = table.column("Actual", f"{latest:cell}-{before}", known)
        expected = table.column("Expected", f"{foreseen}*{elapsed}", f"ISNUMBER({actual:cell})")
        _difference(table, "Above expected", actual, expected)
        table.group(kind.titled("losses"), actual)
        got, wanted = (amount_in_words(total_of(column)) for column in (actual, expected))
        moved = f"{kind.titled('losses')} moved by @ against @ expected. "
        phrases.append(when(f"ISNUMBER({total_of(actual)})", moved, got, wanted))
    known = f"IF({is_listed},COUNT({then(_ULTIMATE)},{ultimates.selected:cell})=2,FALSE)"
    before_ultimate = table.column("Last time", then(_ULTIMATE), known)
    now = table.column("This time", f"{ultimates.selected:cell}", f"ISNUMBER({before_ultimate:cell})")
    change = total_of(_difference(table, "Change", now, before_ultimate))
    table.group("Ultimate", before_ultimate)

    remarks = table.reserve("Remark", styles.INDENTED)
    past = f"COUNT({','.join(then(_FIRST_LATEST + 2 * index + 1) for index in range(len(frame.triangles)))})=0"
    remark = f'IF({is_listed},IF({in_step},IF({past},"None expected",""),"{_TOO_OLD}"),"New origin")'
    sheet.fill(remarks, f'IF(OR({is_empty},{table.origins:cell}=""),"",{remark})', {})
    sentence = when(
        f"ISNUMBER({change})",
        "Since the last valuation: @The ultimate of the same origins @ by @.",
        "&".join(phrases),
        f'IF({change}<0,"fell","rose")',
        amount_in_words(f"ABS({change})"),
    )
    kept = sheet.fill(sheet.take(1, 1), sentence, styles.HIDDEN)
    waiting = f'"There is no last valuation yet. The sheet {last.sheet} says how to keep one."'
    sheet.fill(sheet.merge(summary, styles.PROSE | styles.BOLD), f"IF({is_empty},{waiting},{kept})", {})
    remedy = f"Paste the valuation before this one on the sheet {last.sheet}, or clear it."
    stale = naming(f'{remarks}="{_TOO_OLD}"', table.origins, f"Origin @ has not aged by one period or less. {remedy}")
    unrelated = words(f"The last valuation has none of these origins. {remedy}")
    return Rolled(kept, f'IF({is_empty},"",IF(ISNUMBER({change}),{stale},{unrelated}))')


def _difference(table: Totalled, heading: str, first: Area, second: Area) -> Area:
    return table.column(heading, f"{first:cell}-{second:cell}", f"ISNUMBER({first:cell})")
