"""The worked sheets: from the ordered claims to the estimates and the lognormal premiums."""

from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.claims.calls import Calls
from xlrobust.workbooks.claims.choices import FamilyChoices
from xlrobust.workbooks.claims.cover import Cover
from xlrobust.workbooks.claims.data import Losses
from xlrobust.workbooks.worked import layers, moments, numerics
from xlrobust.workbooks.worked.moments import Cuts, EstimateCells, ModelCells
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import NOT_CHECKED, Audit
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Ledger, Table
from xlrobust.workbooks.writing.segments import Part

COVERS = (
    "The worked steps cover the lognormal and the log-logistic, by mtm, mwm or mle, without x0, deductible or limit; "
    "and the lognormal's premiums."
)
WIDTHS = (24, 14, 14, 16, 14, 14, 14, 10)
_STEP_ROWS = 64
_LAYERS_ON_A_PAGE = 6


class Worked(NamedTuple):
    """The condition that the steps cover the choices made, and their results. The premiums have a row per layer."""

    applies: str
    estimates: EstimateCells
    premiums: Area
    likelihood_premiums: Area


def write_steps(
    part: Part,
    audit: Audit,
    sheet: Sheet,
    workings: Sheet,
    losses: Losses,
    choices: FamilyChoices,
    cover: Cover,
    calls: Calls,
) -> Worked:
    """Fill `sheet`, and add the iterations to the `workings`."""
    sheet.title(
        part.titled("The family's fit, step by step"),
        "The log of a claim is mu + sigma·Z, where Z is standard normal or logistic. The fit chooses mu and sigma so "
        f"that the model has the same weighted mean and variance as the logs. {COVERS}",
    )
    cuts, applies = _write_cuts(part, sheet, losses, choices)
    # The steps need the list, which is long and so stands under them.
    resume, sheet.next_row = sheet.next_row, _STEP_ROWS + 2 * cover.limits.height
    logs, weights = _write_ordered(part, sheet, losses.claims, cuts, applies)
    sheet.next_row = resume
    is_logistic = f'{choices.family}="loglogistic"'
    iterated = numerics.write_numerics(workings, logs, f'AND({applies},{is_logistic},{choices.method}="mle")')
    fit = moments.write_estimates(
        Ledger(sheet, 1, only_if=applies), ModelCells(is_logistic), cuts, logs, weights, iterated
    )
    _check_estimates(sheet, audit, calls, applies, fit)

    sheet.section(
        "6. The lognormal premium of each layer",
        f"The expected excess over an amount d is {layers.LOGNORMAL_EXCESS}, and Φ is the standard normal distribution "
        "function. The premium is the excess over the attachment, less that over the top. By MLE, mu and sigma are "
        "the mean and the standard deviation of all the logs.",
    )
    is_lognormal = f"AND({applies},NOT({is_logistic}))"
    has_mle = f"AND({is_lognormal},COUNT({logs})={cuts.n})"
    ledger = Ledger(sheet, 1, only_if=has_mle)
    by_mle = ledger.row("mu by MLE", f"AVERAGE({logs})"), ledger.row("sigma by MLE", f"STDEV.P({logs})")
    premiums = _write_premiums(
        sheet, audit, "Chosen method", is_lognormal, (fit.mu, fit.sigma), cover, calls.family_prices
    )
    mle_premiums = _write_premiums(sheet, audit, "MLE", has_mle, by_mle, cover, calls.likelihood_prices)
    sheet.print_down_to(mle_premiums)
    sheet.page_breaks.clear()
    sheet.one_page = cover.limits.height <= _LAYERS_ON_A_PAGE
    return Worked(applies, fit, premiums, mle_premiums)


