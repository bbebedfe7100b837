"""The tail's parameters, the proof that they solve their equations, and each layer's price from them."""

from dataclasses import dataclass
from typing import NamedTuple

from xlrobust.severity.tail.body import SLICES
from xlrobust.severity.tail.likelihood import LEAST_SHAPE
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.claims.calls import CallResult, Calls
from xlrobust.workbooks.claims.cover import Cover
from xlrobust.workbooks.claims.data import Losses
from xlrobust.workbooks.claims.tail_claims import ExcessCells, Solved
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import NOT_CHECKED, Audit
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Ledger
from xlrobust.workbooks.writing.segments import Part


@dataclass(frozen=True)
class TailModel:
    """The condition that there is a model, and its cells: TAIL_FIT's, or without the add-in the worked ones."""

    exists: str
    threshold: Area
    share: Area
    shape: Area
    scale: Area
    count: Area
    winsorized: Area


class WorkedPrices(NamedTuple):
    """Rows with a column for each layer."""

    price: Area
    lower: Area
    upper: Area


def widths(layers: int) -> tuple[float, ...]:
    """The sheet's columns."""
    return (26, *[13] * max(layers, 3), 52)


def model_of_block(block: CallResult) -> TailModel:
    """The model of a workbook that has no worked steps."""
    labels = ("threshold", "tail_share", "first", "second", "tail_claims", "winsorized")
    return TailModel(block.exists, *map(block.value, labels))


def write_parameters(
    part: Part, sheet: Sheet, audit: Audit, block: CallResult, tail: ExcessCells, solved: Solved
) -> tuple[TailModel, list[Area]]:
    """Write the parameters and their proof. Returns the model, and the variances that the interval needs."""
    sheet.title(
        part.titled("The tail price, step by step"),
        "Up to the threshold u the model is the claims themselves. A claim passes u + y with the chance "
        "p·(1 + shape·y / scale)^(-1 / shape).",
    )
    sheet.section("1. The parameters")
    ledger, alone = Ledger(sheet, 3), f"AND(NOT({audit.has_add_in}),{tail.usual},{solved.settled})"
    ledger.header("", ["In use", "Worked", "Check"], "In use: TAIL_FIT's, or without the add-in the worked figure.")
    se_shape, se_scale, scale = map(block.value, ("se_first", "se_second", "second"))

    def row(label: str, ours: object, mine: Area, known: str, how: str = "") -> Area:
        cells = ledger.reserve([label], how)
        worked = sheet.fill(cells.cell(0, 1), f'IF({known},{mine},"")', styles.STEP)
        used = sheet.fill(cells.cell(), f'IF({block.exists},{ours},IF({alone},{worked},""))', styles.STEP)
        check = f"IF(AND({block.exists},ISNUMBER({worked})),{audit.agree(f'{worked}', f'{used}')},{NOT_CHECKED})"
        audit.count(sheet, sheet.fill(cells.cell(0, 2), check, {}))
        return used

    u = row("Threshold, u", block.value("threshold"), tail.threshold, tail.usual, f"From the sheet {tail.y.sheet}.")
    share = row("Share over it, p", block.value("tail_share"), tail.share, tail.usual)
    how = f"By Newton's steps, on the sheet {solved.shape.sheet}."
    shape = part.name(row("Shape", block.value("first"), solved.shape, solved.settled, how), "tail_shape")
    used_scale = part.name(row("Scale", scale, solved.scale, solved.settled), "tail_scale")
    ours = f"{se_shape}^2", f"({se_scale}/{scale})^2", f"{block.value('correlation')}*{se_shape}*{se_scale}/{scale}"
    labels = "Variance of the shape", "Of the log of the scale", "Their covariance"
    variances = [row(*each, solved.settled) for each in zip(labels, ours, solved.variances, strict=True)]
    model = TailModel(f"ISNUMBER({shape})", u, share, shape, used_scale, tail.count, tail.winsorized)
    _write_proof(sheet, audit, model, tail)
    return model, variances


