"""One segment's sheets, with the one that shows its fit and premiums."""

import math

import numpy as np

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.claims import data, diagnostics, steps
from xlrobust.workbooks.claims.data import Choices, Room
from xlrobust.workbooks.claims.inputs import ClaimsSegment, ClaimsSettings
from xlrobust.workbooks.claims.steps import Worked
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import NOT_CHECKED, Audit
from xlrobust.workbooks.writing.book import LINE_POINTS, Sheet
from xlrobust.workbooks.writing.layout import Ledger, Table, at_least, between, mark_input
from xlrobust.workbooks.writing.segments import Outcome, Part
from xlrobust.workbooks.writing.styles import Style

_FIT_ROWS, _GOODNESS_ROWS = 15, 6
# Rows of the fit block, counted from 0.
_FAMILY, _METHOD, _FIRST, _SECOND, _FIRST_SE, _SECOND_SE, _X0, _N, _A, _NOTE = 0, 1, 2, 3, 4, 5, 7, 10, 11, 14
_SPARE_LAYERS = 3
_PROBABILITIES = (0.5, 0.75, 0.9, 0.95, 0.99, 0.995)
_COLUMNS = 7
_ESTIMATE = styles.decimals(4)


def summary_columns(settings: ClaimsSettings) -> list[tuple[str, Style]]:
    """The headings and styles of the figures in each segment's Outcome."""
    parameter = [("Parameter", styles.RIGHT), ("Value", _ESTIMATE)]
    premiums = [(f"Premium {number + 1}", styles.AMOUNT) for number in range(len(settings.layers))]
    return [("Family", styles.RIGHT), ("Method", styles.RIGHT), ("Claims", styles.WHOLE), *parameter * 2, *premiums]


def write_segment(part: Part, audit: Audit, segment: ClaimsSegment, settings: ClaimsSettings, room: Room) -> Outcome:
    """Add the sheets of one segment."""
    columns = max(_COLUMNS, np.size(settings.a or 0) + 4, np.size(settings.b or 0) + 4)
    sheet = part.add_sheet("Fit", "The choices, the fit, the premiums and the quantiles.", (18, *[14] * (columns - 1)))
    listed = part.add_sheet("Claims", "The claims.", data.WIDTHS)
    comparing = part.add_sheet(
        "Compare", "Eight families by three methods.", diagnostics.COMPARE_WIDTHS, landscape=True
    )

    sheet.title(part.titled("The fit"))
    audit.banner(sheet)
    sheet.gap()
    choices = data.write_choices(part, sheet, segment, settings, data.write_claims(part, listed, audit, segment, room))
    fit = _write_fit(part, sheet, audit, choices)

    sheet.section(
        "Layers",
        "The expected payment per claim. 20 xs 5 is a limit of 20 and an attachment of 5. A limit may be unlimited.",
    )
    table = Table(sheet, len(settings.layers) + _SPARE_LAYERS)
    limits, attachments, premiums = _write_layers(part, table, settings, choices, fit)
    if room.worked:
        worked = steps.write_steps(part, choices, (limits, attachments), np.size(segment.claims))
        _write_worked(table, audit, fit, premiums, worked)
    _write_quantiles(part, sheet, choices, fit)
    diagnostics.write_comparison(part, comparing, choices, limits.cell(), attachments.cell())
    sheet.gap()
    plotted = part.add_sheet("Chart data", "The points of the QQ chart.", diagnostics.QQ_WIDTHS)
    sheet.chart(sheet.take(18), diagnostics.write_qq(part, plotted, choices.claims, fit))
    sheet.notes(diagnostics.QQ_CAUTION)

    cells = [fit.cell(row, 1) for row in (_FAMILY, _METHOD, _N)]
    cells += [fit.cell(row, column) for row in (_FIRST, _SECOND) for column in (0, 1)]
    return Outcome(sheet, [f"{cell}" for cell in (*cells, *map(premiums.cell, range(len(settings.layers))))])


