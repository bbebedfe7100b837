"""Trimmed and winsorized moments for the lognormal and the log-logistic, with standard errors: a column per fit."""

from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.worked.numerics import Numerics
from xlrobust.workbooks.writing.layout import Ledger


class Cuts(NamedTuple):
    """The number of claims; and for each fit, its method and how many claims it cuts at each end."""

    n: Area
    method: Area
    low: Area
    high: Area


class ModelCells(NamedTuple):
    """Which family the steps follow: `logistic` is True, False, or a condition that the sheet decides."""

    logistic: bool | str

    def formula(self, normal: str, logistic: str) -> str:
        """The formula that applies."""
        if isinstance(self.logistic, str):
            return f"IF({self.logistic},{logistic},{normal})"
        return logistic if self.logistic else normal

    def words(self, normal: str, logistic: str) -> str:
        """The explanation that applies."""
        if isinstance(self.logistic, str):
            return f"Lognormal: {normal} Log-logistic: {logistic}"
        return logistic if self.logistic else normal


class EstimateCells(NamedTuple):
    """The rows that hold the results."""

    mu: Area
    sigma: Area
    se_mu: Area
    se_sigma: Area
    covariance: Area


class _End(NamedTuple):
    """At one cut: the share beyond it, and the standard model's quantile and density there."""

    share: str
    z: str
    density: str


def weight_formula(rank: Area, cuts: Cuts) -> str:
    """The weight of the claim with that rank, to fill down, and across the fits."""
    i, n, low, high = f"{rank:row}", cuts.n, f"{cuts.low:column}", f"{cuts.high:column}"
    winsorized = f"(1+IF({i}={low}+1,{low},0)+IF({i}={n}-{high},{high},0))/{n}"
    return f'IF(OR({i}<={low},{i}>{n}-{high}),0,IF({cuts.method:column}="mwm",{winsorized},1/({n}-{low}-{high})))'


WEIGHTS_EXPLAINED = (
    "A claim that is cut has no weight. Trimming (mtm) shares the weight equally among the others. Winsorizing (mwm) "
    "hands each cut claim's weight to the nearest claim that is kept."
)


def write_estimates(
    ledger: Ledger, model: ModelCells, cuts: Cuts, logs: Area, weights: Area, numerics: Numerics
) -> EstimateCells:
    """Write the steps from the weighted logs to the estimates and their covariance."""
    sheet, method = ledger.sheet, f"{cuts.method:column}"
    sheet.section("1. Moments of the claims")
    mean = ledger.row("Mean of the logs", f"SUMPRODUCT({weights:column},{logs})", "The sum of weight·log.")
    variance = ledger.row(
        "Variance of the logs",
        f"SUM(IF(ISNUMBER({logs}),{weights:column}*({logs}-{mean:cell})^2,0))",
        "The sum of weight·(log - mean)².",
    )

    sheet.section("2. The same moments of the standard model")
    low, high = _write_ends(ledger, model, cuts)
    integrals = _write_integrals(ledger, model, low, high, numerics)
    divisor = f'IF({method}="mwm",1,1-{low.share}-{high.share})'
    c1, c2 = (
        ledger.row(
            f"Constant c{power}",
            f'IF({method}="mwm",{low.share}*{low.z}^{power}+{integral}+{high.share}*{high.z}^{power},'
            f"{integral}/(1-{low.share}-{high.share}))",
            f"Trimmed: I{power} / (1 - a - b). Winsorized: a·za{mark} + I{power} + b·zb{mark}.",
        )
        for power, mark, integral in zip((1, 2), ("", "²"), integrals, strict=False)
    )

    sheet.section("3. Estimates")

    def unless_iterated(formula: str, likelihood: str) -> str:
        if isinstance(model.logistic, str):
            return f'IF(AND({model.logistic},{method}="mle"),{likelihood},{formula})'
        return f'IF({method}="mle",{likelihood},{formula})' if model.logistic else formula

    spread = f"({c2:cell}-{c1:cell}^2)"
    sigma_formula = unless_iterated(f"SQRT({variance:cell}/{spread})", f"{numerics.sigma}")
    iterated = " The log-logistic MLE is found by iteration instead." if model.logistic else ""
    sigma = ledger.row("sigma", sigma_formula, f"The square root of variance / (c2 - c1²).{iterated}")
    mu = ledger.row("mu", unless_iterated(f"{mean:cell}-{c1:cell}*{sigma:cell}", f"{numerics.mu}"), "Mean - c1·sigma.")

    sheet.section("4. Standard errors, by the delta method", new_page=True)
    s11, s12, s22 = _write_moment_covariance(ledger, method, low, high, integrals, divisor)
    c = f"{c1:cell}"
    information = " For the log-logistic MLE, the inverse of the expected information." if model.logistic else ""
    v_sigma = ledger.row(
        "Vsigma",
        unless_iterated(f"({s22}-4*{c}*{s12}+4*{c}^2*{s11})/(2*{spread})^2", "9/(3+PI()^2)"),
        f"(S22 - 4·c1·S12 + 4·c1²·S11) / (2·(c2 - c1²))².{information}",
    )
    v_both = ledger.row(
        "Vboth",
        unless_iterated(f"({s12}-2*{c}*{s11})/(2*{spread})-{c}*{v_sigma:cell}", "0"),
        "(S12 - 2·c1·S11) / (2·(c2 - c1²)) - c1·Vsigma.",
    )
    v_mu = ledger.row(
        "Vmu",
        unless_iterated(f"{s11}-2*{c}*{v_both:cell}-{c}^2*{v_sigma:cell}", "3"),
        "S11 - 2·c1·Vboth - c1²·Vsigma.",
    )
    return EstimateCells(
        mu,
        sigma,
        ledger.row("Standard error of mu", f"{sigma:cell}*SQRT({v_mu:cell}/{cuts.n})", "sigma·√(Vmu / n)."),
        ledger.row("Standard error of sigma", f"{sigma:cell}*SQRT({v_sigma:cell}/{cuts.n})", "sigma·√(Vsigma / n)."),
        ledger.row("Their covariance", f"{sigma:cell}^2*{v_both:cell}/{cuts.n}", "sigma²·Vboth / n."),
    )


