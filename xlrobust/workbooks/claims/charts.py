"""The three charts, and their points on the sheet of workings.

A chart draws text at zero, and a log scale has no zero. So a point that is missing repeats one that is there.
"""

from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.claims.calls import Calls
from xlrobust.workbooks.claims.choices import FamilyChoices
from xlrobust.workbooks.claims.cover import Cover, layer_in_words
from xlrobust.workbooks.claims.steps import Worked
from xlrobust.workbooks.claims.tail_steps import TailModel
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.charts import Chart, Series
from xlrobust.workbooks.writing.layout import Ledger, Table

_TAIL_POINTS, _QQ_POINTS = 60, 45
_NUMBER = styles.RIGHT | {"shrink": True}
_PLAIN = "[>=1000]#,##0;General"


class Models(NamedTuple):
    """What the charts draw beside the claims."""

    calls: Calls
    tail: TailModel
    family: FamilyChoices
    worked: Worked | None


def _family_quantiles(table: Table, models: Models, levels: Area) -> Area:
    """Add columns that end with the family's quantiles, or "" where there is no fit."""
    fit, worked, level = models.calls.family, models.worked, f"{levels:cell}"
    call = f'IF({fit.exists},FIT_QUANTILE({fit.area},{levels}),"")'
    ours = table.sheet.spill(table.reserve("FIT_QUANTILE"), call, _NUMBER | styles.XLROBUST)
    mine = '""'
    if worked:
        z = f'IF({models.family.family}="lognormal",NORM.S.INV({level}),LN({level}/(1-{level})))'
        mine = f'IFERROR(EXP({worked.estimates.mu}+{worked.estimates.sigma}*{z}),"")'
    return table.column("Fitted quantile", f"IF(ISNUMBER({ours:cell}),{ours:cell},{mine})", _NUMBER)


def write_tail_chart(sheet: Sheet, claims: Area, models: Models) -> tuple[Chart, str]:
    """The larger claims and both models on log scales, with the layer marked; and a formula for its caption."""
    sheet.section("The chart of the tail", "The largest claims one by one, then ever fewer of the smaller ones.")
    ledger, tail, (limit, attachment) = Ledger(sheet, 1), models.tail, models.calls.charted
    n = ledger.row("Claims", f"MAX(COUNT({claims}),1)", style=styles.WHOLE)
    positive = ledger.row("Above zero", f'COUNTIF({claims},">0")', style=styles.WHOLE)
    reach = f'IF(ISNUMBER({attachment}),1.5*COUNTIF({claims},">"&{attachment}),0)'
    wanted = f"MAX({n}/4,IF({tail.exists},2*{tail.count},0),MIN({reach},0.9*{n}))"
    drawn = ledger.row("Claims drawn", f"MAX(1,MIN({positive},INT({wanted})))", style=styles.WHOLE)
    # Excel starts a log scale at 1 however large the amounts are.
    unit = ledger.row("Unit", f"IFERROR(1000^MAX(0,INT((LOG10(LARGE({claims},{drawn}))+0.5)/3)),1)", style=styles.WHOLE)

    table = Table(sheet, _TAIL_POINTS)
    point = table.constants("Point", range(1, _TAIL_POINTS + 1))
    part = f"({point:cell}-1)/{_TAIL_POINTS - 1}"
    rank = table.column("Rank", f"MIN({drawn},MAX({point:cell},ROUND({drawn}^({part}),0)))", styles.WHOLE)
    chance = table.column("Chance", f"({rank:cell}-0.5)/{n}", _NUMBER)
    size = table.column("Claim", f"IF({positive}=0,1,IFERROR(LARGE({claims},{rank:cell})/{unit},1))", _NUMBER)
    corner = f"{size.cell(_TAIL_POINTS - 1)}", f"{chance.cell(_TAIL_POINTS - 1)}"

    beyond = table.column(
        "Tail: chance", f"IF({tail.exists},{tail.share}*(0.25/{n}/{tail.share})^({part}),{corner[1]})", _NUMBER
    )
    excess = f"{tail.scale}/{tail.shape}*(({tail.share}/{beyond:cell})^{tail.shape}-1)"
    curve = table.column("Tail: claim", f"IF({tail.exists},({tail.threshold}+{excess})/{unit},{corner[0]})", _NUMBER)
    levels = table.column("Probability", f"1-{corner[1]}*(0.25/{n}/{corner[1]})^({part})", _NUMBER)
    quantiles = _family_quantiles(table, models, levels)
    has_family = f"IF(ISNUMBER({quantiles.cell()}),{quantiles.cell()}>0,FALSE)"
    family_x = table.column("Family: claim", f"IF({has_family},{quantiles:cell}/{unit},{corner[0]})", _NUMBER)
    family_y = table.column("Family: chance", f"IF({has_family},1-{levels:cell},{corner[1]})", _NUMBER)

    sheet.gap()
    table = Table(sheet, 2)
    table.constants("The layer's lines", ["Top", "Bottom"])
    marks = []
    for name, amount in (("Attachment", f"0+{attachment}"), ("Top", f"{attachment}+{limit}")):
        is_drawn = f"IFERROR({amount}>0,FALSE)"
        x = table.column(name, f"IF({is_drawn},({amount})/{unit},{corner[0]})", _NUMBER)
        ends = [f"IF({is_drawn},{end},{corner[1]})" for end in (corner[1], f"0.25/{n}")]
        marks.append((x, table.column("Chance", ends, _NUMBER)))
    fit_name = ledger.row("The family", models.family.as_heading, style=styles.LEFT)
    in_units = (
        f'IF({unit}=1,"",IF({unit}=1000,", in thousands",IF({unit}=1E6,", in millions",", in "&FIXED({unit},0)&"s")))'
    )
    claims_name = ledger.row("The claims", f'"Claims"&{in_units}', style=styles.LEFT)
    series = [
        Series(claims_name, size, chance, styles.NAVY, "dots"),
        Series("Tail model", curve, beyond, styles.TEAL, "line"),
        Series(fit_name, family_x, family_y, styles.AMBER, "line"),
        Series("Layer", *marks[0], styles.GREY, "dashes"),
        Series("Top of the layer", *marks[1], styles.GREY, "dashes", in_legend=False),
    ]
    layer = f'IF({limit}="",""," Between the dashed lines lies the layer "&{layer_in_words(limit, attachment)}&".")'
    caption = f'"Both scales are logarithmic"&SUBSTITUTE({in_units},", in",", and claims are in")&"."&{layer}'
    chart = Chart(
        "",
        "Size of the claim",
        "Chance of a larger claim",
        series,
        _PLAIN,
        "[<0.001]0.00%;[<0.01]0.0%;0%",
        x_log=True,
        y_log=True,
        y_to=1,
    )
    return chart, caption