def _write_fit(part: Part, sheet: Sheet, audit: Audit, choices: Choices) -> Area:
    """The fit block, with the goodness of fit at its right."""
    sheet.section("The model")
    fit = sheet.spill(sheet.take(_FIT_ROWS, 2), choices.fit, _ESTIMATE | styles.XLROBUST | styles.RULED)
    sheet.paint(fit.columns(0), styles.LEFT)
    sheet.paint(fit.cell(_X0, 1).rows(0, 3), styles.AMOUNT)
    sheet.amounts(fit.cell(_X0, 1).rows(0, 3))
    sheet.paint(fit.cell(_N, 1), styles.WHOLE)
    sheet.paint(fit.cell(_A, 1).rows(0, 3), styles.percent(1))
    # A cell of an array cannot be merged, so the note is hidden there and shown beside it, where it has room.
    note = fit.cell(_NOTE, 1)
    sheet.paint(note, {"num_format": ";;;"})
    sheet.paint(note.columns(-1), {"valign": "top"})
    beside = note.columns(1, _COLUMNS - 2)
    sheet.fill(sheet.merge(beside, styles.PROSE | styles.BOLD), f"{note}", {})
    sheet.heights[note.top] = 4 * LINE_POINTS
    fit = part.name(fit, "fit")

    goodness = fit.cell(_FIT_ROWS - _GOODNESS_ROWS - 1, 3).columns(0, 2).rows(0, _GOODNESS_ROWS)
    sheet.put(goodness.cell(-1), ["Goodness of fit"], styles.SECTION)
    terms = (choices.truncation, choices.censoring)
    per_claim = f",0,0,{terms[0].argument},{terms[1].argument}" if any(term.for_each for term in terms) else ""
    sheet.spill(goodness, f"FIT_GOF({fit},{choices.claims}{per_claim})", _ESTIMATE | styles.XLROBUST | styles.RULED)
    sheet.paint(goodness.columns(0), styles.LEFT)
    how = "If not, enter =XLROBUST_ERRORS() in a free place to see the cause and the remedy."
    audit.row(Ledger(sheet, 1), "There is a fit", audit.comparison(f"ISNUMBER({fit.cell(_FIRST, 1)})"), how)
    return fit


def _write_layers(
    part: Part, table: Table, settings: ClaimsSettings, choices: Choices, fit: Area
) -> tuple[Area, Area, Area]:
    """The columns of limits, attachments and premiums."""
    sheet = table.sheet
    limits = table.constants(
        "Limit", ["unlimited" if math.isinf(limit) else limit for limit, _ in settings.layers], styles.AMOUNT
    )
    attachments = table.constants("Attachment", [attachment for _, attachment in settings.layers], styles.AMOUNT)
    part.name(mark_input(sheet, limits), "limits")
    part.name(mark_input(sheet, attachments, at_least(0)), "attachments")
    priced = table.reserve("Premium", "Lower end", "Upper end")
    for row in range(priced.height):
        call = f"LAYER_PREMIUM({fit},{limits.cell(row)},{attachments.cell(row)},{choices.confidence})"
        sheet.spill(priced.rows(row), f'IF({limits.cell(row)}="","",{call})', styles.AMOUNT | styles.XLROBUST)
    sheet.amounts(limits.through(priced.columns(0, 4)))
    return limits, attachments, part.name(priced.columns(0), "premiums")


def _write_worked(layer_table: Table, audit: Audit, fit: Area, premiums: Area, worked: Worked) -> None:
    """Set the worked premiums and estimates beside xlrobust's."""
    sheet = layer_table.sheet

    def check(mine: Area, ours: Area) -> str:
        return f"IF(ISTEXT({mine:cell}),{NOT_CHECKED},{audit.figure_check(mine, ours)})"

    mine = layer_table.column("Worked", f"{worked.premiums:cell}", styles.AMOUNT)
    audit.column(layer_table, f'IF(ISTEXT({premiums:cell}),"",{check(mine, premiums)})')
    sheet.notes(steps.COVERS)

    table = Table(sheet, 5, beside=fit.cell(0, 3))
    table.constants("Estimate", ["mu", "sigma", "se_mu", "se_sigma", "n"])
    table.only_if = worked.applies
    mine = table.column("Worked", [f"{cell}" for cell in (*worked.estimates[:4], worked.n)], _ESTIMATE)
    rows = (_FIRST, _SECOND, _FIRST_SE, _SECOND_SE, _N)
    ours = table.column("xlrobust", [f"{fit.cell(row, 1)}" for row in rows], _ESTIMATE | styles.XLROBUST)
    sheet.paint(mine.through(ours).rows(4), styles.WHOLE)
    table.only_if = ""
    audit.column(table, check(mine, ours))


def _write_quantiles(part: Part, sheet: Sheet, choices: Choices, fit: Area) -> None:
    sheet.section("Quantiles (value at risk)")
    table = Table(sheet, len(_PROBABILITIES))
    levels = mark_input(
        sheet, table.constants("Probability", _PROBABILITIES, styles.percent(1)), between(0.000001, 0.999999)
    )
    call = f"FIT_QUANTILE({fit},{part.name(levels, 'probabilities')},{choices.confidence})"
    quantiles = sheet.spill(table.reserve("Quantile", "Lower end", "Upper end"), call, styles.AMOUNT | styles.XLROBUST)
    sheet.amounts(quantiles)
