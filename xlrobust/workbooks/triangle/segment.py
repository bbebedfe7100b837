"""One segment's sheets, in the order in which they are read and in which they depend on each other."""

from collections.abc import Sequence
from typing import NamedTuple

from xlrobust.workbooks.triangle import blend, calls, data, factors, findings, front, roll, settings, tail, ultimates
from xlrobust.workbooks.triangle.averages import leave_room_for_proof
from xlrobust.workbooks.triangle.diagonal import write_reading
from xlrobust.workbooks.triangle.frame import Frame
from xlrobust.workbooks.triangle.inputs import Kind, TriangleSegment, TriangleSettings
from xlrobust.workbooks.triangle.proof import write_proof
from xlrobust.workbooks.worked import huber_proof
from xlrobust.workbooks.writing import doubts, styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Ledger
from xlrobust.workbooks.writing.segments import Part, SummaryRow

SUMMARY_COLUMNS = tuple((heading, styles.AMOUNT) for heading in ("Ultimate", "Reserve", "Lower end", "Upper end"))
# Paragraphs wrap within this many columns, however wide the triangle.
_TEXT_COLUMNS = 11


class Sheets(NamedTuple):
    """The sheets of one segment. Those in a dict come once for each triangle."""

    front: Sheet
    losses: dict[Kind, Sheet]
    premium: Sheet
    settings: Sheet
    factors: dict[Kind, Sheet]
    tail: Sheet
    ultimates: Sheet
    compared: Sheet
    carried: Sheet
    proof: Sheet
    doubts: Sheet
    blend: Sheet
    steps: dict[Kind, Sheet]
    calls: Sheet


def add_sheets(part: Part, kinds: Sequence[Kind], ages: int) -> Sheets:
    """Add the empty sheets, with room for so many `ages`."""

    def add(name: str, purpose: str, widths: Sequence[float], tab: str | None = None) -> Sheet:
        sheet = part.add_sheet(name, purpose, widths, landscape=sum(widths) > 125)
        sheet.tab_colour = tab
        return sheet

    def wide(name: str, purpose: str, leading: Sequence[float], width: float, tab: str | None = None) -> Sheet:
        sheet = add(name, purpose, (*leading, *[width] * max(ages, _TEXT_COLUMNS)), tab)
        sheet.text_columns = _TEXT_COLUMNS
        return sheet

    count, typed, result = len(kinds), styles.INPUT_TAB, styles.RESULT_TAB
    selecting = "The factors and their averages. Strike one out, or enter your own."
    return Sheets(
        add("Reserve", "The page to sign.", front.WIDTHS, result),
        {kind: wide(kind.word or "Triangle", "The cumulative losses.", [14], 11, typed) for kind in kinds},
        add("Premium", "Each origin's earned premium. Optional.", data.PREMIUM_WIDTHS, typed),
        add("Settings", "The average, the basis and the range.", settings.WIDTHS, typed),
        {
            kind: wide(kind.titled("factors"), selecting, factors.LEADING_WIDTHS, factors.STEP_WIDTH, typed)
            for kind in kinds
        },
        add("Tail", "Development beyond the last age, typed or fitted.", tail.WIDTHS, typed),
        add("Ultimates", "The indications side by side. Override an origin.", ultimates.widths(count), typed),
        add("Actual v expected", "How the last valuation came out.", roll.compared_widths(count), result),
        add("Roll forward", "Keep this valuation for the next.", roll.carried_widths(count), typed),
        add("Huber proof", "Each factor, capped, then averaged.", huber_proof.WIDTHS, result),
        add("Doubts", doubts.PURPOSE, doubts.WIDTHS, result),
        add("Weights", "The steps behind each indication and the blend.", blend.widths(count)),
        {kind: wide(kind.titled("steps"), "The steps behind each average.", [21], 11) for kind in kinds},
        add("xlrobust", "The same results from xlrobust's formulas.", (18, *[12] * max(ages, calls.ULTIMATE_COLUMNS))),
    )


