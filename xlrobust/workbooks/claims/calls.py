"""Every xlrobust formula behind the results, as it comes. The other sheets put these into words."""

from typing import NamedTuple

from xlrobust.severity.tail.body import SLICES
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.claims.choices import FAMILY_METHODS, FamilyChoices, TailChoices
from xlrobust.workbooks.claims.cover import Cover
from xlrobust.workbooks.claims.data import Losses
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.front import reason_for_failure
from xlrobust.workbooks.writing.layout import Ledger, Table
from xlrobust.workbooks.writing.segments import Part

NO_RESULT = '"no result"'
WIDTHS = (22, *[13] * 15)
_RAW = styles.RIGHT | styles.XLROBUST | styles.RULED | {"shrink": True}
_FIT_LABELS = (
    "family", "method", "first", "second", "se_first", "se_second", "correlation", "x0", "truncation", "censoring",
    "n", "a", "b", "efficiency", "note",
)  # fmt: skip
_TAIL_LABELS = (
    *_FIT_LABELS, "tail_share", "se_tail_share", "threshold", "tail_claims", "winsorized", "winsorized_at",
    "prior_shape", "prior_sd", "prior_weight", "effective_n",
)  # fmt: skip
_ANNUAL_LABELS = (
    "expected loss", "sd", "chance of loss", "chance of exhaustion", "premium", "rate on line", "50%", "75%", "90%",
    "95%", "99%", "99.5%", "99.9%", "claims in layer", "annual limit", "reinstatements", "note",
)  # fmt: skip
_THRESHOLD_ROWS, _THRESHOLD_COLUMNS = 20, 9


class CallResult(NamedTuple):
    """Rows of a label and a value, and a formula for why the call failed: "" if it did not."""

    area: Area
    labels: tuple[str, ...]
    reason: str

    def value(self, label: str) -> Area:
        """The cell beside `label`."""
        return self.area.cell(self.labels.index(label), 1)

    @property
    def note(self) -> str:
        """A formula for the note of a call that did not fail."""
        return f'IF({self.reason}="",{self.value("note")},"")'

    @property
    def exists(self) -> str:
        """The condition that a fit has a result."""
        return f"ISNUMBER({self.value('first')})"


class Calls(NamedTuple):
    """The results. Those of the layers have a row for each; `tail_prices` has the ends of the interval too."""

    tail: CallResult
    family: CallResult
    likelihood: CallResult
    tail_prices: Area
    burning_costs: Area
    family_prices: Area
    likelihood_prices: Area
    layer_reason: str
    frequency: Area
    annual: list[CallResult]
    thresholds: Area
    charted: tuple[Area, Area]
    layers: tuple[Area, Area]
    blank: Area

    @property
    def body_ranks(self) -> Area:
        """The numbers from 1 up, beside `body`."""
        return self.body.columns(1)

    @property
    def body(self) -> Area:
        """The amounts that stand for the claims under the threshold."""
        return self.tail.area.cell(len(_TAIL_LABELS), 1).rows(0, SLICES)


def write_calls(
    part: Part, sheet: Sheet, audit: Audit, losses: Losses, choices: tuple[TailChoices, FamilyChoices], cover: Cover
) -> Calls:
    """Start the sheet of workings."""
    sheet.text_columns = 7
    sheet.title(
        part.titled("The workings"),
        "Below are xlrobust's formulas as they come, the points of the charts, and the iterations. The other sheets "
        "put their results into words. Only the first block is printed, and nothing here needs changing.",
    )
    tail_choices = choices[0]
    blank = part.name(
        Ledger(sheet, 1).reserve(["A blank cell"], "It stands for an argument that is left out."), "blank"
    )
    sheet.section("TAIL_FIT", f"Its last {SLICES} rows stand for the claims under the threshold. They are folded.")
    call = f"TAIL_FIT({losses.claims},{','.join(map('{}'.format, tail_choices))},{losses.terms})"
    area = part.name(_spill_block(sheet, sheet.take(len(_TAIL_LABELS) + SLICES, 2), audit.live(call)), "tail_model")
    sheet.put(area.cell(len(_TAIL_LABELS), 2).rows(0, SLICES), range(1, SLICES + 1), styles.WHOLE)
    sheet.printed_to = area.cell(len(_TAIL_LABELS) - 1, sheet.text_columns - 1)
    sheet.folded.append(range(area.top + len(_TAIL_LABELS), area.bottom + 1))
    tail = CallResult(area, _TAIL_LABELS, _write_reason(sheet, area.cell(), '"TAIL_FIT"'))
    family, likelihood = _write_family_fits(part, sheet, audit, losses, choices[1])

    sheet.section("LAYER_PREMIUM")
    table = Table(sheet, cover.limits.height)
    terms = [
        table.column(heading, f'IF({column:cell}="","",{column:cell})', styles.TYPED) for heading, column in cover.terms
    ]
    prices = table.reserve("Tail price", "Lower end", "Upper end", "Burning cost", "Family", "By MLE")
    sources = [
        (3, tail.exists, tail.area, f",{cover.confidence}"),
        (1, f"AND({audit.has_add_in},COUNT({losses.claims})>0)", losses.claims, ""),
        (1, family.exists, family.area, ""),
        (1, likelihood.exists, likelihood.area, ""),
    ]
    for row in range(prices.height):
        limit, attachment, left = terms[0].cell(row), terms[1].cell(row), 0
        for width, exists, source, level in sources:
            call = f'IF(AND({exists},{limit}<>""),LAYER_PREMIUM({source},{limit},{attachment}{level}),"")'
            sheet.spill(prices.rows(row).columns(left, width), f"IFERROR({call},{NO_RESULT})", _RAW)
            left += width
    layer_reason = _write_reason(sheet, prices.columns(0), '"LAYER_PREMIUM"')

    frequency, annual = _write_annual(part, sheet, losses, cover, tail, terms)
    charted, thresholds = _write_thresholds(part, sheet, losses, tail_choices, cover, tail, terms, blank)
    layers = part.name(terms[0], "layer_limits"), part.name(terms[1], "layer_attachments")
    by_source = prices.columns(0, 3), prices.columns(3), prices.columns(4), prices.columns(5)
    return Calls(
        tail,
        family,
        likelihood,
        *by_source,
        layer_reason,
        frequency,
        annual,
        thresholds,
        charted,
        layers,
        blank,
    )


