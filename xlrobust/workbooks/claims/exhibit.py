"""The first page: the layers, their prices per claim and per year, the chart, the doubts and the lines to sign on."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.claims.calls import NO_RESULT, Calls
from xlrobust.workbooks.claims.charts import Models
from xlrobust.workbooks.claims.choices import FamilyChoices
from xlrobust.workbooks.claims.cover import TERM_HEADINGS, Cover, layer_in_words
from xlrobust.workbooks.claims.data import Losses
from xlrobust.workbooks.claims.inputs import ClaimsSegment, ClaimsSettings
from xlrobust.workbooks.claims.tail_steps import WorkedPrices
from xlrobust.workbooks.writing import front, styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Constant, Sheet
from xlrobust.workbooks.writing.charts import Chart
from xlrobust.workbooks.writing.doubts import Doubts
from xlrobust.workbooks.writing.front import amount_in_words
from xlrobust.workbooks.writing.layout import Inputs, Table, above_zero, at_least, between, mark_input
from xlrobust.workbooks.writing.segments import Part

WIDTHS = (19, 11.5, 10.5, 14.5, 10.5, 11.5, 11.5, 11, 11.5)
_FEWEST_ROWS = 3
_CHART_ROWS = 15


class Page(NamedTuple):
    """The inputs of the first page, and the places that are kept for its results."""

    cover: Cover
    banner: Area
    prices: Area
    basis: Area
    annual: Area
    annual_basis: Area


class Prices(NamedTuple):
    """Columns of the first page, with a row for each layer."""

    tail: Area
    burning_costs: Area
    family: Area
    reaching: Area


def start_page(
    part: Part, sheet: Sheet, segment: ClaimsSegment, settings: ClaimsSettings, heading: Sequence[Constant]
) -> Page:
    """Write the inputs of the first page, down to the chart."""
    sheet.one_page, sheet.tab_colour = True, styles.RESULT_TAB
    sheet.title(part.titled("The price of the layers"))
    front.write_heading(sheet, given=heading)
    banner = sheet.take()
    layers, rows = settings.layers, max(len(settings.layers), _FEWEST_ROWS)

    def entered(table: Table, heading: str, name: str, values: Sequence[Constant], style: styles.Style) -> Area:
        shown = ["unlimited" if value == math.inf else value for value in values]
        return part.name(mark_input(sheet, table.constants(heading, shown, style)), name)

    sheet.section("Expected payment per claim")
    table = Table(sheet, rows, grouped=True)
    limits = entered(table, "Limit", "limits", [limit for limit, _ in layers], styles.TYPED)
    attachments = entered(table, "Attachment", "attachments", [start for _, start in layers], styles.TYPED)
    table.group("Layer", limits)
    prices = table.reserve("Price", "Lower end", "Upper end", style=styles.AMOUNT)
    table.group("Tail model, recommended", prices)
    first = table.reserve("Burning cost", "", "By MLE", style=styles.AMOUNT)
    last = table.reserve("Claims that reach it", style=styles.WHOLE)
    table.group("For comparison", first)
    basis = _text_row(sheet, lines=4)

    sheet.section("Cost per year")
    table = Table(sheet, rows, grouped=True)
    names = table.reserve("Layer", style=styles.LEFT | {"shrink": True})
    in_words = layer_in_words(f"{limits:cell}", f"{attachments:cell}")
    table.fill(names, f'IF({limits:cell}="","",{in_words})', {})
    given = (
        settings.aggregate_deductible,
        settings.aggregate_limit,
        settings.reinstatements,
        settings.reinstatement_rate,
    )
    named = ("aggregate_deductibles", "aggregate_limits", "reinstatements", "reinstatement_rates")
    looks = (styles.TYPED, styles.TYPED, styles.TYPED, styles.percent())
    terms = [
        entered(table, title, name, [value] * len(layers), style)
        for title, name, value, style in zip(TERM_HEADINGS[2:], named, given, looks, strict=True)
    ]
    table.group("Annual terms, if any", terms[0])
    annual = table.reserve("Expected loss", "1 year in 200", "Premium up front", "Rate on line", style=styles.AMOUNT)
    table.group("By the tail model", annual)
    sheet.validations += [(area, at_least(0)) for area in (attachments, terms[0], terms[3])]
    annual_basis = _text_row(sheet, lines=2)

    inputs = Inputs(sheet, suffix=part.suffix)
    frequency = settings.frequency if segment.frequency is None else segment.frequency
    hints = (
        "Of all sizes, like those listed. Blank counts them from their years, if those are given.",
        "The variance of that number over its mean. Blank is 1, a Poisson.",
        "Of the interval from the lower to the upper end.",
    )
    cover = Cover(
        limits,
        attachments,
        *(terms[0], terms[1], terms[2], terms[3]),
        inputs.add("Claims a year", "claims_a_year", frequency, above_zero(), hints[0], styles.TYPED),
        inputs.add("Variance ratio", "variance_ratio", settings.variance_ratio, at_least(1), hints[1], styles.TYPED),
        inputs.add(
            "Confidence", "confidence_level", settings.confidence, between(0.5, 0.999), hints[2], styles.percent()
        ),
        inputs.add("Layer to chart", "charted_layer", 1, between(1, rows, whole=True), "Its row in the tables above."),
    )
    return Page(cover, banner, prices.through(last), basis, annual, annual_basis)


def _text_row(sheet: Sheet, lines: int) -> Area:
    row = sheet.take()
    sheet.heights[row.top] = 12 * lines + 3
    return sheet.merge(row, styles.PROSE | styles.NOTE)


def write_prices(
    part: Part,
    sheet: Sheet,
    audit: Audit,
    page: Page,
    losses: Losses,
    models: Models,
    tail: WorkedPrices | None,
    burning: Area,
) -> Prices:
    """Fill the table of prices: xlrobust's, or without the add-in the worked ones."""
    cover, calls, worked = page.cover, models.calls, models.worked
    area, limit = page.prices, f"{cover.limits:cell}"

    def column(index: int, ours: Area, mine: str | None, name: str) -> Area:
        alone = f'IF(ISNUMBER({mine}),{mine},"needs add-in")' if mine else '"needs add-in"'
        formula = f"IF({audit.has_add_in},IF(ISNUMBER({ours:cell}),{ours:cell},{NO_RESULT}),{alone})"
        return part.name(sheet.fill(area.columns(index), f'IF({limit}="","",{formula})', {}), name)

    place = f"ROW()-ROW({area.cell(-1)})"
    ends = [f"INDEX({row},{place})" for row in tail] if tail else [None] * 3
    names = ("tail_prices", "tail_lower", "tail_upper")
    prices, _, _ = (column(end, calls.tail_prices.columns(end), ends[end], names[end]) for end in range(3))
    costs = part.name(sheet.fill(area.columns(3), f"{burning:cell}", {}), "burning_costs")
    family = column(4, calls.family_prices, f"{worked.premiums:cell}" if worked else None, "premiums")
    column(5, calls.likelihood_prices, f"{worked.likelihood_premiums:cell}" if worked else None, "mle_premiums")
    reached = f'IFERROR(COUNTIF({losses.claims},">"&(0+{cover.attachments:cell})),"")'
    sheet.fill(area.columns(6), f'IF({limit}="","",{reached})', {})
    sheet.paint(prices, styles.TOTAL)
    sheet.fill(family.cell(-1), models.family.as_heading, {})
    for row in range(area.height):
        sheet.amounts(area.rows(row).columns(0, 6), prices.cell(row))

    model = models.tail
    described = (
        f'{amount_in_words(f"COUNT({losses.claims})")}&" claims. The "&{amount_in_words(model.count)}&" over "&'
        f'{amount_in_words(model.threshold)}&" follow a generalized Pareto tail of shape "&FIXED({model.shape},2)&'
        f'", and the size of the largest "&IF({model.winsorized}=1,"claim",{model.winsorized})&" does not count. "'
    )
    burning_cost = (
        '"The burning cost is what the layer paid, on average, of the claims listed. "&'
        f'IF({losses.differs(losses.deductibles)},"Mixed deductibles overstate it: the prices count every claim over '
        f'the lowest. ","")&IF({losses.has_limits},"The prices are before any policy limit.",'
        '"A limit may be unlimited.")'
    )
    note = f'IF({calls.tail.note}="","",{calls.tail.note}&" ")'
    sheet.fill(page.basis, f'IF({model.exists},{described},"")&{note}&{burning_cost}', {})
    _write_annual(part, sheet, audit, page, calls)
    return Prices(prices, costs, family, area.columns(6))