def _write_proof(sheet: Sheet, audit: Audit, model: TailModel, tail: ExcessCells) -> None:
    sheet.section(
        "2. The proof",
        "The shape and the scale in use maximise the likelihood of the tail's claims, times the prior, if they solve "
        f"these two equations. The sums run over the sheet {tail.y.sheet}, and h(y) = y / (scale + shape·y).",
    )
    applies, shape = f"AND({model.exists},{tail.listed})", model.shape
    ledger = Ledger(sheet, 1, only_if=applies)
    formulas = tail.sums(f"{shape}", f"{model.scale}")
    exact = ledger.row("D", f"SUM({tail.d})", "The number of claims whose size is known exactly.")
    logs = ledger.row("L", formulas[0], "The sum of LN(1 + shape·y / scale), less the same of t.")
    h = ledger.row("H", formulas[1], "The sum of h(y), less the sum of h(t).")
    hd = ledger.row("Hd", formulas[2], "The sum of d·h(y).")
    ledger = Ledger(sheet, 3, only_if=applies)
    ledger.header("Equation", ["Left side", "Right side", "Check"], "It says")
    pull = f"{shape}^2*({shape}-{tail.prior_shape})*{tail.precision}"
    for label, left, right, binds, how in (
        ("For the scale", f"{h}+{shape}*{hd}", f"{exact}", applies, "H + shape·Hd = D."),
        (
            "For the shape",
            f"{logs}",
            f"{exact}*{shape}+{pull}",
            f"AND({applies},{shape}>{LEAST_SHAPE})",
            f"L = D·shape + shape²·(shape - prior shape)·precision, unless the shape is held at {LEAST_SHAPE}.",
        ),
    ):
        cells = ledger.reserve([label], how)
        sides = (f"{ledger.fill(cells.cell(0, side), formula)}" for side, formula in enumerate((left, right)))
        audit.count(sheet, sheet.fill(cells.cell(0, 2), f"IF({binds},{audit.agree(*sides)},{NOT_CHECKED})", {}))


