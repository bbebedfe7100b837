"""The sheet of settings, which also shows which of the pasted data are in use."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from xlrobust.names import choose
from xlrobust.triangles.rules import RULES
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle.data import Pasted, Premiums
from xlrobust.workbooks.triangle.inputs import UNSTATED, Kind, TriangleSettings
from xlrobust.workbooks.triangle.sentences import when, words
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Inputs, Ledger, above_zero, at_least, between, one_of
from xlrobust.workbooks.writing.segments import Part

WIDTHS = (22, 21, 62)
METHODS = tuple(RULES)
BLEND = "Blend"
IN_USE, EXAMPLE = "In use", "Left out: the example"
_VALUED, _UNKNOWN = "valued", "unknown"


class Choices(NamedTuple):
    """The input cells, and the `share` of a period that the last diagonal is taken to cover, or its `failure`."""

    method: Area
    last_n: Area
    k: Area
    basis: Area
    confidence: Area
    share: Area
    failure: str


class Uses(NamedTuple):
    """Cells that say whether each triangle and the premium are in use; and the condition that all is the example."""

    triangles: dict[Kind, Area]
    premium: Area
    only_example: str


def indication_names(kinds: Sequence[Kind]) -> list[str]:
    """Such as "Paid chain ladder" and "Paid Cape Cod"."""
    return [kind.titled(method) for kind in kinds for method in ("chain ladder", "Cape Cod")]


def write_uses(sheet: Sheet, triangles: Sequence[Pasted], premiums: Premiums, *, has_example: bool) -> Uses:
    """Say which data count. The example gives way to the user's first triangle, so that the two never mix."""
    sheet.section("The data")
    ledger = Ledger(sheet, 1)
    examples = [pasted.holds_example() for pasted in triangles] if has_example else []
    own = None
    if has_example:
        pairs = zip(triangles, examples, strict=True)
        any_own = ",".join(f"AND(COUNT({pasted.losses})>0,NOT({held}))" for pasted, held in pairs)
        how = "Once you paste one, what is left of the made-up example does not count."
        own = ledger.row("A triangle of your own", f'IF(OR({any_own}),"Yes","No")', how, styles.RIGHT)

    def state(label: str, amounts: Area, held: str) -> Area:
        filled = f'IF(AND({own}="Yes",{held}),"{EXAMPLE}","{IN_USE}")' if own else f'"{IN_USE}"'
        return ledger.row(label, f'IF(COUNT({amounts})=0,"Empty",{filled})', style=styles.RIGHT)

    states = {
        pasted.kind: state(pasted.kind.titled("losses"), pasted.losses, examples[index] if own else "")
        for index, pasted in enumerate(triangles)
    }
    premium = state("Premium", premiums.amounts, premiums.holds_example)
    return Uses(states, premium, f'{own}="No"' if own else "FALSE")


def write_choices(
    part: Part, sheet: Sheet, settings: TriangleSettings, triangles: Sequence[Pasted], last_share: float
) -> Choices:
    """Write the inputs that every triangle shares."""
    inputs = Inputs(sheet, suffix=part.suffix)
    sheet.section("The factors")
    hint = "How each age's factors are averaged. The Huber methods cap outliers; volume weights by losses."
    method = inputs.add("Average", "method", choose(settings.method, METHODS, "method"), one_of(*METHODS), hint)
    hint = "Use only the latest so many origins at each age; 0 for all."
    last_n = inputs.add("Latest origins", "last_n", settings.last_n or 0, at_least(0, whole=True), hint)
    hint = "How many robust standard deviations a factor may lie from the selection before it is capped."
    k = inputs.add("Huber's k", "huber_k", settings.k, above_zero(), hint, styles.decimals(2))

    sheet.section("The reserve")
    bases = one_of(BLEND, *indication_names([pasted.kind for pasted in triangles]))
    hint = "Blend weighs the indications by a fixed rule. Override single origins beside the ultimates."
    basis = inputs.add("Selected ultimate", "basis", BLEND, bases, hint)
    hint = "The share of outcomes that the range should hold."
    level = inputs.add("Range", "confidence", settings.confidence, between(0.5, 0.99), hint, styles.percent())

    return Choices(method, last_n, k, basis, level, *_write_share(part, inputs, sheet, triangles, last_share))


