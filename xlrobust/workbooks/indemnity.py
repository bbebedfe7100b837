"""The template that rebuilds the Kumaraswamy-weighted fits to 50 indemnity losses."""

from typing import NamedTuple

from xlrobust.published import indemnity
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.worked.switch import Switch, add_switch
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Book, Sheet
from xlrobust.workbooks.writing.charts import Chart, Series
from xlrobust.workbooks.writing.layout import Inputs, Ledger, Table, above_zero, between, mark_input, one_of
from xlrobust.workbooks.writing.published import (
    NOTHING,
    STARRED,
    Figure,
    compare,
    put_original_and_modified,
)

_FITS = len(indemnity.PRINTED_FITS)
_HEADINGS = ("mu", "sigma", "KS statistic")
_COLOURS = (styles.GREY, styles.AMBER, styles.TEAL, styles.RED, styles.NAVY)
_ROWS_PRINTED = 40
# The integrals run over normal scores in tenths. A smaller shape needs a wider range; a larger one underflows.
_TENTHS = range(-90, 76)
_SHAPES = between(0.7, 15)


class _Weights(NamedTuple):
    """The shapes and name of each fit; the ordered logs; and the paper's weights, a column per fit."""

    shape_a: Area
    shape_b: Area
    names: Area
    rank: Area
    position: Area
    logs: Area
    raw: Area


class _Published(NamedTuple):
    fits: Area
    apply: Area


def indemnity_book() -> Book:
    """The whole workbook."""
    book = Book("Kumaraswamy-weighted fits to 50 indemnity losses")
    audit = Audit(
        book,
        "The paper fits a lognormal by weighting each ordered loss with a Kumaraswamy density J(a, b), which damps the "
        "extremes instead of cutting them. This workbook rebuilds every step, with the paper's weights and with ours.",
        "The paper's weights do not sum to one, so its estimates depend on the currency unit. xlrobust divides them by "
        "their sum. On the Exhibit sheet, change the unit to 1,000: the paper's sigma moves, and ours stays.",
    )
    front = book.add_sheet("Exhibit", "The inputs, and both sets of fits with their checks.", (16, *[9.5] * 12))
    front.landscape = front.one_page = True
    data = book.add_sheet("Data", "The 50 losses.", (10, 16, 16, 40))
    weighting = book.add_sheet(
        "Weights", "The ordered losses, their logs and their weights.", (6, 13, 9, 9, *[11] * _FITS)
    )
    steps = book.add_sheet("Steps", "From the weights to the estimates.", (26, *[11.5] * _FITS, 56), landscape=True)
    integrating = book.add_sheet("Integrals", "The points that give the model's constants.", (8, 12, 12, *[12] * _FITS))
    printed = book.add_sheet("Printed", "The paper's own figures.", (22, *[11] * 7))

    front.title("Indemnity losses: Kumaraswamy-weighted lognormal fits")
    audit.banner(front)
    front.gap()
    inputs = Inputs(front)
    switch = add_switch(inputs, indemnity.MODIFIED_LOSSES[-1], styles.WHOLE)
    hint = "In dollars. A change of unit should move mu alone."
    unit = inputs.add("Currency unit", "currency_unit", 1, one_of(1, 1000, 1000000), hint, styles.WHOLE)

    data.title("The losses", f"US indemnity losses, in dollars. Source: {indemnity.DATA_SOURCE}.")
    table = Table(data, len(indemnity.LOSSES))
    table.constants("Claim", range(1, len(indemnity.LOSSES) + 1))
    losses = book.name(
        mark_input(data, table.constants("Loss", indemnity.LOSSES, styles.WHOLE), above_zero()), "losses"
    )
    claims = book.name(table.column("As used", f"{switch.applied(losses)}/{unit}", styles.AMOUNT), "claims")
    data.amounts(claims)

    weights = _write_weights(weighting, claims)
    raw, scaled = _write_steps(steps, weights, _write_integrals(integrating, weights))
    published = _write_printed(printed, weights, losses, switch, unit)
    front.section("With the paper's weights")
    _compare(front, audit, claims, weights, raw, (published, switch))
    front.notes(f"{STARRED} {indemnity.DIFFERENCES}")
    front.section("With weights that sum to one, as KUMA_FIT has by default")
    _compare(front, audit, claims, weights, scaled, None)
    front.notes(
        f"Printed: {indemnity.PRINTED_SOURCE}. A check allows one unit of the last printed digit; or five with a shape "
        "of 0.8, whose weight is infinite at one end. KS is Kolmogorov-Smirnov: smaller is better."
    )
    _draw(front, weights, raw[1], scaled[1])
    audit.finish([f"Data: {indemnity.DATA_SOURCE}.", f"Method and printed figures: {indemnity.PRINTED_SOURCE}."])
    return book


def _density(u: str, shape_a: Area, shape_b: Area) -> str:
    a, b = f"{shape_a:column}", f"{shape_b:column}"
    return f"{a}*{b}*{u}^({a}-1)*(1-{u}^{a})^({b}-1)"