def _write_cuts(part: Part, sheet: Sheet, losses: Losses, choices: FamilyChoices) -> tuple[Cuts, str]:
    ledger, claims = Ledger(sheet, 1), losses.claims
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
        f"{choices.x0}=0,MAX({losses.terms})=0",
        f"IFERROR(AND({smallest}>0,{largest}>{smallest}),FALSE)",
    )
    how = "The claims that are kept must also be above zero, and not all equal."
    flag = ledger.row("The steps apply", f'IF(AND({",".join(conditions)}),"Yes","No")', how, styles.RIGHT)
    return Cuts(n, choices.method, low, high), f'{part.name(flag, "steps_apply")}="Yes"'


def _write_ordered(part: Part, sheet: Sheet, claims: Area, cuts: Cuts, applies: str) -> tuple[Area, Area]:
    sheet.section("The ordered claims and their weights", f"{moments.WEIGHTS_EXPLAINED} Not printed.")
    table = Table(sheet, claims.height)
    rank = table.reserve("Rank")
    position = f"ROW()-ROW({rank.cell(-1)})"
    table.fill(rank, f'IF(AND({applies},{position}<={cuts.n}),{position},"")', styles.WHOLE)
    table.only_if = f"ISNUMBER({rank:cell})"
    ascending = table.column("Claim", f"SMALL({claims},{rank:cell})", styles.AMOUNT)
    logs = table.column("Log", f'IF({ascending:cell}>0,LN({ascending:cell}),"")', styles.STEP)
    weights = table.column("Weight", moments.weight_formula(rank, cuts), styles.STEP)
    sheet.amounts(ascending)
    return part.name(logs, "logs"), weights


def _check_estimates(sheet: Sheet, audit: Audit, calls: Calls, applies: str, fit: EstimateCells) -> None:
    sheet.section("5. Beside xlrobust's")
    table = Table(sheet, 4)
    table.constants("Estimate", ["mu", "sigma", "Its standard error: mu", "Its standard error: sigma"])
    table.only_if = applies
    mine = table.column("Worked", [f"{cell}" for cell in fit[:4]], styles.STEP)
    cells = map(calls.family.value, ("first", "second", "se_first", "se_second"))
    ours = table.column("xlrobust", [f"{cell}" for cell in cells], styles.STEP | styles.XLROBUST)
    table.only_if = ""
    audit.column(table, f"IF(ISTEXT({mine:cell}),{NOT_CHECKED},{audit.figure_check(mine, ours)})")


def _write_premiums(
    sheet: Sheet, audit: Audit, heading: str, applies: str, parameters: tuple[Area, Area], cover: Cover, ours: Area
) -> Area:
    mu, sigma = (f"{cell}" for cell in parameters)
    mean, limits = layers.lognormal_mean(mu, sigma), cover.limits

    def excess(amount: Area) -> str:
        formula = layers.lognormal_excess(mean, sigma, f"{amount:cell}", f"(LN({amount:cell})-{mu})/{sigma}")
        return f"IFERROR({formula},{NOT_CHECKED})"

    sheet.gap()
    table = Table(sheet, limits.height)
    table.constants(heading, [f"Layer {number + 1}" for number in range(limits.height)])
    table.only_if = f'AND({applies},{limits:cell}<>"")'
    start = table.column("Attachment", f"{cover.attachments:cell}", styles.TYPED)
    top = table.column("Top", f"IFERROR({start:cell}+{limits:cell},{limits:cell})", styles.TYPED)
    over_start = table.column("Excess over the attachment", f"IF({start:cell}=0,{mean},{excess(start)})", styles.AMOUNT)
    over_top = table.column("Excess over the top", f'IF({top:cell}="unlimited",0,{excess(top)})', styles.AMOUNT)
    premiums = table.column("Premium", f"IFERROR({over_start:cell}-{over_top:cell},{NOT_CHECKED})", styles.AMOUNT)
    shown = table.column("xlrobust", f"{ours:cell}", styles.AMOUNT | styles.XLROBUST)
    table.only_if = ""
    audit.column(table, f'IF(ISNUMBER({premiums:cell}),{audit.figure_check(premiums, shown)},"")')
    sheet.amounts(over_start.through(shown), premiums.cell())
    return premiums