def _write_share(
    part: Part, inputs: Inputs, sheet: Sheet, triangles: Sequence[Pasted], last_share: float
) -> tuple[Area, str]:
    """The share of a period that the last diagonal covers, and the formula for why the corner does not give it."""
    sheet.section("A valuation within a period")
    hint = "Blank: from the date in the triangle's corner. Enter it if your periods are not those of the calendar."
    given = last_share if last_share < 1 else None
    own = inputs.add("Part of the last period", "last_share", given, between(0.001, 1), hint, styles.FACTOR)

    def of_dated(formula: Callable[[Pasted], str]) -> str:
        """`formula` of the first triangle whose corner has a date, or else ""."""
        found = '""'
        for each in reversed(triangles):
            found = f'IF(ISNUMBER(SEARCH("{_VALUED}",{each.corner})),IFERROR({formula(each)},"{_UNKNOWN}"),{found})'
        return found

    def months(pasted: Pasted) -> str:
        """A valuation on the 1st closes the month before."""
        start = f'SEARCH("{_VALUED}",{pasted.corner})+{len(_VALUED) + 1}'
        year, month, day = (f"VALUE(MID({pasted.corner},{start}+{at},{size}))" for at, size in ((0, 4), (5, 2), (8, 2)))
        days = f"IF({month}=2,IF(MOD({year},4)=0,29,28),30+MOD({month}+IF({month}>7,1,0),2))"
        is_iso = f'MID({pasted.corner},{start}+4,1)&MID({pasted.corner},{start}+7,1)="--"'
        return f'IF({is_iso},{month}-1+IF({day}=1,0,{day}/{days}),"{_UNKNOWN}")'

    def gap(pasted: Pasted) -> str:
        return f"N({pasted.losses.cell(-1, 1)})-N({pasted.losses.cell(-1, 0)})"

    def step(pasted: Pasted) -> str:
        """Ages that are not in months are known to be years only if each origin is a year, and one age younger."""
        raw = pasted.losses
        first, second, third = (f"LEFT({raw.cell(row, -1)},4)" for row in range(3))
        is_yearly = f"IFERROR(AND({first}-1900>0,{second}-{first}=1,{third}-{first}=2),FALSE)"
        newest = f"COUNTA({raw.columns(-1)})"
        before, last = (f'COUNTIF(INDEX({raw},{row},0),">0")' for row in (f"{newest}-1", newest))
        in_months = f"OR({gap(pasted)}=3,{gap(pasted)}=6,{gap(pasted)}=12)"
        from_rows = f'IF(AND({is_yearly},{before}={last}+1),12,"{_UNKNOWN}")'
        return f"IF({in_months},{gap(pasted)},{from_rows})"

    ledger, look = Ledger(sheet, 1), styles.decimals(2) | styles.RIGHT
    passed = ledger.row("Months to that date", of_dated(months), style=look)
    length = ledger.row("Months between ages", of_dated(step), style=look)
    first = ledger.row(
        "Months to the first age",
        of_dated(lambda each: f"IF({gap(each)}={length},{each.losses.cell(-1, 0)},{length})"),
        style=look,
    )
    rest = f"ROUND(MOD({passed}-{first},{length})/{length},6)"
    share = f"IF(ISNUMBER({own}),{own},IF(COUNT({passed},{first})<2,1,IF({rest}=0,1,{rest})))"
    used = part.name(ledger.row("Part in use", share, style=styles.FACTOR), "share_used")
    no_date = words('The date in the triangle\'s corner cannot be read. Write it as in "valued 2025-09-30".')
    no_step = when(
        f'AND({length}="{_UNKNOWN}",MOD(N({passed}),12)>0)',
        f"The labels do not show how much of the last period has passed. Enter that on the sheet {sheet.name}: 1 for "
        "all of it.",
    )
    return used, f'IF(ISNUMBER({own}),"",IF({passed}="{_UNKNOWN}",{no_date},{no_step}))'


def describe(choices: Choices, uses: Uses, tail: str) -> str:
    """The formula for the sentences that say what the reserve rests on. `tail` gives the words for the tail."""
    states = {kind.word.lower() or "losses": state for kind, state in uses.triangles.items()} | {
        "premium": uses.premium
    }

    def listed(wanted: str) -> str:
        return "MID(" + "&".join(f'IF({state}="{wanted}",", {word}","")' for word, state in states.items()) + ",3,99)"

    window = f'IF({choices.last_n}=0,"all origins","the latest "&{choices.last_n}&" origins")'
    k = f'IF(RIGHT({choices.method},5)="huber"," (k = "&{choices.k}&")","")'
    sentences = [
        when(uses.only_example, "A MADE-UP EXAMPLE, in thousands. "),
        words("Data: @. ", listed(IN_USE)),
        when(f'{listed(EXAMPLE)}<>""', "Left out, as still the example: @. ", listed(EXAMPLE)),
        words("Factors: @@ of @, @. Selected ultimate: @. ", choices.method, k, window, tail, choices.basis),
        when(f"{choices.share}<1", "The last diagonal covers @% of a period. ", f"FIXED(100*{choices.share},0)"),
    ]
    if UNSTATED in uses.triangles:
        sentences.append('"If the losses are incurred, the reserve is IBNR only."')
    return "&".join(sentences)