def _write_ends(ledger: Ledger, model: ModelCells, cuts: Cuts) -> tuple[_End, _End]:
    ends = []
    for letter, side, count, sign, level in (("a", "low", cuts.low, "", "a"), ("b", "high", cuts.high, "-", "1 - b")):
        share = f"{ledger.row(f'Share cut {side}, {letter}', f'{count:column}/{cuts.n}', 'Claims cut / n.'):cell}"
        quantile = model.formula(f"NORM.S.INV({share})", f"LN({share}/(1-{share}))")
        how = f"The standard model's quantile at {level}; not used if nothing is cut."
        z = f"{ledger.row(f'Quantile z{letter}', f'IF({share}=0,0,{sign}{quantile})', how):cell}"
        density = model.formula(f"NORM.S.DIST({z},FALSE)", f"{share}*(1-{share})")
        row = ledger.row(f"Density f{letter}", f"IF({share}=0,0,{density})", f"Its density at z{letter}.")
        ends.append(_End(share, z, f"{row:cell}"))
    return ends[0], ends[1]


def _write_integrals(ledger: Ledger, model: ModelCells, low: _End, high: _End, numerics: Numerics) -> list[str]:
    """The integrals of the quantile function's first four powers, between the cuts."""
    kept = f"(1-{low.share}-{high.share})"
    logit = f"LN(({low.share}+{kept}*{numerics.point})/({high.share}+{kept}*{numerics.complement}))"
    integrals: list[str] = []
    for power, mark, lower in zip((1, 2, 3, 4), ("", "²", "³", "⁴"), ("", "", "²", "³"), strict=True):
        if power == 1:
            normal, words = f"{low.density}-{high.density}", "fa - fb."
        else:
            earlier, name = (kept, "1 - a - b") if power == 2 else (integrals[power - 3], f"{power - 1}·I{power - 2}")
            ends = f"{low.z}^{power - 1}*{low.density}-{high.z}^{power - 1}*{high.density}"
            normal, words = f"{power - 1}*{earlier}+{ends}", f"{name} + za{lower}·fa - zb{lower}·fb."
        formula = model.formula(normal, f"{kept}*SUM({numerics.weight}*{logit}^{power})")
        how = f"Of the quantile{mark} from a to 1 - b. " + model.words(words, "Summed over the integration points.")
        integrals.append(f"{ledger.row(f'Integral I{power}', formula, how):cell}")
    return integrals


def _write_moment_covariance(
    ledger: Ledger, method: str, low: _End, high: _End, integrals: list[str], divisor: str
) -> list[str]:
    """n times the covariance of the two sample moments, from the influence that one claim has on each."""
    influences = []
    for end, letter, side, sign, name in ((low, "a", "low", "-", "L"), (high, "b", "high", "+", "H")):
        jump = f'IF(AND({method}="mwm",{end.share}>0),{end.share}/{end.density},0)'
        how = f"What a claim cut {side} counts as: z{letter}. Winsorized: z{letter} {sign} {letter} / f{letter}."
        first = ledger.row(f"Influence {name}1", f"{end.z}{sign}{jump}", how)
        how = f"The same for the squares: 2·z{letter}·{name}1 - z{letter}²."
        second = ledger.row(f"Influence {name}2", f"2*{end.z}*{first:cell}-{end.z}^2", how)
        influences.append((f"{first:cell}", f"{second:cell}"))
    lows, highs = influences
    means = []
    for j in (1, 2):
        formula = f"{low.share}*{lows[j - 1]}+{integrals[j - 1]}+{high.share}*{highs[j - 1]}"
        means.append(f"{ledger.row(f'Mean influence M{j}', formula, f'a·L{j} + I{j} + b·H{j}.'):cell}")
    covariances = []
    for j, k in ((1, 1), (1, 2), (2, 2)):
        ends = f"{low.share}*{lows[j - 1]}*{lows[k - 1]}+{high.share}*{highs[j - 1]}*{highs[k - 1]}"
        formula = f"({ends}+{integrals[j + k - 1]}-{means[j - 1]}*{means[k - 1]})/{divisor}^2"
        how = f"a·L{j}·L{k} + b·H{j}·H{k} + I{j + k} - M{j}·M{k}; if trimmed, over (1 - a - b)²."
        covariances.append(f"{ledger.row(f'Covariance S{j}{k}', formula, how):cell}")
    return covariances
