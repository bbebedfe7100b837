"""LDF_ULTIMATE's rule in plain formulas, from the user's selected factors: the indications and their weights."""

from typing import NamedTuple

from xlrobust.triangles.blend import BRIDGE_TENTHS, DECAY, DECAY_ORIGINS
from xlrobust.workbooks.calc.areas import Area, Corner
from xlrobust.workbooks.triangle.data import Premiums
from xlrobust.workbooks.triangle.factors import Developed
from xlrobust.workbooks.triangle.frame import Frame
from xlrobust.workbooks.triangle.settings import IN_USE
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Ledger, Table
from xlrobust.workbooks.writing.segments import Part

_SHARE = styles.percent(1)


class Indicated(NamedTuple):
    """One triangle's columns: its two indications at the last age, and the share that is developed."""

    chain_ladder: Area
    cape_cod: Area
    developed: Area


class Blend(NamedTuple):
    """Columns by origin. `at_last_age` and `weights` have one for each indication; `tails` has a cell per triangle."""

    origins: Area
    premiums: Area
    at_last_age: list[Area]
    weights: Area
    tails: list[Area]
    origin_count: Area
    size: Area


def widths(triangles: int) -> tuple[float, ...]:
    """The columns of the sheet."""
    return (17, *[9] * (9 * triangles + 2))


def write_blend(part: Part, sheet: Sheet, frame: Frame, premium: tuple[Premiums, Area], tail: Area) -> Blend:
    """Fill the sheet of indications and weights. `premium` is the list, and the cell that says if it is in use."""
    _explain(part, sheet, frame)
    single = Ledger(sheet, 1)
    count = single.row("Origins", frame.paid_first(lambda each: f"{each.read.last_origin}"), style=styles.WHOLE)
    size = single.row(
        "Largest loss", f"MAX({','.join(f'{each.read.size}' for each in frame.triangles)})", style=styles.AMOUNT
    )
    size = part.name(size, "largest_loss")
    decay = single.row("Decay", f"{DECAY}^MIN(1,{DECAY_ORIGINS}/MAX(1,{count}))", style=styles.FACTOR)
    bridging = single.reserve(["Origins in the bridge", "Paid over incurred", "Paid's tail"]) if frame.is_pair else None
    sheet.gap()

    table = Table(sheet, frame.height, grouped=True)
    origins = table.column("Origin", frame.paid_first(lambda each: f"{each.read.diagonal.origins:cell}"), styles.LEFT)
    listed, state = premium
    amount = f"INDEX({listed.amounts},MATCH({origins:cell},{listed.keys},0))"
    found = f'IF(AND({state}="{IN_USE}",{origins:cell}<>"",ISNUMBER({amount})),{amount},"")'
    premiums = part.name(table.column("Premium", found, styles.AMOUNT), "premium_by_origin")
    sheet.amounts(premiums, size)
    indicated = [_write_indications(table, each, premiums, decay, size) for each in frame.triangles]
    tails = [tail]
    if bridging:
        tails.insert(0, _write_bridge(table, bridging, indicated, tail))
    weights = _write_weights(table, frame, indicated)
    columns = [column for each in indicated for column in (each.chain_ladder, each.cape_cod)]
    sheet.frozen = origins.cell(-origins.top, 1)
    return Blend(origins, premiums, columns, weights, tails, count, size)


def _explain(part: Part, sheet: Sheet, frame: Frame) -> None:
    sheet.title(
        part.titled("The indications at the last age, and their weights"),
        "Chain ladder: the latest losses times the factor to the last age. Used-up premium: premium over that factor. "
        "Loss ratio: all origins' latest losses over their used-up premium, each weighted by the decay to the power "
        "of its distance. Cape Cod: the latest losses, plus the loss ratio times the premium not yet used up.",
        "The chain ladder gets half of the share developed as its weight, and Cape Cod the rest. "
        + frame.is_pair
        * (
            "Between the triangles, paid gets half of the share not yet paid (without premium, that times the share "
            "paid), and incurred the rest. Paid is brought "
            f"to the level of incurred by the ratio of their chain ladders in the oldest {BRIDGE_TENTHS}0% of origins."
        ),
    )


