"""The front sheet: the inputs, every fit on the original and on the modified data, and the charts."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from xlrobust.published import hurricanes
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.hurricane.steps import NAMES, FamilySteps, Sample, Worked
from xlrobust.workbooks.worked.layers import Layer
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import NOT_CHECKED, Audit, show_as_checks
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.charts import Chart
from xlrobust.workbooks.writing.layout import Inputs, Table, above_zero, between, one_of
from xlrobust.workbooks.writing.published import NOTHING, AgainstPrinted

WIDTHS = (15, 10, 6, 6, 6, 8.5, 8.5, 7.5, 6.5, 6.5, 6, 6, 8.5, 8.5, 7.5, 6.5)
_LEFT_CHART_COLUMNS = 7
_CHART_ROWS = (25, 16)


class Choices(NamedTuple):
    """The input cells."""

    modified_claim: Area
    layer: Layer
    family: Area
    charted: tuple[Area, Area]

    def by_family(self, lognormal: object, loglogistic: object) -> str:
        """A formula for whichever of the two belongs to the family chosen."""
        return f'IF({self.family}="loglogistic",{loglogistic},{lognormal})'


def write_inputs(sheet: Sheet, audit: Audit) -> Choices:
    """Start the front sheet."""
    sheet.one_page, sheet.tab_colour = True, styles.RESULT_TAB
    sheet.title("Hurricane losses: robust fits and the price of a layer")
    audit.banner(sheet)
    sheet.gap()
    inputs = Inputs(sheet)

    def amount(label: str, name: str, value: float, hint: str) -> Area:
        return inputs.add(label, name, value, above_zero(), hint, styles.decimals(2))

    limit = amount("Limit", "limit", hurricanes.LIMIT, "The most that the layer pays, in billions of 1995 dollars.")
    attachment = amount("Attachment", "attachment", hurricanes.ATTACHMENT, "The loss at which it starts to pay.")
    hint = "Of the premium's interval."
    level = inputs.add(
        "Confidence", "confidence_level", hurricanes.CONFIDENCE, between(0.5, 0.999), hint, styles.percent(1)
    )
    hint = "In the modified data it replaces the largest loss, as the papers do to test robustness."
    replacement = amount("Modified claim", "modified_claim", hurricanes.MODIFIED_DAMAGES[0], hint)
    family = inputs.add("Charted family", "family", "lognormal", one_of(*hurricanes.FAMILIES), "For the charts only.")
    hint = "A robust fit that the charts set beside MLE. T is trimmed, and W winsorized."
    first = inputs.add("Charted fit", "charted_fit", "T3", one_of(*NAMES[1:]), hint)
    second = inputs.add("Second fit", "second_fit", "T1", one_of(*NAMES[1:]), "Another, for the QQ charts.")
    return Choices(replacement, Layer(limit, attachment, level), family, (first, second))


def write_table(sheet: Sheet, worked: Worked, original: AgainstPrinted, modified: AgainstPrinted) -> None:
    """Set every fit on the original data beside the same on the modified data, with the premiums compared."""
    cases = list(hurricanes.MWM_PREMIUMS)
    sheet.gap()
    table = Table(sheet, len(cases), grouped=True)
    families = table.constants("Family", [family if name in ("MLE", "") else "" for family, name in cases])
    table.constants("Estimator", [name for _, name in cases], styles.LEFT | styles.BOLD)
    low, high = worked.cuts.low, worked.cuts.high
    cut = [f'{low.cell(0, NAMES.index(name))}&", "&{high.cell(0, NAMES.index(name))}' for _, name in cases[:-1]]
    table.column("Cut", [*cut, NOTHING], styles.RIGHT)

    def column(heading: str, sample: Sample, row: Callable[[FamilySteps], Area], empirical: object = NOTHING) -> Area:
        cells = [f"{row(sample.families[family]).cell(0, NAMES.index(name))}" for family, name in cases[:-1]]
        return table.column(heading, [*cells, f"{empirical}"], styles.FACTOR)

    def fit_and_premium(sample: Sample, premiums: AgainstPrinted) -> tuple[Area, Area]:
        first = column("mu", sample, lambda steps: steps.estimates.mu)
        column("sigma", sample, lambda steps: steps.estimates.sigma)
        column("Distance", sample, lambda steps: steps.distance)
        return first, table.column("Premium", f"{premiums.worked:cell}", styles.FACTOR | styles.BOLD)

    first, before = fit_and_premium(worked.original, original)
    table.column("Printed", f"{original.printed:cell}", styles.decimals(2) | styles.PRINTED)
    column("Lower", worked.original, lambda steps: steps.premium.lower, worked.original.empirical.lower)
    column("Upper", worked.original, lambda steps: steps.premium.upper, worked.original.empirical.upper)
    table.group("Original data", first)
    first, after = fit_and_premium(worked.modified, modified)
    signed = styles.RIGHT | {"num_format": '+0.0%;-0.0%;"none"'}
    change = table.column("Change", f"IF({before:cell}=0,0,ROUND({after:cell}/{before:cell}-1,9))", signed)
    table.group("Modified data", first)
    sheet.highlight(change, f"{change:cell}<>0", styles.WARNING | styles.BOLD)
    pair = f"{original.checks:cell}", f"{modified.checks:cell}"
    both = f"IF(ISTEXT({pair[1]}),IF(ISTEXT({pair[0]}),{NOT_CHECKED},{pair[0]}),AND({pair[0]},{pair[1]}))"
    checks = table.column("Check", both, styles.RIGHT)
    show_as_checks(sheet, checks)
    for last in (len(NAMES) - 1, 2 * len(NAMES) - 1):
        sheet.paint(families.through(checks).rows(last), {"bottom_color": styles.GREY})
    sheet.notes(
        "Cut: how many of the smallest and of the largest losses the fit sets aside. Distance: the average gap "
        "between the log of a loss and the log of its fitted quantile. Lower and Upper bound the premium's interval. "
        "Check: the premiums agree with xlrobust's and with the printed one."
    )


def write_charts(sheet: Sheet, pairs: Sequence[tuple[Chart, Chart]]) -> None:
    """Finish the front sheet."""
    for (left, right), rows in zip(pairs, _CHART_ROWS, strict=True):
        sheet.gap()
        space = sheet.take(rows)
        sheet.chart(space.columns(0, _LEFT_CHART_COLUMNS), left)
        sheet.chart(space.columns(_LEFT_CHART_COLUMNS, space.width - _LEFT_CHART_COLUMNS), right)
    sheet.notes(f"Data: {hurricanes.DATA_SOURCE}. Printed: {hurricanes.MWM_SOURCE}.")
