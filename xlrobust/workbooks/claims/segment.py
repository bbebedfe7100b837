"""One segment's sheets, and what the summary shows of them."""

from collections.abc import Callable, Sequence

import numpy as np

from xlrobust.display import layer_text
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.claims import calls, charts, data, exhibit, family, steps, tail, tail_claims, tail_steps
from xlrobust.workbooks.claims.choices import write_family_choices, write_tail_choices
from xlrobust.workbooks.claims.cover import Cover
from xlrobust.workbooks.claims.data import Losses, Room
from xlrobust.workbooks.claims.findings import write_findings
from xlrobust.workbooks.claims.inputs import ClaimsSegment, ClaimsSettings
from xlrobust.workbooks.writing import doubts, styles
from xlrobust.workbooks.writing.audit import NOT_CHECKED, Audit
from xlrobust.workbooks.writing.book import Constant, Sheet
from xlrobust.workbooks.writing.layout import Inputs, Table
from xlrobust.workbooks.writing.segments import Part, SummaryRow
from xlrobust.workbooks.writing.styles import Style

_FAMILY_COLUMNS = 7
_MOST_IN_TAIL = 600


def summary_columns(settings: ClaimsSettings) -> list[tuple[str, Style]]:
    """The headings and styles of the figures in each segment's SummaryRow."""
    if not settings.layers:
        parameter = [("Parameter", styles.RIGHT), ("Value", styles.decimals(4))]
        return [("Claims", styles.WHOLE), ("Tail shape", styles.FACTOR), ("Family", styles.RIGHT), *parameter * 2]
    columns = [("Claims", styles.WHOLE)]
    for limit, attachment in settings.layers:
        layer = layer_text(limit, attachment)
        sources = ("tail price", "burning cost", settings.family)
        columns += [(f"{layer}: {source}", styles.AMOUNT) for source in sources]
    return columns


def write_segment(
    part: Part,
    audit: Audit,
    segment: ClaimsSegment,
    settings: ClaimsSettings,
    room: Room,
    heading: Sequence[Constant] = (),
    own_doubts: Callable[[Losses, Cover], list[str]] | None = None,
) -> SummaryRow:
    """Add the sheets of one segment. `heading` fills in the top of the first page."""
    add = part.add_sheet
    first = add("Price", "The layers, their prices and the doubts: the page to sign.", exhibit.WIDTHS)
    listed = add("Claims", "The claims, their deductibles and limits, and the trend.", data.WIDTHS)
    doubting = add("Doubts", doubts.PURPOSE, doubts.WIDTHS)
    of_tail = add("Tail", "The tail model, its choices, and what other thresholds give.", tail.WIDTHS)
    columns = max(_FAMILY_COLUMNS, np.size(settings.a or 0) + 4, np.size(settings.b or 0) + 4)
    of_family = add("Family", "One family for all claims, and how well it fits.", (20, *[13] * (columns - 1)))
    comparing = add("Compare", "Eight families by three methods.", family.COMPARE_WIDTHS, landscape=True)

    page = exhibit.start_page(part, first, segment, settings, heading)
    cover, losses = page.cover, data.write_claims(part, listed, segment, settings, room)
    of_tail.title(part.titled("The tail model"))
    tail_choices = write_tail_choices(Inputs(of_tail, suffix=part.suffix), settings)
    of_family.title(part.titled("One family for all claims"))
    choices = write_family_choices(Inputs(of_family, suffix=part.suffix), segment, settings)

    tail_sheets, family_steps = [], None
    if room.works_tail:
        purpose = "The proof of the tail's parameters, and the prices from them."
        tail_sheets = [
            add("Tail steps", purpose, tail_steps.widths(cover.limits.height)),
            add("Tail claims", "The claims over the threshold, and how they are found.", tail_claims.WIDTHS),
        ]
    if room.works_family:
        family_steps = add("Family steps", "From the ordered claims to the family's premiums.", steps.WIDTHS)
    workings = add("Workings", "xlrobust's formulas as they come, the charts' points, and iterations.", calls.WIDTHS)
    called = calls.write_calls(part, workings, audit, losses, (tail_choices, choices), cover)
    burning = _write_burning_costs(workings, audit, losses, cover, called.burning_costs)

    model, worked_prices = tail_steps.model_of_block(called.tail), None
    if tail_sheets:
        sheet, listing = tail_sheets
        rows = min(
            room.claims, max(_MOST_IN_TAIL if room.for_any_terms else 0, tail_claims.rows_for(segment, settings))
        )
        excesses = tail_claims.write_excesses(part, listing, audit, losses, tail_choices, called.tail, rows)
        solved = tail_claims.write_newton(workings, excesses)
        model, variances = tail_steps.write_parameters(part, sheet, audit, called.tail, excesses, solved)
        worked_prices = tail_steps.write_prices(sheet, audit, losses, cover, called, model, variances)
    worked = None
    if family_steps:
        worked = steps.write_steps(part, audit, family_steps, workings, losses, choices, cover, called)

    models = charts.Models(called, model, choices, worked)
    prices = exhibit.write_prices(part, first, audit, page, losses, models, worked_prices, burning)
    tail.write_model(of_tail, audit, called, model)
    charted_cost = f"INDEX({burning},{cover.charted})"
    tail.write_thresholds(of_tail, called, charts.write_threshold_chart(workings, called, cover, charted_cost))
    tail.write_quantiles(part, of_tail, workings, cover, called, choices)
    qq = charts.write_qq_chart(workings, losses.claims, models)
    family.write_fit(of_family, workings, audit, losses, called, worked, qq)
    family.write_comparison(part, comparing, audit, losses, choices, called)
    doubting.title(part.titled("What was read, skipped and doubted"))
    own = own_doubts(losses, cover) if own_doubts else []
    found = write_findings(doubting, audit, losses, cover, choices, called, prices, own)
    exhibit.finish_page(first, audit, page, *charts.write_tail_chart(workings, losses.claims, models), found, choices)

    figures = [f"COUNT({losses.claims})"]
    figures += [f"{column.cell(row)}" for row in range(len(settings.layers)) for column in prices[:3]]
    if not settings.layers:
        values = [called.family.value(label) for label in ("first", "second")]
        cells = [model.shape, choices.family, *(value.cell(0, side) for value in values for side in (-1, 0))]
        figures += [f"{cell}" for cell in cells]
    return SummaryRow(first, figures, found)


def _write_burning_costs(sheet: Sheet, audit: Audit, losses: Losses, cover: Cover, ours: Area) -> Area:
    sheet.section("The burning cost", "The average excess over the attachment, less that over the top.")
    table, x = Table(sheet, cover.limits.height), losses.claims
    table.constants("Layer", range(1, cover.limits.height + 1))
    limit, start = f"{cover.limits:cell}", f"(0+{cover.attachments:cell})"
    table.only_if = f'{limit}<>""'

    def excess(over: str) -> str:
        return f'(SUMIF({x},">"&{over})-{over}*COUNTIF({x},">"&{over}))/COUNT({x})'

    formula = f'{excess(start)}-IF({limit}="unlimited",0,{excess(f"({start}+{limit})")})'
    costs = table.column("Worked", f"IFERROR({formula},{calls.NO_RESULT})", styles.STEP)
    audit.column(table, f"IF(ISNUMBER({ours:cell}),{audit.agree(f'{ours:cell}', f'{costs:cell}')},{NOT_CHECKED})")
    return costs
