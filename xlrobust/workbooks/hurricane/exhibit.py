"""The front sheet: the inputs, one family's results, and the charts."""

from typing import NamedTuple

from xlrobust.published import hurricanes
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.hurricane.steps import NAMES, Worked
from xlrobust.workbooks.worked.layers import Layer
from xlrobust.workbooks.worked.switch import Switch, add_switch
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit, show_as_checks
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.charts import Chart, Series
from xlrobust.workbooks.writing.layout import Inputs, Ledger, Table, above_zero, between, one_of
from xlrobust.workbooks.writing.published import NOTHING, Comparison

WIDTHS = (17, 12, *[10.5] * 10)
CHART_DATA_WIDTHS = (20, *[12] * 5)
_BANDS, _BAND_WIDTH = 9, 5
_CHART_ROWS = 18


class Choices(NamedTuple):
    """The input cells."""

    switch: Switch
    layer: Layer
    family: Area
    charted: Area

    def by_family(self, lognormal: object, loglogistic: object) -> str:
        """A formula for whichever of the two belongs to the family chosen."""
        return f'IF({self.family}="loglogistic",{loglogistic},{lognormal})'


def write_inputs(sheet: Sheet, audit: Audit) -> Choices:
    """Start the front sheet."""
    sheet.title("Hurricane losses: robust fits and the price of a layer")
    audit.banner(sheet)
    sheet.gap()
    inputs = Inputs(sheet)
    switch = add_switch(inputs, hurricanes.MODIFIED_DAMAGES[0], styles.decimals(2))
    amount = styles.decimals(2)
    layer = Layer(
        inputs.add(
            "Limit",
            "limit",
            hurricanes.LIMIT,
            above_zero(),
            "The most that the layer pays, in billions of 1995 dollars.",
            amount,
        ),
        inputs.add(
            "Attachment",
            "attachment",
            hurricanes.ATTACHMENT,
            above_zero(),
            "The loss at which it starts to pay.",
            amount,
        ),
        inputs.add(
            "Confidence",
            "confidence_level",
            hurricanes.CONFIDENCE,
            between(0.5, 0.999),
            "Of the premium's interval.",
            styles.percent(1),
        ),
    )
    family = inputs.add(
        "Family", "family", "lognormal", one_of(*hurricanes.FAMILIES), "The family that this sheet shows."
    )
    hint = "The robust fit that the charts set beside MLE. T is trimmed, and W winsorized."
    return Choices(switch, layer, family, inputs.add("Charted fit", "charted_fit", "T3", one_of(*NAMES[1:]), hint))


def write_results(sheet: Sheet, plotted: Sheet, choices: Choices, worked: Worked, premiums: Comparison) -> None:
    """Finish the front sheet, and fill the sheet of chart data."""
    families, count = list(worked.families.values()), len(NAMES)

    def down(*rows: Area, empirical: str = NOTHING) -> list[str]:
        cells = [[f"{row.cell(0, across)}" for row in rows] for across in range(count)]
        return [*(choices.by_family(*pair) if len(pair) > 1 else pair[0] for pair in cells), empirical]

    def compared(column: Area) -> list[str]:
        pairs = (choices.by_family(column.cell(row), column.cell(count + row)) for row in range(count))
        return [*pairs, f"{column.cell(2 * count)}"]

    sheet.gap()
    table = Table(sheet, count + 1, grouped=True)
    names = table.constants("Estimator", [*NAMES, "Empirical"], styles.LEFT | styles.BOLD)
    low = table.column("Low", down(worked.cuts.low), styles.WHOLE)
    table.column("High", down(worked.cuts.high), styles.WHOLE)
    table.group("Claims cut", low)
    mu = table.column("mu", down(*(steps.estimates.mu for steps in families)), styles.FACTOR)
    sigma = table.column("sigma", down(*(steps.estimates.sigma for steps in families)), styles.FACTOR)
    table.column("Distance", down(*(steps.distance for steps in families)), styles.FACTOR)
    table.group("Fit", mu)
    premium = table.column("Worked", compared(premiums.worked), styles.FACTOR | styles.BOLD)
    table.column("xlrobust", compared(premiums.ours), styles.FACTOR | styles.XLROBUST)
    table.column("Printed", compared(premiums.printed), styles.decimals(2) | styles.PRINTED)
    show_as_checks(sheet, table.column("Check", compared(premiums.checks), styles.RIGHT))
    table.group("Premium", premium)
    lowers, uppers = ([steps.premium[end] for steps in families] for end in (1, 2))
    lower = table.column("Lower", down(*lowers, empirical=f"{worked.empirical.lower}"), styles.FACTOR)
    table.column("Upper", down(*uppers, empirical=f"{worked.empirical.upper}"), styles.FACTOR)
    table.group("Interval", lower)

    sheet.gap()
    space = sheet.take(_CHART_ROWS)
    histogram, qq = _write_chart_data(plotted, choices, worked, names, mu, sigma)
    sheet.chart(space.columns(0, 6), histogram)
    sheet.chart(space.columns(6, 6), qq)
    sheet.notes(f"Data: {hurricanes.DATA_SOURCE}. Printed: {hurricanes.MWM_SOURCE}.")