def write_prices(
    sheet: Sheet, audit: Audit, losses: Losses, cover: Cover, calls: Calls, model: TailModel, variances: list[Area]
) -> WorkedPrices:
    """Write each layer's price and interval, and check them against xlrobust's."""
    sheet.section(
        "3. The price of each layer",
        "B(y) = 1 + shape·y / scale, and G(y) = scale / (1 - shape)·B(y)^(1 - 1 / shape) is the area under the "
        "tail's curve beyond the excess y.",
    )
    ledger, count = Ledger(sheet, cover.limits.height), cover.limits.height
    number = ledger.header("Layer", range(1, count + 1), "How")

    def of_layer(column: Area) -> str:
        return f"INDEX({column},{number:cell})"

    is_layer = f'AND({model.exists},{of_layer(cover.limits)}<>"")'

    def guarded(formula: str) -> str:
        return f'IF({is_layer},IFERROR({formula},{NOT_CHECKED}),"")'

    def row(label: str, formula: str, how: str = "", style: styles.Style = styles.STEP) -> str:
        return f"{ledger.row(label, guarded(formula), how, style):cell}"

    u, p, xi, s = model.threshold, model.share, model.shape, model.scale
    limit = row("Limit", of_layer(cover.limits), style=styles.TYPED)
    start = row("Attachment", f"0+{of_layer(cover.attachments)}", style=styles.TYPED)
    is_open = f'{limit}="unlimited"'
    top = row("Top, or u if that is lower", f"IF({is_open},{u},MIN({start}+{limit},{u}))", style=styles.TYPED)

    def paid(amounts: Area) -> str:
        return f"IF({amounts}>{top},{top}-{start},({amounts}>{start})*({amounts}-{start}))"

    x, n, body = losses.claims, f"COUNT({losses.claims})", calls.body
    rank = calls.body_ranks
    chances = f"({p}^(({rank}-1)/{SLICES})-{p}^({rank}/{SLICES}))"

    def of_claims(power: int) -> str:
        """The payments of the claims up to u, to this power, summed and divided by n."""
        inside = f"SUM(IF(ISNUMBER({x})*({x}>{start})*({x}<={top}),({x}-{start})^{power},0))"
        return f"({inside}+(SUM(ISNUMBER({x})*({x}>{top}))-{model.count})*({top}-{start})^{power})/{n}"

    under = row(
        "From the claims up to u",
        f"IF({start}>={u},0,IF({calls.tail.exists},SUM({chances}*{paid(body)}),{of_claims(1)}))",
        f"Their payments, times their chances. TAIL_FIT holds them as {SLICES} amounts. Without the add-in the claims "
        "themselves serve, which can differ by 1%.",
    )
    flat = row("From the others, up to u", f"{p}*MAX({top}-{start},0)", "p times the part of the layer under u.")
    ends = []
    for name, excess in (("attachment", f"MAX({start}-{u},0)"), ("top", f"IF({is_open},0,MAX({start}+{limit}-{u},0))")):
        y = row(f"y at the {name}", excess, "Its excess over u.")
        b = (
            f"MAX(1+{xi}*{y}/{s},0)"
            if name == "attachment"
            else f"IF({is_open},IF({xi}<1,0,NA()),MAX(1+{xi}*{y}/{s},0))"
        )
        base = row("B there", b, "0 beyond the end of the tail, and for no limit." if name == "top" else "")
        ends.append((y, base, row("G there", f"IF({base}=0,0,{s}/(1-{xi})*{base}^(1-1/{xi}))")))
    over = row("From the others, over u", f"{p}*({ends[0][2]}-{ends[1][2]})", "p times the first G less the second.")
    price = ledger.row("Tail price", guarded(f"{under}+{flat}+{over}"), "The sum of the three parts.")
    sheet.paint(price.columns(-1, count + 1), styles.TOTAL)
    total = f"{price:cell}"

    def check(mine: str, column: int, only_if: str, how: str) -> None:
        ours = of_layer(calls.tail_prices.columns(column))
        shown = ledger.row("xlrobust", ours, style=styles.STEP | styles.XLROBUST)
        compared = f"IF(AND(ISNUMBER({shown:cell}),{only_if}),{audit.agree(f'{shown:cell}', mine)},{NOT_CHECKED})"
        audit.row(ledger, "Check", f'IF({of_layer(cover.limits)}="","",{compared})', how)

    check(total, 0, "TRUE", "")
    sheet.section("4. Its interval, by the delta method on the log of the price")

    def difference(term: str) -> str:
        first, second = (f"IF({b}=0,0,{term.format(y=y, b=b, g=g)})" for y, b, g in ends)
        return f"{p}*({first}-{second})"

    growth = f"{{g}}*(1/(1-{xi})+LN({{b}})/{xi}^2+(1-1/{xi})*{{y}}/{s}/{{b}})"
    by_shape = row("Slope in the shape", difference(growth), "Of the price.")
    by_scale = row("In the log of the scale", difference(f"{{g}}+{{y}}*{{b}}^(-1/{xi})"))
    spread = f"{by_shape}^2*{variances[0]}+{by_scale}^2*{variances[1]}+2*{by_shape}*{by_scale}*{variances[2]}"
    from_tail = row("Variance from the tail", spread, "From the two slopes and the variances of step 1.")
    squares = f"IF({start}>={u},0,{of_claims(2)})+({flat}+{over})^2/{p}"
    by_share = f"({total}*{calls.tail.value('se_tail_share')}/{p})^2"
    from_claims = row(
        "Variance from the claims",
        f"IF(AND({calls.tail.exists},{start}>={u}),{by_share},({squares}-{total}^2)/{n})",
        "Of their payments over n, with the tail's average payment in place of each claim over u.",
    )
    z = f"NORM.S.INV((1+{cover.confidence})/2)"
    factor = row("Factor", f"EXP({z}*SQRT({from_tail}+{from_claims})/{total})", "EXP(z·standard error / price).")
    lower = ledger.row("Lower end", guarded(f"{total}/{factor}"), "The price over the factor.")
    higher = f"IF({is_open},{total}*{factor},MIN({limit},{total}*{factor}))"
    upper = ledger.row("Upper end", guarded(f"{higher}"), "Times it; at most the limit.")
    how = "For a layer over u. Under it, xlrobust's interval comes from its 250 amounts, and differs slightly."
    check(f"{upper:cell}", 2, f"ISNUMBER({upper:cell}),{start}>={u}", how)
    return WorkedPrices(price, lower, upper)