def _write_weights(sheet: Sheet, claims: Area) -> _Weights:
    sheet.title(
        "Ordered losses and weights",
        "The paper's weight is J(u) / n at u = rank / (n + 1), where J(u) = a·b·u^(a - 1)·(1 - u^a)^(b - 1).",
    )
    ledger = Ledger(sheet, _FITS, left=len(sheet.widths) - _FITS)
    shapes = []
    for letter, values in zip("ab", zip(*indemnity.PRINTED_FITS, strict=True), strict=True):
        shapes.append(sheet.put(ledger.reserve([f"Shape {letter}"]), values, styles.decimals(2)))
        sheet.book.name(mark_input(sheet, shapes[-1].columns(1, _FITS - 1), _SHAPES), f"shape_{letter}")
    shape_a, shape_b = shapes
    sheet.gap()
    table = Table(sheet, claims.height)
    rank = table.constants("Rank", range(1, claims.height + 1))
    ascending = table.column("Loss", f"SMALL({claims},{rank:cell})", styles.AMOUNT)
    sheet.amounts(ascending)
    logs = sheet.book.name(table.column("Log", f"LN({ascending:cell})", styles.decimals(4)), "logs")
    position = table.column("u", f"{rank:cell}/(COUNT({claims})+1)", styles.decimals(4))
    raw = table.reserve("MLE", *[""] * (_FITS - 1))
    table.fill(raw, f"{_density(f'{position:row}', shape_a, shape_b)}/COUNT({claims})", styles.STEP)
    names = raw.rows(-1)
    sheet.fill(names.columns(1, _FITS - 1), f'"J("&{shape_a.columns(1):cell}&", "&{shape_b.columns(1):cell}&")"', {})
    sheet.frozen = rank.cell()
    return _Weights(shape_a, shape_b, names, rank, position, logs, raw)


def _write_integrals(sheet: Sheet, weights: _Weights) -> tuple[Area, Area]:
    """Normal scores, and the model's weight on each."""
    sheet.title(
        "The model's weights",
        "The constants are the mean of a standard normal z, and of z², under the weight J. Each row holds the weight "
        "of a step of 0.1 in z: J(Φ(z)) times the normal density times 0.1. The first rows are printed.",
    )
    table = Table(sheet, len(_TENTHS))
    z = table.constants("z", [tenth / 10 for tenth in _TENTHS], styles.decimals(1))
    u = table.column("Φ(z)", f"NORM.S.DIST({z:cell},TRUE)", styles.SCIENTIFIC)
    density = table.column("Density", f"NORM.S.DIST({z:cell},FALSE)", styles.SCIENTIFIC)
    formula = f"{_density(f'{u:row}', weights.shape_a, weights.shape_b)}*{density:row}*0.1"
    masses = table.fill(table.reserve(*[""] * _FITS), formula, styles.SCIENTIFIC)
    sheet.fill(masses.rows(-1), f"{weights.names:cell}", {})
    sheet.frozen = z.cell()
    sheet.print_down_to(masses.rows(_ROWS_PRINTED - 1))
    return z, masses


def _write_steps(sheet: Sheet, weights: _Weights, model: tuple[Area, Area]) -> list[tuple[Area, Area, Area]]:
    """The rows of mu, sigma and the KS statistic: with the paper's weights, then with ours."""
    z, masses = model
    sheet.title("The fits, step by step", "The log of a loss is mu + sigma·Z, where Z is standard normal.")
    ledger = Ledger(sheet, _FITS)
    ledger.header("Fit", f"{weights.names:cell}", "How")
    sheet.section("1. Constants of the standard normal")
    c1 = ledger.row("Constant c1", f"SUMPRODUCT({masses:column},{z})", "The sum of the model's weight·z.")
    c2 = ledger.row("Constant c2", f"SUMPRODUCT({masses:column},{z},{z})", "The sum of the model's weight·z².")
    raw, logs, n = f"{weights.raw:column}", weights.logs, f"COUNT({weights.logs})"

    def estimates(mean: Area, variance: Area) -> tuple[Area, Area, Area]:
        sigma = ledger.row(
            "sigma", f"SQRT({variance:cell}/({c2:cell}-{c1:cell}^2))", "The square root of variance / (c2 - c1²)."
        )
        mu = ledger.row("mu", f"{mean:cell}-{c1:cell}*{sigma:cell}", "Mean - c1·sigma.")
        fitted = f"NORM.S.DIST(({logs}-{mu:cell})/{sigma:cell},TRUE)"
        formula = f"MAX({weights.rank}/{n}-{fitted},{fitted}-({weights.rank}-1)/{n})"
        return (
            mu,
            sigma,
            ledger.row("KS statistic", formula, "The largest gap between the fitted and the observed distribution."),
        )

    sheet.section("2. With the paper's weights")
    total = ledger.row("Sum of the weights", f"SUM({raw})", "Not one, which is why the unit matters.")
    mean = ledger.row("Mean of the logs", f"SUMPRODUCT({raw},{logs})", "The sum of weight·log.")
    variance = ledger.row(
        "Variance of the logs", f"SUMPRODUCT({raw},{logs},{logs})-{mean:cell}^2", "The sum of weight·log², less mean²."
    )
    results = [estimates(mean, variance)]
    sheet.section("3. With weights that sum to one")
    mean = ledger.row("Mean of the logs", f"{mean:cell}/{total:cell}", "The mean above, over the sum of the weights.")
    how = "The sum of weight·(log - mean)², over the sum of the weights."
    variance = ledger.row("Variance of the logs", f"SUM({raw}*({logs}-{mean:cell})^2)/{total:cell}", how)
    return [*results, estimates(mean, variance)]


