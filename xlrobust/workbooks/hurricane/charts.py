"""The exhibit's four charts, and the sheet that holds their points."""

from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.hurricane.exhibit import Choices
from xlrobust.workbooks.hurricane.steps import NAMES, SAMPLES, Sample, Worked
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.charts import Chart, Series
from xlrobust.workbooks.writing.layout import Inputs, Ledger, Table, above_zero

WIDTHS = (22, *[12] * 6)
_BANDS = 9
_BAR = "#B4C0D6"
_COLOURS = (styles.AMBER, styles.TEAL, styles.VIOLET)


class _Fits(NamedTuple):
    """Rows with a column for each charted fit: MLE, then the two chosen."""

    names: Area
    mu: Area
    sigma: Area

    def curves(self, x: Area, values: Area) -> list[Series]:
        """A line for each column of `values`."""
        return [
            Series(self.names.cell(0, fit), x, values.columns(fit), _COLOURS[fit], "line")
            for fit in range(values.width)
        ]


def write_charts(sheet: Sheet, choices: Choices, worked: Worked) -> list[tuple[Chart, Chart]]:
    """Fill `sheet`. Returns the QQ charts of the two samples, and the histograms of the losses and of their logs."""
    sheet.title("Chart data")
    samples = (worked.original, worked.modified)
    fits = _write_fits(sheet, choices, samples)
    histograms = tuple(_write_histogram(sheet, choices, worked, fits[0], of_logs) for of_logs in (False, True))
    sheet.print_down_to(histograms[1].series[0].y)
    quantiles = choices.by_family(*(f"{column:cell}" for column in worked.original.ordered.quantiles.values()))
    points = []
    for name, sample, fit in zip(SAMPLES, samples, fits, strict=True):
        sheet.section(f"QQ chart of the {name} data: the logs, and each fit's straight line")
        table = Table(sheet, sample.claims.height)
        table.constants("Rank", range(1, sample.claims.height + 1))
        quantile = table.column("Quantile", quantiles, styles.FACTOR)
        logs = table.column("Log", f"{sample.ordered.logs:cell}", styles.FACTOR)
        line = f"{fit.mu:column}+{fit.sigma:column}*{quantile:row}"
        lines = table.fill(table.reserve("MLE", "Charted fit", "Second fit"), line, styles.FACTOR)
        points.append((quantile, logs, lines))
    marks = _write_marks(sheet, choices, points[0][0], [logs.through(lines) for _, logs, lines in points])
    left, right = (
        Chart(
            f"QQ chart: {name} data",
            "Standard quantile",
            "Log of the loss",
            [Series("Observed", quantile, logs, styles.NAVY, "dots"), *fit.curves(quantile, lines), *marks],
        )
        for name, fit, (quantile, logs, lines) in zip(SAMPLES, fits, points, strict=True)
    )
    return [(left, right), (histograms[0], histograms[1])]


def _write_fits(sheet: Sheet, choices: Choices, samples: tuple[Sample, Sample]) -> list[_Fits]:
    ledger = Ledger(sheet, len(_COLOURS))
    names = ledger.reserve(["Fit"])
    sheet.put(names.cell(), ["MLE"], styles.RIGHT)
    for across, chosen in enumerate(choices.charted, start=1):
        sheet.fill(names.cell(0, across), f"{chosen}", styles.RIGHT)
    every = sheet.put(Ledger(sheet, len(NAMES) - 1).reserve(["The robust fits"]), NAMES[1:], styles.RIGHT)
    position = ledger.row("Column", f"IFERROR(MATCH({names:cell},{every},0),0)+1", style=styles.WHOLE)
    fits = []
    for name, sample in zip(SAMPLES, samples, strict=True):
        estimates = [steps.estimates for steps in sample.families.values()]
        mu, sigma = (
            ledger.row(f"{label}, {name}", choices.by_family(*(f"INDEX({row},{position:cell})" for row in rows)))
            for label, rows in (("mu", [e.mu for e in estimates]), ("sigma", [e.sigma for e in estimates]))
        )
        fits.append(_Fits(names, mu, sigma))
    return fits


def _write_histogram(sheet: Sheet, choices: Choices, worked: Worked, fits: _Fits, of_logs: bool) -> Chart:
    what = "logs" if of_logs else "losses"
    sheet.section(f"Histogram of the original {what}: the number in each band, and the number that each fit expects")
    name, value = ("log_band_width", 0.5) if of_logs else ("band_width", 5)
    width = Inputs(sheet).add("Width of a band", name, value, above_zero())
    table = Table(sheet, _BANDS)
    band, start = table.reserve("Band", style=styles.LEFT), table.reserve("Over")
    lowest = f"+{width}*(INT(MIN({worked.original.ordered.logs})/{width})-1)" if of_logs else ""
    table.fill(start, f"(ROW()-ROW({start.cell()}))*{width}{lowest}", styles.decimals(1))
    table.fill(band.rows(0, _BANDS - 1), f'{start:cell}&"-"&{start.cell(1):cell}', {})
    table.fill(band.cell(_BANDS - 1), f'{start.cell(_BANDS - 1)}&"+"', {})

    def in_band(above: str) -> str:
        """From the number above an amount, with `above` holding a {} for it."""
        following = f"{start.rows(1):row}"
        return f"{above.replace('{}', f'{start:row}')}-IF(ISNUMBER({following}),{above.replace('{}', following)},0)"

    values = worked.original.ordered.logs if of_logs else worked.original.claims
    observed = table.column("Hurricanes", in_band(f"SUM(1*({values}>{{}}))"), styles.WHOLE)
    z = f"({'{}' if of_logs else 'LN({})'}-{fits.mu:column})/{fits.sigma:column}"
    survival = choices.by_family(f"NORM.S.DIST(-{z},TRUE)", f"1/(1+EXP({z}))")
    expected = in_band(f"{worked.cuts.n}*{survival if of_logs else f'IF({{}}=0,1,{survival})'}")
    curves = fits.curves(band, table.fill(table.reserve("MLE", "Charted fit"), expected, styles.FACTOR))
    return Chart(
        f"Histogram of the {what}",
        "Log of the loss" if of_logs else "Loss, in billions",
        "Hurricanes",
        [Series("Observed", band, observed, _BAR, "bars"), *curves],
        y_format="0",
        categories=True,
        bar_gap=8,
    )


def _write_marks(sheet: Sheet, choices: Choices, quantiles: Area, drawn: list[Area]) -> list[Series]:
    """The layer's two lines, and two unseen points that give both QQ charts one scale."""
    sheet.section("The layer's lines, and the scale that the QQ charts share")
    layer, everything = choices.layer, ",".join(f"{area}" for area in drawn)
    table = Table(sheet, 2)
    table.constants("End", ["Left", "Right"])
    x = table.column("Quantile", [f"MIN({quantiles})", f"MAX({quantiles})"], styles.FACTOR)
    bottom = table.column("Attachment", f"LN({layer.attachment})", styles.FACTOR)
    top = table.column("Top", f"LN({layer.attachment}+{layer.limit})", styles.FACTOR)
    scale = table.column("Scale", [f"MIN({everything})", f"MAX({everything})"], styles.FACTOR)
    return [
        Series("Layer", x, bottom, styles.GREY, "dashes"),
        Series("Top of the layer", x, top, styles.GREY, "dashes", in_legend=False),
        Series(" ", x, scale, styles.GREY, "unseen", in_legend=False),
    ]
