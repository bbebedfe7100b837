"""The worked sheets: from the losses to each fit's premium."""

from collections.abc import Sequence
from typing import NamedTuple

from xlrobust.published import hurricanes
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.worked import layers, moments
from xlrobust.workbooks.worked.layers import Layer, Premium
from xlrobust.workbooks.worked.moments import Cuts, Estimates, Model
from xlrobust.workbooks.worked.numerics import Numerics, write_numerics
from xlrobust.workbooks.worked.switch import Switch
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Ledger, Table, above_zero, between, mark_input

NAMES = tuple(hurricanes.ESTIMATORS)
DATA_WIDTHS = (16, 13, 13, 17, 32)
WEIGHT_WIDTHS = (6, 9, 9, 9, 9, *[8] * len(NAMES))
MODEL_WIDTHS = (24, *[10] * len(NAMES), 66)
_MOST_CUT = 14


class Ordered(NamedTuple):
    """The claims in order, their logs, and each family's standard quantile at their plotting positions."""

    claims: Area
    logs: Area
    quantiles: dict[str, Area]


class FamilySteps(NamedTuple):
    """One family's results, a column per estimator."""

    estimates: Estimates
    distance: Area
    distance_in_layer: Area
    premium: Premium


class Worked(NamedTuple):
    """What the other sheets take from these."""

    damages: Area
    claims: Area
    cuts: Cuts
    ordered: Ordered
    empirical: Premium
    families: dict[str, FamilySteps]


def write_steps(
    data: Sheet, weighting: Sheet, models: Sequence[Sheet], numerical: Sheet, switch: Switch, layer: Layer
) -> Worked:
    """Fill the worked sheets."""
    damages, claims, n, empirical = _write_data(data, switch, layer)
    cuts, ordered, weights = _write_weights(weighting, claims, n)
    numerics = write_numerics(numerical, ordered.logs)
    families = {
        family: _write_family(sheet, family, cuts, ordered, weights, numerics, layer)
        for family, sheet in zip(hurricanes.FAMILIES, models, strict=True)
    }
    return Worked(damages, claims, cuts, ordered, empirical, families)


def _write_data(sheet: Sheet, switch: Switch, layer: Layer) -> tuple[Area, Area, Area, Premium]:
    name = sheet.book.name
    sheet.title("The losses", f"Billions of 1995 dollars. Source: {hurricanes.DATA_SOURCE}.")
    table = Table(sheet, len(hurricanes.STORMS))
    table.constants("Year", [year for year, _ in hurricanes.STORMS])
    damages = table.constants("Damage", hurricanes.DAMAGES, styles.decimals(3))
    damages = name(mark_input(sheet, damages, above_zero()), "damages")
    claims = name(table.column("As used", switch.applied(damages), styles.decimals(3)), "claims")
    payment = f"MIN(MAX({claims:cell}-{layer.attachment},0),{layer.limit})"
    paid = table.column("Paid by the layer", payment, styles.decimals(3))

    sheet.section("The empirical premium")
    ledger = Ledger(sheet, 1)
    n = name(ledger.row("Claims, n", f"COUNT({claims})", style=styles.WHOLE), "claim_count")
    premium = ledger.row("Premium", f"AVERAGE({paid})", "The average paid by the layer.")
    error = ledger.row("Standard error", f"STDEV.P({paid})/SQRT({n})", "The payments' standard deviation, over √n.")
    return damages, claims, n, layers.write_interval(ledger, layer, premium, error)


def _write_weights(sheet: Sheet, claims: Area, n: Area) -> tuple[Cuts, Ordered, Area]:
    sheet.title("Ordered losses and weights", moments.WEIGHTS_EXPLAINED)
    ledger = Ledger(sheet, len(NAMES), left=len(WEIGHT_WIDTHS) - len(NAMES))
    ledger.header("Estimator", NAMES)
    methods, lows, highs = zip(*hurricanes.ESTIMATORS.values(), strict=True)
    method = sheet.put(ledger.reserve(["Method"]), methods, styles.RIGHT)
    counts = []
    for side, values in (("low", lows), ("high", highs)):
        counts.append(sheet.put(ledger.reserve([f"Claims cut {side}"]), values, styles.WHOLE))
        robust = counts[-1].columns(1, len(NAMES) - 1)
        sheet.book.name(mark_input(sheet, robust, between(0, _MOST_CUT, whole=True)), f"cut_{side}")
    cuts = Cuts(n, method, *counts)

    sheet.gap()
    table = Table(sheet, claims.height, grouped=True)
    rank = table.constants("Rank", range(1, claims.height + 1))
    ascending = table.column("Loss", f"SMALL({claims},{rank:cell})", styles.decimals(3))
    logs = sheet.book.name(table.column("Log", f"LN({ascending:cell})", styles.decimals(4)), "logs")
    position = f"({rank:cell}-0.5)/{n}"
    normal = table.column("Normal", f"NORM.S.INV({position})", styles.decimals(4))
    logistic = table.column("Logistic", f"LN({position}/(1-{position}))", styles.decimals(4))
    table.group("Standard quantile", normal)
    weights = table.fill(table.reserve(*NAMES), moments.weight_formula(rank, cuts), styles.decimals(4))
    table.group("Weight", weights)
    sheet.highlight(weights, f"{weights:cell}=0", {"font_color": styles.RULE})
    ledger.row("Total", f"SUM({weights:column})", style=styles.decimals(4) | styles.BOLD)
    sheet.notes("The standard quantiles are at (rank - 0.5) / n. The distances and the QQ chart use them.")
    quantiles = dict(zip(hurricanes.FAMILIES, (normal, logistic), strict=True))
    return cuts, Ordered(ascending, logs, quantiles), weights


def _write_family(
    sheet: Sheet, family: str, cuts: Cuts, ordered: Ordered, weights: Area, numerics: Numerics, layer: Layer
) -> FamilySteps:
    is_logistic = family == "loglogistic"
    standard = "logistic" if is_logistic else "normal"
    sheet.title(
        f"{sheet.name} fits, step by step",
        f"The log of a loss is mu + sigma·Z, where Z is standard {standard}. Each fit chooses mu and sigma so that the "
        "model has the same weighted mean and variance as the logs.",
    )
    ledger = Ledger(sheet, len(NAMES))
    sheet.frozen = ledger.header("Estimator", NAMES, "How").cell(1)
    fit = moments.write_estimates(ledger, Model(is_logistic), cuts, ordered.logs, weights, numerics)

    sheet.section("5. Distance from the data")
    gap = f"ABS({fit.mu:cell}+{fit.sigma:cell}*{ordered.quantiles[family]}-{ordered.logs})"
    distance = ledger.row("Distance", f"AVERAGE({gap})", "The average gap between a log and its fitted quantile.")
    inside = f"({ordered.claims}>={layer.attachment})*({ordered.claims}<={layer.attachment}+{layer.limit})"
    in_layer = ledger.row(
        "Distance in the layer", f"AVERAGE(IF({inside},{gap}))", "The same over the losses within it."
    )

    sheet.section("6. The layer's premium")
    if is_logistic:
        return FamilySteps(fit, distance, in_layer, layers.write_loglogistic_premium(ledger, fit, layer, numerics))
    premium = layers.write_lognormal_premium(ledger, fit, layer)
    sheet.notes("Φ and φ are the standard normal distribution function and density. The top is attachment + limit.")
    return FamilySteps(fit, distance, in_layer, premium)