def _write_indications(table: Table, triangle: Developed, premiums: Area, decay: Area, size: Area) -> Indicated:
    diagonal, premium = triangle.read.diagonal, f"{premiums:cell}"
    table.only_if = f"ISNUMBER({diagonal.latest:cell})"
    latest = table.column("Latest", f"{diagonal.latest:cell}", styles.AMOUNT)
    factor = f"{table.column('To the last age', f'{triangle.pattern.now:cell}', styles.FACTOR):cell}"
    developed = table.column("Share developed", f"IF({factor}>1,1/{factor},1)", _SHARE)
    chain_ladder = table.column("Chain ladder", f"{latest:cell}*{factor}", styles.AMOUNT)
    used_up = table.column(
        "Used-up premium", f'IF(AND(N({premium})>0,{factor}>0),{premium}/{factor},"")', styles.AMOUNT
    )
    table.only_if = f"ISNUMBER({used_up:cell})"
    nearness = f"{decay}^ABS({diagonal.positions}-{diagonal.positions:cell})"
    losses, exposure = (f"SUM(IF(ISNUMBER({used_up}),{nearness}*{column}))" for column in (latest, used_up))
    ratio = table.column("Loss ratio", f"{losses}/{exposure}", _SHARE)
    cape_cod = table.column("Cape Cod", f"{latest:cell}+{ratio:cell}*({premium}-{used_up:cell})", styles.AMOUNT)
    table.group(triangle.read.pasted.kind.titled("losses"), latest)
    for area in (latest, chain_ladder.through(used_up), cape_cod):
        table.sheet.amounts(area, size)
    table.only_if = ""
    return Indicated(chain_ladder, cape_cod, developed)


def _write_bridge(table: Table, cells: Area, indicated: list[Indicated], tail: Area) -> Area:
    """Fill `cells`, and return the last: the factor from paid at the last age to ultimate."""
    sheet, (paid, incurred) = table.sheet, (each.chain_ladder for each in indicated)
    ranks = table.reserve("Bridge order", style=styles.WHOLE)
    so_far = f"COUNT({ranks.cell(-1)}:{Corner(ranks.top - 1, ranks.left, row_fixed=False)})"
    table.fill(ranks, f'IF(AND(ISNUMBER({paid:cell}),N({incurred:cell})>0),{so_far}+1,"")', {})
    oldest = sheet.fill(cells.cell(0), f"ROUNDUP({BRIDGE_TENTHS}*COUNT({ranks})/10,0)", styles.WHOLE)
    top, bottom = (f'SUMIF({ranks},"<="&{oldest},{column})' for column in (paid, incurred))
    ratio = sheet.fill(cells.cell(1), f"IF({top}>0,MIN(1,{top}/{bottom}),1)", styles.decimals(4))
    return sheet.fill(cells.cell(2), f"{tail}/{ratio}", styles.decimals(4))


def _write_weights(table: Table, frame: Frame, indicated: list[Indicated]) -> Area:
    shares = ["1"]
    if frame.is_pair:
        paid, incurred = (f"{each.developed:cell}" for each in indicated)
        beside_incurred = f"(1-{paid})/2*IF(ISNUMBER({indicated[0].cape_cod:cell}),1,{paid})"
        of_paid = f"IF(ISNUMBER({paid}),IF(ISNUMBER({incurred}),{beside_incurred},1),0)"
        shares = [of_paid, f"(1-{of_paid})"]
    columns = []
    for triangle, each, share in zip(frame.triangles, indicated, shares, strict=True):
        kind = triangle.read.pasted.kind
        table.only_if = f"ISNUMBER({each.chain_ladder:cell})"
        own = f"IF(ISNUMBER({each.cape_cod:cell}),{each.developed:cell}/2,1)"
        columns.append(table.column(kind.titled("chain ladder"), f"{share}*{own}", _SHARE))
        table.only_if = f"ISNUMBER({each.cape_cod:cell})"
        columns.append(table.column(kind.titled("Cape Cod"), f"{share}-{columns[-1]:cell}", _SHARE))
    table.group("Weights", columns[0])
    return columns[0].through(columns[-1])
