"""The worked sheets: from the ordered claims to the estimates and the lognormal premiums."""

from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.claims.data import Choices
from xlrobust.workbooks.worked import layers, moments, numerics
from xlrobust.workbooks.worked.moments import Cuts, Estimates, Model
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Ledger, Table
from xlrobust.workbooks.writing.segments import Part

COVERS = (
    "The worked steps cover the lognormal and the log-logistic, by mtm, mwm or mle, without x0, deductible or limit; "
    "and the lognormal's premiums."
)
_ROWS_TO_PRINT = 50


class Worked(NamedTuple):
    """The condition that the steps cover the choices made, and their results."""

    applies: str
    n: Area
    estimates: Estimates
    premiums: Area


def write_steps(part: Part, choices: Choices, terms: tuple[Area, Area], filled: int) -> Worked:
    """Add the worked sheets. `terms` are the columns of limits and attachments; `filled` counts the claims."""
    sheet = part.add_sheet("Steps", "From the ordered claims to the estimates and premiums.", (24, *[14] * 6))
    listing = part.add_sheet("Ordered", "The ordered claims, their logs and their weights.", (10, 18, 14, 14, 30))
    numerical = part.add_sheet("Numerics", numerics.PURPOSE, numerics.WIDTHS)
    sheet.title(
        part.titled("The fit, step by step"),
        "The log of a claim is mu + sigma·Z, where Z is standard normal or logistic. The fit chooses mu and sigma so "
        f"that the model has the same weighted mean and variance as the logs. {COVERS}",
    )
    cuts, applies = _write_cuts(part, sheet, choices)
    logs, weights = _write_ordered(part, listing, choices.claims, cuts, applies, filled)
    is_logistic = f'{choices.family}="loglogistic"'
    iterated = numerics.write_numerics(numerical, logs, f'AND({applies},{is_logistic},{choices.method}="mle")')
    fit = moments.write_estimates(Ledger(sheet, 1, only_if=applies), Model(is_logistic), cuts, logs, weights, iterated)
    premiums = _write_premiums(sheet, f"AND({applies},NOT({is_logistic}))", fit, *terms)
    return Worked(applies, cuts.n, fit, premiums)


def _write_cuts(part: Part, sheet: Sheet, choices: Choices) -> tuple[Cuts, str]:
    ledger, claims = Ledger(sheet, 1), choices.claims
    n = part.name(ledger.row("Claims, n", f"COUNT({claims})", style=styles.WHOLE), "claim_count")
    low, high = (
        ledger.row(
            f"Claims cut {side}",
            f'IF({choices.method}="mle",0,INT({n}*{share.cell()}+1E-9))',
            "n times the share, rounded down.",
            styles.WHOLE,
        )
        for side, share in (("low", choices.a), ("high", choices.b))
    )
    smallest, largest = f"SMALL({claims},{low}+1)", f"SMALL({claims},{n}-{high})"
    conditions = (
        f'OR({choices.family}="lognormal",{choices.family}="loglogistic")',
        "OR(" + ",".join(f'{choices.method}="{method}"' for method in ("mtm", "mwm", "mle")) + ")",
        f"{choices.x0}=0,{choices.truncation.is_absent},{choices.censoring.is_absent}",
        f"IFERROR(AND({smallest}>0,{largest}>{smallest}),FALSE)",
    )
    how = "The claims that are kept must also be above zero, and not all equal."
    flag = ledger.row("The steps apply", f'IF(AND({",".join(conditions)}),"Yes","No")', how, styles.RIGHT)
    return Cuts(n, choices.method, low, high), f'{part.name(flag, "steps_apply")}="Yes"'


def _write_ordered(part: Part, sheet: Sheet, claims: Area, cuts: Cuts, applies: str, filled: int) -> tuple[Area, Area]:
    printed = min(max(filled, _ROWS_TO_PRINT), claims.height)
    sheet.title(part.titled("The ordered claims and their weights"), moments.WEIGHTS_EXPLAINED)
    if printed < claims.height // 2:
        sheet.notes(f"The print area holds the first {printed} claims. Widen it to print more.")
    table = Table(sheet, claims.height)
    rank = table.reserve("Rank")
    position = f"ROW()-ROW({rank.cell(-1)})"
    table.fill(rank, f'IF(AND({applies},{position}<={cuts.n}),{position},"")', styles.WHOLE)
    table.only_if = f"ISNUMBER({rank:cell})"
    ascending = table.column("Claim", f"SMALL({claims},{rank:cell})", styles.AMOUNT)
    logs = table.column("Log", f'IF({ascending:cell}>0,LN({ascending:cell}),"")', styles.STEP)
    weights = table.column("Weight", moments.weight_formula(rank, cuts), styles.STEP)
    sheet.amounts(ascending)
    sheet.frozen, sheet.printed_to = rank.cell(), weights.cell(printed - 1, 1)
    return part.name(logs, "logs"), weights


def _write_premiums(sheet: Sheet, applies: str, fit: Estimates, limits: Area, attachments: Area) -> Area:
    sheet.section(
        "5. The lognormal premium of each layer",
        f"The expected excess over an amount d is {layers.LOGNORMAL_EXCESS}, and Φ is the standard normal distribution "
        "function. The premium is the excess over the attachment, less that over the top.",
    )
    mu, sigma = f"{fit.mu}", f"{fit.sigma}"
    mean = Ledger(sheet, 1, only_if=applies).row(
        "Mean claim", layers.lognormal_mean(mu, sigma), "EXP(mu + sigma² / 2).", styles.AMOUNT
    )

    def excess(amount: Area) -> str:
        return layers.lognormal_excess(f"{mean}", sigma, f"{amount:cell}", f"(LN({amount:cell})-{mu})/{sigma}")

    table = Table(sheet, limits.height)
    table.constants("Layer", range(1, limits.height + 1))
    table.only_if = f'AND({applies},{limits:cell}<>"")'
    start = table.column("Attachment", f"{attachments:cell}", styles.AMOUNT)
    top = table.column("Top", f"IF(ISNUMBER({limits:cell}),{start:cell}+{limits:cell},{limits:cell})", styles.AMOUNT)
    over_start = table.column("Excess over the attachment", f"IF({start:cell}=0,{mean},{excess(start)})", styles.AMOUNT)
    over_top = table.column("Excess over the top", f'IF({top:cell}="unlimited",0,{excess(top)})', styles.AMOUNT)
    premiums = table.column("Premium", f"{over_start:cell}-{over_top:cell}", styles.AMOUNT)
    sheet.amounts(mean.through(premiums))
    return premiums
