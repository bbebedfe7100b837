"""What the user enters: the claims, and the choices of the fit."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.names import choose
from xlrobust.severity.fit import METHODS
from xlrobust.severity.moments.shares import DEFAULT_SHAPES, default_share
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.claims.inputs import ClaimsSegment, ClaimsSettings
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Inputs, Ledger, above_zero, at_least, between, one_of
from xlrobust.workbooks.writing.segments import Part

WIDTHS = (18, 18, 18, 36)
_FAMILIES = (
    "lognormal", "loglogistic", "weibull", "frechet", "gamma", "lomax", "gpd", "exponential", "pareto1", "loggamma",
    "logcauchy", "logt(4)", "normal", "logistic", "gumbel",
)  # fmt: skip
_MARGIN = 20


class Room(NamedTuple):
    """How many claims fit in; whether the steps are `worked`; whether unused deductibles and limits get columns."""

    claims: int
    worked: bool
    for_any_terms: bool = False


class Term(NamedTuple):
    """A deductible or a policy limit: a cell for all claims, a column with one for each, or both."""

    for_all: Area | None
    for_each: Area | None

    @property
    def argument(self) -> str:
        """The formula that passes it to a fit."""
        if self.for_all and self.for_each:
            return f"IF(COUNTA({self.for_each})>0,{self.for_each},{self.for_all})"
        return f"{self.for_all or self.for_each}"

    @property
    def is_absent(self) -> str:
        """The condition that no claim has one."""
        return ",".join(f"MAX({area})=0" for area in self if area)


class Pasted(NamedTuple):
    """The columns of the claims sheet."""

    claims: Area
    deductibles: Area | None
    limits: Area | None


class Choices(NamedTuple):
    """The inputs of the fit."""

    claims: Area
    family: Area
    method: Area
    a: Area
    b: Area
    shape_a: Area
    shape_b: Area
    x0: Area
    truncation: Term
    censoring: Term
    confidence: Area

    @property
    def terms(self) -> str:
        """The last three arguments of every fit."""
        return f"{self.x0},{self.truncation.argument},{self.censoring.argument}"

    @property
    def fit(self) -> str:
        """The formula of the fit by the method chosen."""
        shares, shapes = f"{self.a},{self.b},", f"{self.shape_a},{self.shape_b},"
        formula = "NA()"
        for method in reversed(METHODS):
            options = {"mle": "", "kuma": shapes}.get(method, shares)
            call = f"{method.upper()}_FIT({self.claims},{self.family},{options}{self.terms})"
            formula = f'IF({self.method}="{method}",{call},{formula})'
        return formula


def _is_per_claim(term: ArrayLike | None) -> bool:
    return term is not None and np.ndim(term) > 0


def write_claims(part: Part, sheet: Sheet, audit: Audit, segment: ClaimsSegment, room: Room) -> Pasted:
    """Fill the sheet of claims."""
    sheet.title(
        part.titled("The claims"),
        "Clear the shaded cells, then paste values, in any order. Enter each claim in full, before any deductible. A "
        "deductible or limit here stands on the same scale, and takes the place of the one on the Fit sheet.",
    )
    ledger = Ledger(sheet, 1)
    inside = ledger.reserve(["All inside"], "Fails if a claim lies under the shaded cells.")
    numeric = ledger.reserve(["All numbers"], "Fails if a claim is text. Convert it to a number, or clear it.")
    sheet.gap()
    wanted = [
        (heading, name, values)
        for heading, name, values in (
            ("Claim", "claims", segment.claims),
            ("Deductible", "deductibles", segment.truncation),
            ("Policy limit", "policy_limits", segment.censoring),
        )
        if room.for_any_terms or _is_per_claim(values)
    ]
    block = sheet.take(room.claims + 1, len(wanted)).rows(1, room.claims)
    sheet.put(block.rows(-1), [heading for heading, _, _ in wanted], styles.HEADER)
    columns = {}
    for index, (_, name, values) in enumerate(wanted):
        columns[name] = part.name(block.columns(index), name)
        sheet.column_styles[index] = styles.decimals(2)
        if _is_per_claim(values):
            numbers = np.asarray(values, dtype=float).ravel()
            sheet.put(columns[name], np.where(np.isinf(numbers), np.nan, numbers).tolist())
    # A rule, since thousands of formatted empty cells would print as so many empty pages.
    sheet.highlight(block, "TRUE", styles.INPUT_COLOURS)
    claims = columns["claims"]
    sheet.amounts(block)
    sheet.fill(inside, f"COUNT({claims.rows(claims.height, _MARGIN)})=0", styles.CHECK)
    sheet.fill(numeric, f'NOT(OR(IF(ISTEXT({claims}),{claims}<>"",FALSE)))', styles.CHECK)
    audit.count(sheet, inside.through(numeric))
    sheet.frozen, sheet.grows = block.cell(), True
    return Pasted(claims, columns.get("deductibles"), columns.get("policy_limits"))


def write_choices(
    part: Part, sheet: Sheet, segment: ClaimsSegment, settings: ClaimsSettings, pasted: Pasted
) -> Choices:
    """Write the inputs of the fit."""
    inputs, method = Inputs(sheet, suffix=part.suffix), choose(settings.method, METHODS, "method")
    count = int(np.count_nonzero(~np.isnan(np.asarray(segment.claims, dtype=float))))
    a: float | tuple[float, ...] = default_share(count)
    shapes: list[float | tuple[float, ...]] = list(DEFAULT_SHAPES)
    if method == "kuma":
        b = a
        given = zip((settings.a, settings.b), shapes, strict=True)
        shapes = [default if shape is None else shape for shape, default in given]
    else:
        a = a if settings.a is None else settings.a
        b = a if settings.b is None else settings.b

    def amount(label: str, name: str, value: ArrayLike | None, hint: str) -> Area:
        number = float(np.nan_to_num(np.asarray(value, dtype=float), posinf=0))
        cell = inputs.add(label, name, number, at_least(0), f"{hint} 0 for none.", styles.AMOUNT)
        sheet.amounts(cell)
        return cell

    def term(label: str, name: str, value: ArrayLike | None, column: Area | None, hint: str) -> Term:
        return Term(None if _is_per_claim(value) else amount(label, name, value, hint), column)

    share, shape = styles.percent(1), styles.decimals(2)
    methods = "mtm trims, mwm winsorizes, mle is maximum likelihood, kuma damps the extremes."
    return Choices(
        pasted.claims,
        inputs.add(
            "Family",
            "family",
            settings.family,
            one_of(*_FAMILIES, or_typed=True),
            "The Compare sheet ranks the usual ones.",
        ),
        inputs.add("Method", "method", method, one_of(*METHODS), methods),
        inputs.add(
            "Share cut low, a",
            "share_low",
            a,
            between(0, 0.99),
            "For mtm, mwm and cmtm. Only whole claims are cut.",
            share,
        ),
        inputs.add(
            "Share cut high, b", "share_high", b, between(0, 0.99), "Cut more to resist more wild claims.", share
        ),
        inputs.add("Shape a", "shape_a", shapes[0], above_zero(), "For kuma: above 1 damps the small claims.", shape),
        inputs.add("Shape b", "shape_b", shapes[1], above_zero(), "For kuma: above 1 damps the large claims.", shape),
        amount("Lowest value, x0", "lowest_value", segment.x0, "The lowest claim that can occur, if known."),
        term("Deductible", "deductible", segment.truncation, pasted.deductibles, "A smaller claim is never reported."),
        term("Policy limit", "policy_limit", segment.censoring, pasted.limits, "A larger claim is recorded as this."),
        inputs.add(
            "Confidence", "confidence_level", settings.confidence, between(0.5, 0.999), "Of the intervals.", share
        ),
    )
