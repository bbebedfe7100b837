"""How well the model fits: the QQ chart, and the comparison of families."""

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.claims.data import Choices
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.charts import Chart, Series
from xlrobust.workbooks.writing.layout import Ledger, Table
from xlrobust.workbooks.writing.segments import Part

COMPARE_WIDTHS = (12, 8, 11, 13, 11, 13, 9, 9, 10, 13, 75)
QQ_WIDTHS = (8, 10, 12, 16, 16, 12, 12)
QQ_CAUTION = "The chart suits claims with one deductible for all. Claims at their policy limit lie off the line."
_COMPARED = 24
_POINTS = 45


def write_comparison(part: Part, sheet: Sheet, choices: Choices, limit: Area, attachment: Area) -> None:
    """Fill the sheet that ranks the families."""
    sheet.title(
        part.titled("The families compared"),
        "The closest fit comes first. The distance is the average gap between the log of a claim and the log of its "
        "fitted quantile. The shares, the terms and the first layer are those of the Fit sheet.",
    )
    call = f"FIT_COMPARE({choices.claims},{choices.a.cell()},{choices.b.cell()},{choices.terms}"
    table = sheet.take(_COMPARED + 1)
    formula = f'IF({limit}="",{call}),{call},{limit},{attachment}))'
    sheet.spill(table, formula, styles.decimals(4) | styles.XLROBUST | styles.RULED)
    sheet.paint(table.columns(9), styles.AMOUNT)
    sheet.paint(table.columns(10), styles.NOTE | {"text_wrap": True})
    sheet.paint(table.rows(0), styles.HEADER | {"font_size": styles.BASE["font_size"]})
    sheet.paint(table.columns(0, 2), styles.LEFT)
    for column in (2, 4, 10):
        sheet.paint(table.columns(column), styles.INDENTED)
    sheet.amounts(table.columns(9))
    for row in range(1, table.height):
        sheet.heights[table.top + row] = 26


def write_qq(part: Part, sheet: Sheet, claims: Area, fit: Area) -> Chart:
    """Fill the sheet of the QQ chart's points, and return the chart."""
    sheet.title(
        part.titled("The points of the QQ chart"),
        f"{_POINTS} of the ordered claims above zero, from the smallest to the largest, closer together in the tails.",
    )
    ledger = Ledger(sheet, 1, left=2)
    n = ledger.row("Claims", f"COUNT({claims})", style=styles.WHOLE)
    not_positive = ledger.row("Not above zero", f"SUM(IF(ISNUMBER({claims}),1*({claims}<=0),0))", style=styles.WHOLE)
    sheet.gap()
    table = Table(sheet, _POINTS)
    point = table.constants("Point", range(_POINTS))
    spread = f"0.5+{n}*NORM.S.DIST(NORM.S.INV(0.5/{n})*(1-2*{point:cell}/{_POINTS - 1}),TRUE)"
    rank = table.column("Rank", f"MIN({n},MAX({not_positive}+1,INT({spread}+0.500001)))", styles.WHOLE)
    probability = table.column("Probability", f"({rank:cell}-0.5)/{n}", styles.decimals(5))
    observed = table.column("Claim", f"SMALL({claims},{rank:cell})", styles.AMOUNT)
    fitted = sheet.spill(
        table.reserve("Fitted quantile"), f"FIT_QUANTILE({fit},{probability})", styles.AMOUNT | styles.XLROBUST
    )
    # A chart skips #N/A, and would draw text at zero.
    logs = [
        table.column(heading, f"IF({column:cell}>0,LN({column:cell}),NA())", styles.FACTOR)
        for heading, column in (("Log of claim", observed), ("Log of fitted", fitted))
    ]
    sheet.amounts(observed.through(fitted))
    series = [
        Series("Claims", logs[1], logs[0], styles.NAVY, "points"),
        Series("A perfect fit", logs[1], logs[1], styles.TEAL, "line"),
    ]
    return Chart("QQ chart", "Log of the fitted quantile", "Log of the claim", series, "0.0", "0.0")