def write_segment(
    part: Part,
    audit: Audit,
    sheets: Sheets,
    filling: tuple[TriangleSegment, TriangleSettings],
    room: tuple[int, int],
    *,
    is_example: bool = False,
) -> SummaryRow:
    """Fill the sheets, with `room` for so many origins and ages."""
    segment, given = filling
    pasted = [data.write_triangle(part, sheet, kind, segment, room) for kind, sheet in sheets.losses.items()]
    premiums = data.write_premiums(part, sheets.premium, segment, room[0])
    sheets.settings.title(part.titled("Settings"))
    choices = settings.write_choices(part, sheets.settings, given, pasted, segment.last_share)
    uses = settings.write_uses(sheets.settings, pasted, premiums, has_example=is_example)
    frame = Frame([_develop(part, audit, sheets, each, uses, choices, segment) for each in pasted])

    tailed = tail.write_tail(part, sheets.tail, frame, given.tail)
    blended = blend.write_blend(part, sheets.blend, frame, (premiums, uses.premium), tailed.factor)
    sheets.blend.print_down_to(blended.origins)
    sheets.blend.one_page = True
    selected = ultimates.write_ultimates(part, (sheets.ultimates, sheets.blend), frame, blended, choices.basis)
    carried = roll.write_carried(part, sheets.carried, frame, blended, selected)
    rolled = roll.write_compared(part, sheets.compared, frame, selected, carried, blended.size)
    write_proof(part, sheets.proof, audit, frame, choices, blended.origins)
    sheets.calls.text_columns = _TEXT_COLUMNS
    sheets.calls.title(
        part.titled("The same from xlrobust"), "Each block is one array formula. Only the first ones print."
    )
    called = calls.write_calls(sheets.calls, audit, frame, choices, tailed, (blended, selected))

    judged = [*(each for triangle in frame.triangles for each in triangle.judged), tailed.judged, selected.judged]
    failures = [
        *(each for triangle in frame.triangles for each in findings.failures_of(triangle, choices.share)),
        *findings.shared_failures(frame, premiums, uses.premium),
        tailed.failure,
        choices.failure,
    ]
    own = [
        *(each for triangle in frame.triangles for each in findings.doubts_of(triangle, audit, has_example=is_example)),
        *(each.doubt for each in judged),
        *findings.result_doubts(frame, selected, (blended.premiums, uses.premium), choices),
        rolled.doubt,
        *_as_read(sheets.settings, audit, segment.notes, pasted),
    ]
    sheets.doubts.title(part.titled("Doubts"))
    raised = doubts.write_doubts(sheets.doubts, audit, findings.checks_of(frame), own, failures)

    sheets.blend.gap()
    accepted = f'IF({audit.failures([sheets.doubts])}=0,"Yes","No")'
    sound = Ledger(sheets.blend, 1).row("Nothing is refused", accepted, style=styles.RIGHT)
    basis = settings.describe(choices, uses, tailed.described)
    results = front.Results(
        frame, blended, selected, called, choices.confidence, sound, basis, rolled.sentence, judged, raised
    )
    signed = front.write_figures(part, sheets.blend, results)
    front.write_front(part, (sheets.front, sheets.blend), audit, results, signed)
    figures = [signed.ultimate, signed.reserve, signed.ends.cell(), signed.ends.cell(0, 1)]
    return SummaryRow(sheets.front, [f"{cell}" for cell in figures], raised)


def _develop(
    part: Part,
    audit: Audit,
    sheets: Sheets,
    pasted: data.Pasted,
    uses: settings.Uses,
    choices: settings.Choices,
    segment: TriangleSegment,
) -> factors.Developed:
    kind, (origins, ages) = pasted.kind, segment.labels
    steps = sheets.steps[kind]
    steps.title(
        part.titled(kind.titled("factors, step by step")), "Nothing here needs the add-in. Only the proof prints."
    )
    leave_room_for_proof(steps, pasted.losses.height)
    read = write_reading(part, steps, pasted, uses.triangles[kind], choices.share)
    sheets.losses[kind].amounts(pasted.losses, read.size)
    struck = [(origins[row], ages[column]) for row, column in segment.struck]
    return factors.write_factors(part, audit, (sheets.factors[kind], steps), read, choices, struck)


def _as_read(sheet: Sheet, audit: Audit, notes: Sequence[str], pasted: Sequence[data.Pasted]) -> list[str]:
    """Write the doubts about the file as text that the user can clear, and return a formula for each.

    One that LDF_CHECK raises too only stands in for it.
    """
    if not notes:
        return []
    sheet.section("Doubts about the file", "Clear one once you have settled it.")
    cells = []
    for note in notes:
        row = sheet.take()
        sheet.paragraph(note, styles.INPUT_COLOURS, row)
        is_checked = any(note.endswith(doubt) for each in pasted for doubt in each.doubts)
        cells.append(f'IF({audit.has_add_in},"",{row.cell()}&"")' if is_checked else f'{row.cell()}&""')
    return cells