def _spill_block(sheet: Sheet, area: Area, formula: str) -> Area:
    sheet.spill(area, f"IFERROR({formula},{NO_RESULT})", _RAW)
    sheet.paint(area.columns(0), styles.LEFT)
    return area


def _write_reason(sheet: Sheet, result: Area, function: str, label: str = "Why it failed") -> str:
    cell = Ledger(sheet, 1).reserve([label])
    sheet.spill(
        cell, f'IF(COUNTIF({result},{NO_RESULT})>0,{reason_for_failure(function)},"")', styles.LEFT | styles.XLROBUST
    )
    return f"{cell}"


def _write_family_fits(
    part: Part, sheet: Sheet, audit: Audit, losses: Losses, choices: FamilyChoices
) -> tuple[CallResult, CallResult]:
    """The fit by the method chosen, and by maximum likelihood."""
    sheet.section("The family's fit", "The method chosen, then a block for each. Only that one and MLE are calculated.")
    chosen = sheet.take(len(_FIT_LABELS), 2)
    blocks, picked = {}, NO_RESULT
    for index, method in enumerate(FAMILY_METHODS, start=1):
        options = {"mle": "", "kuma": f"{choices.shape_a},{choices.shape_b},"}.get(method, f"{choices.a},{choices.b},")
        call = f"{method.upper()}_FIT({losses.claims},{choices.family},{options}{choices.x0},{losses.terms})"
        call = call if method == "mle" else f'IF({choices.method}="{method}",{call},"")'
        blocks[method] = _spill_block(sheet, chosen.columns(2 * index, 2), audit.live(call))
        picked = f'IF({choices.method}="{method}",{blocks[method]:cell},{picked})'
    sheet.fill(chosen, picked, _RAW)
    sheet.paint(chosen.columns(0), styles.LEFT)
    reason = _write_reason(sheet, chosen.cell(), f'UPPER({choices.method})&"_FIT"')
    likelihood = CallResult(
        blocks["mle"], _FIT_LABELS, _write_reason(sheet, blocks["mle"].cell(), '"MLE_FIT"', "Why MLE failed")
    )
    return CallResult(part.name(chosen, "fit"), _FIT_LABELS, reason), likelihood


def _write_annual(
    part: Part, sheet: Sheet, losses: Losses, cover: Cover, tail: CallResult, terms: list[Area]
) -> tuple[Area, list[CallResult]]:
    sheet.section("LAYER_ANNUAL", "A block for each layer.")
    years = losses.years
    counted = f'IF(COUNT({years})>0,COUNT({losses.claims})/(MAX({years})-MIN({years})+1),"")' if years else '""'
    formula = f'IF({cover.frequency}="",{counted},{cover.frequency})'
    frequency = Ledger(sheet, 1).row("Claims a year", formula, style=styles.decimals(2))
    blocks = []
    for row in range(cover.limits.height):
        limit, attachment, *aggregate = (f"{column.cell(row)}" for column in terms)
        call = (
            f"LAYER_ANNUAL({tail.area},{limit},{attachment},{frequency},{cover.variance_ratio},{','.join(aggregate)})"
        )
        sheet.gap()
        formula = f'IF(AND({tail.exists},{limit}<>"",{frequency}<>""),{call},"")'
        area = _spill_block(sheet, sheet.take(len(_ANNUAL_LABELS), 2), formula)
        blocks.append(CallResult(area, _ANNUAL_LABELS, _write_reason(sheet, area.cell(), '"LAYER_ANNUAL"')))
    return part.name(frequency, "frequency_used"), blocks


def _write_thresholds(
    part: Part,
    sheet: Sheet,
    losses: Losses,
    choices: TailChoices,
    cover: Cover,
    tail: CallResult,
    terms: list[Area],
    blank: Area,
) -> tuple[tuple[Area, Area], Area]:
    sheet.section("FIT_THRESHOLD", "For the layer that is charted.")
    ledger = Ledger(sheet, 1)
    limit = ledger.row("Limit", f'IFERROR(INDEX({terms[0]},{cover.charted}),"")', style=styles.TYPED)
    attachment = ledger.row("Attachment", f'IF({limit}="","",INDEX({terms[1]},{cover.charted}))', style=styles.TYPED)
    charted = part.name(limit, "charted_limit"), part.name(attachment, "charted_attachment")
    call = f"FIT_THRESHOLD({losses.claims},{limit},{attachment},{blank},{choices.b},{choices.shape},{choices.shape_sd}"
    area = sheet.take(_THRESHOLD_ROWS + 1, _THRESHOLD_COLUMNS)
    sheet.spill(area, f'IF({tail.exists},{call},{losses.terms}),"")', _RAW)
    return charted, area.rows(1, _THRESHOLD_ROWS)