def _write_printed(sheet: Sheet, weights: _Weights, losses: Area, switch: Switch, unit: Area) -> _Published:
    sheet.title("The paper's own figures", f"Constants, as printed in {indemnity.PRINTED_SOURCE}.")
    table = Table(sheet, _FITS, grouped=True)
    shape_a = table.constants("Shape a", [a for a, _ in indemnity.PRINTED_FITS], styles.decimals(1))
    shape_b = table.constants("Shape b", [b for _, b in indemnity.PRINTED_FITS], styles.decimals(1))
    figures = put_original_and_modified(table, _HEADINGS, list(indemnity.PRINTED_FITS.values()))
    sheet.notes("A star marks a figure that exact calculation does not give.")

    sheet.section("The paper's inputs", "A printed figure is compared only while the inputs equal these, in dollars.")
    ledger = Ledger(sheet, 1)
    apply = sheet.book.name(ledger.reserve(["The printed fits apply"]), "fits_apply")
    style = styles.PRINTED | styles.WHOLE
    replacement = sheet.put(ledger.reserve(["Modified claim"]), indemnity.MODIFIED_LOSSES[-1:], style)
    original = sheet.put(
        ledger.reserve([f"Loss {number + 1}" for number in range(losses.height)]), indemnity.LOSSES, style
    )
    same_shapes = (
        f"{chosen.cell(0, fit)}={printed.cell(fit)}"
        for chosen, printed in ((weights.shape_a, shape_a), (weights.shape_b, shape_b))
        for fit in range(1, _FITS)
    )
    conditions = ",".join([switch.untouched(losses, original, replacement), f"{unit}=1", *same_shapes])
    sheet.fill(apply, f'IF(AND({conditions}),"Yes","No")', styles.RIGHT)
    return _Published(figures, apply)


def _compare(
    sheet: Sheet,
    audit: Audit,
    claims: Area,
    weights: _Weights,
    results: tuple[Area, Area, Area],
    paper: tuple[_Published, Switch] | None,
) -> None:
    """A table of the fits with the `paper`'s weights and figures, or else with ours."""
    table = Table(sheet, _FITS, grouped=True)
    table.column("Fit", [f"{weights.names.cell(0, fit)}" for fit in range(_FITS)], styles.LEFT | styles.BOLD)
    for across, (heading, row) in enumerate(zip(_HEADINGS, results, strict=True)):
        figures = []
        for fit, printed in enumerate(indemnity.PRINTED_FITS.values()):
            shapes = f"{weights.shape_a.cell(0, fit)},{weights.shape_b.cell(0, fit)}{',0,0,0,TRUE' if paper else ''}"
            call = f'KUMA_FIT({claims},"lognormal",{shapes})' if fit else f'MLE_FIT({claims},"lognormal")'
            ours = f'FIT_VALUE({call},"{heading}")' if across < 2 else f"INDEX(FIT_GOF({call},{claims}),2,2)"
            shown = NOTHING
            if paper:
                (cells, apply), switch = paper
                shown = (
                    f'IF({apply}="Yes",IF({switch.is_on},{cells.cell(fit, across + 3)},{cells.cell(fit, across)}),"")'
                )
            figures.append(Figure(f"{row.cell(0, fit)}", ours, shown, printed[across] if paper else None))
        compare(audit, table, heading, figures, styles.decimals(4))


def _draw(sheet: Sheet, weights: _Weights, raw_sigma: Area, scaled_sigma: Area) -> None:
    sheet.gap()
    space = sheet.take(19)
    curves = [
        Series(weights.names.cell(0, fit), weights.rank, weights.raw.columns(fit), colour, "line")
        for fit, colour in enumerate(_COLOURS)
    ]
    sheet.chart(space.columns(0, 6), Chart("The weight of each loss", "Rank", "Weight", curves, "0", "0.00"))
    bars = [
        Series("The paper's weights", weights.names, raw_sigma, styles.AMBER, "bars"),
        Series("Weights that sum to one", weights.names, scaled_sigma, styles.TEAL, "bars"),
    ]
    sheet.chart(
        space.columns(6, 7),
        Chart("The estimate of sigma", "", "sigma", bars, y_format="0.0", y_from=0, categories=True),
    )