def _write_annual(part: Part, sheet: Sheet, audit: Audit, page: Page, calls: Calls) -> None:
    area = page.annual
    for row, block in enumerate(calls.annual):
        for across, label in enumerate(("expected loss", "99.5%", "premium", "rate on line")):
            sheet.fill(area.cell(row, across), f"{block.value(label)}", {})
        sheet.amounts(area.rows(row).columns(0, 3), area.cell(row))
    sheet.paint(area.columns(2), styles.TOTAL)
    sheet.paint(area.columns(3), styles.percent(1))
    part.name(area.columns(0), "annual_losses")
    part.name(area.columns(2), "annual_premiums")
    terms = (
        " claims a year. Reinstatements are unlimited and free if blank, and 0 is none. The premium covers the "
        "expected loss, allowing for reinstatement premiums. It has no loading for risk or expenses."
    )
    given = f'IFERROR(ROUND({calls.frequency},4)&"{terms}","The claims a year must be a number.")'
    wanted = f'IF({calls.frequency}="","Enter the claims a year to see the annual cost.",{given})'
    sheet.fill(page.annual_basis, f'IF({audit.has_add_in},{wanted},"The annual cost needs the add-in.")', {})


def finish_page(
    sheet: Sheet, audit: Audit, page: Page, chart: Chart, caption: str, doubts: Doubts, family: FamilyChoices
) -> None:
    """Add the verdict, the chart, the doubts and the lines to sign on."""
    remark = f'IF({doubts.at_first_look}=0,"They concern the "&{family.family}&", not the tail price. ","")'
    audit.banner(sheet, doubts.count, page.banner, remark)
    sheet.gap()
    space = sheet.take(_CHART_ROWS + 1)
    sheet.chart(space.rows(0, _CHART_ROWS), chart)
    sheet.fill(sheet.merge(space.rows(_CHART_ROWS), styles.NOTE | styles.LEFT), caption, {})
    front.write_doubts_box(sheet, audit, doubts)
    front.write_sign_off(sheet)