def _write_chart_data(
    sheet: Sheet, choices: Choices, worked: Worked, names: Area, all_mu: Area, all_sigma: Area
) -> tuple[Chart, Chart]:
    sheet.title("Chart data")
    ledger = Ledger(sheet, 2)
    fits = ledger.reserve(["Fit"])
    sheet.put(fits.cell(), ["MLE"], styles.RIGHT)
    sheet.fill(fits.cell(0, 1), f"{choices.charted}", styles.RIGHT)
    mu = ledger.row("mu", f"INDEX({all_mu},MATCH({fits:cell},{names},0))")
    sigma = ledger.row("sigma", f"INDEX({all_sigma},MATCH({fits:cell},{names},0))")
    width = Inputs(sheet).add("Width of a band", "band_width", _BAND_WIDTH, above_zero())

    def fitted(table: Table, formula: str, x: Area) -> list[Series]:
        area = table.fill(table.reserve("MLE", "Charted fit"), formula, styles.FACTOR)
        return [
            Series(fits.cell(0, 0), x, area.columns(0), styles.AMBER, "dashes"),
            Series(fits.cell(0, 1), x, area.columns(1), styles.TEAL, "line"),
        ]

    sheet.section("Histogram: the losses in each band, and the number that each fit expects")
    table = Table(sheet, _BANDS)
    band, start = table.reserve("Band", style=styles.LEFT), table.reserve("Over")
    table.fill(start, f"(ROW()-ROW({start.cell()}))*{width}", styles.decimals(1))
    table.fill(band.rows(0, _BANDS - 1), f'{start:cell}&"-"&{start.cell(1):cell}', {})
    table.fill(band.cell(_BANDS - 1), f'{start.cell(_BANDS - 1)}&"+"', {})

    def in_band(above: str) -> str:
        """From the number above an amount, with `above` holding a {} for it."""
        following = f"{start.rows(1):row}"
        return f"{above.replace('{}', f'{start:row}')}-IF(ISNUMBER({following}),{above.replace('{}', following)},0)"

    observed = table.column("Losses", in_band(f"SUM(1*({worked.claims}>{{}}))"), styles.WHOLE)
    z = f"(LN({{}})-{mu:column})/{sigma:column}"
    survival = choices.by_family(f"NORM.S.DIST(-{z},TRUE)", f"1/(1+EXP({z}))")
    curves = fitted(table, in_band(f"{worked.cuts.n}*IF({{}}=0,1,{survival})"), band)
    bars = Series("Observed", band, observed, "#B4C0D6", "bars")
    histogram = Chart(
        "Histogram", "Loss, in billions", "Hurricanes", [bars, *curves], y_format="0", categories=True, bar_gap=8
    )

    sheet.section("QQ chart: the logs against the standard quantiles, and each fit's straight line")
    table = Table(sheet, worked.claims.height)
    table.constants("Rank", range(1, worked.claims.height + 1))
    quantiles = (f"{column:cell}" for column in worked.ordered.quantiles.values())
    quantile = table.column("Quantile", choices.by_family(*quantiles), styles.FACTOR)
    logs = table.column("Log", f"{worked.ordered.logs:cell}", styles.FACTOR)
    lines = fitted(table, f"{mu:column}+{sigma:column}*{quantile:row}", quantile)
    points = Series("Observed", quantile, logs, styles.NAVY, "points")
    return histogram, Chart("QQ chart", "Standard quantile", "Log of the loss", [points, *lines], "0.0", "0.0")