def write_threshold_chart(sheet: Sheet, calls: Calls, cover: Cover, burning_cost: str) -> Chart:
    """The charted layer's price and interval at each threshold, with its burning cost and the threshold in use."""
    sheet.section("The chart of the price against the threshold")
    rows = calls.thresholds
    priced = rows.columns(5)
    table = Table(sheet, rows.height)
    table.constants("Row", range(1, rows.height + 1))
    used = table.reserve("Row drawn")
    own = f"ROW()-ROW({used.cell(-1)})"
    first = f"IFERROR(MATCH(TRUE,ISNUMBER({priced}),0),0)"
    table.fill(
        used,
        f"IF(ISNUMBER({priced:cell}),{own},IF(ISNUMBER({used.cell(-1):cell}),{used.cell(-1):cell},{first}))",
        _NUMBER,
    )
    x, price, lower, upper = (
        table.column(heading, f"IF({used:cell}=0,0,N(INDEX({rows.columns(index)},{used:cell})))", _NUMBER)
        for heading, index in (("Threshold", 0), ("Tail price", 5), ("Lower end", 6), ("Upper end", 7))
    )
    cost = table.column("Burning cost", f"IF({used:cell}=0,0,IFERROR(0+{burning_cost},0))", _NUMBER)
    ledger = Ledger(sheet, 1)
    threshold = ledger.row("Threshold in use", f"IF({used.cell()}=0,0,{calls.tail.value('threshold')})", style=_NUMBER)
    in_use = f"IFERROR(0+INDEX({calls.tail_prices.columns(0)},{cover.charted}),0)"
    series = [
        Series("Tail price", x, price, styles.TEAL, "line"),
        Series("Its interval", x, lower, styles.TEAL, "dashes"),
        Series("Upper end", x, upper, styles.TEAL, "dashes", in_legend=False),
        Series("Burning cost", x, cost, styles.NAVY, "line"),
        Series("In use", threshold, ledger.row("Its price", in_use, style=_NUMBER), styles.RED, "points"),
    ]
    return Chart("The price against the threshold", "Threshold", "Price per claim", series, _PLAIN, _PLAIN, y_from=0)


def write_qq_chart(sheet: Sheet, claims: Area, models: Models) -> Chart:
    """The claims against the family's quantiles."""
    sheet.section("The QQ chart", f"{_QQ_POINTS} of the ordered claims above zero, closer together in the tails.")
    ledger = Ledger(sheet, 1)
    n = ledger.row("Claims", f"MAX(COUNT({claims}),1)", style=styles.WHOLE)
    not_positive = ledger.row("Not above zero", f'COUNTIF({claims},"<=0")', style=styles.WHOLE)
    table = Table(sheet, _QQ_POINTS)
    point = table.constants("Point", range(_QQ_POINTS))
    spread = f"0.5+{n}*NORM.S.DIST(NORM.S.INV(0.5/{n})*(1-2*{point:cell}/{_QQ_POINTS - 1}),TRUE)"
    rank = table.column("Rank", f"MIN({n},MAX({not_positive}+1,INT({spread}+0.500001)))", styles.WHOLE)
    levels = table.column("Probability", f"({rank:cell}-0.5)/{n}", _NUMBER)
    fitted = _family_quantiles(table, models, levels)
    x, y = table.reserve("Log of fitted"), table.reserve("Log of claim")
    logs = f"LN({fitted:cell})", f"LN(SMALL({claims},{rank:cell}))"
    for column, log in zip((x, y), logs, strict=True):
        following = f"N({column.cell(1):cell})"
        table.fill(column, f"IF(ISERROR({'+'.join(logs)}),{following},{log})", styles.FACTOR)
    series = [Series("Claims", x, y, styles.NAVY, "dots"), Series("A perfect fit", x, x, styles.AMBER, "line")]
    return Chart("QQ chart", "Log of the fitted quantile", "Log of the claim", series)
