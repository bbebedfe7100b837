"""Huber's estimate of each column of factors: the search that finds it, and the k that a selection implies.

A reader checks an estimate by `huber_proof`, which needs no search.
"""

from typing import NamedTuple

from xlrobust.averages.huber import NORMAL_MAD
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.layout import Ledger

OUTSIDE_RANGE = '"outside range"'
SEARCH_EXPLAINED = (
    "These rows only find the number that the proof confirms, so a reader can skip them. Each starts from the median."
)
_ITERATIONS = 6
_HALVINGS = 36
_ROUNDING = "1E-12"


class Centre(NamedTuple):
    """Columns of factors, in which text marks a gap; and rows with the median and the MADN of each.

    With `volumes`, the starting losses of the factors, the MADN is that of the gaps times the root of their volumes.
    """

    factors: Area
    median: Area
    madn: Area
    volumes: Area | None = None


def write_centre(ledger: Ledger, factors: Area) -> Centre:
    """Write the median and the MADN of each column."""
    f = f"{factors:column}"
    median = ledger.row("Median", f"MEDIAN({f})")
    deviation = ledger.row("Median gap from it", f"MEDIAN(IF(ISNUMBER({f}),ABS({f}-{median:column})))")
    return Centre(factors, median, ledger.row(f"MADN: that / {NORMAL_MAD}", f"{deviation:column}/{NORMAL_MAD}"))


def write_weighted_centre(ledger: Ledger, centre: Centre, volumes: Area) -> Centre:
    """Write the MADN that the volume-weighted estimate uses."""
    f = f"{centre.factors:column}"
    gaps = f"IF(ISNUMBER({f}),SQRT({volumes:column})*ABS({f}-{centre.median:column}))"
    return centre._replace(madn=ledger.row("Weighted MADN", f"MEDIAN({gaps})/{NORMAL_MAD}"), volumes=volumes)


def _pulled_in(gap: str, reach: str) -> str:
    return f"IF(ABS({gap})<={reach},{gap},SIGN({gap})*{reach})"


def write_search(ledger: Ledger, centre: Centre, k: Area) -> Area:
    """Write the search for each column's estimate, and return the row of its result."""
    reach = f"{ledger.row('Reach: k·MADN', f'{k}*{centre.madn:column}'):column}"
    if centre.volumes is None:
        return _write_newton_steps(ledger, centre, reach)
    return _write_halvings(ledger, centre, centre.volumes, reach)


def _write_newton_steps(ledger: Ledger, centre: Centre, reach: str) -> Area:
    f = f"{centre.factors:column}"
    start = ledger.row("Start", f"{centre.median:column}")
    gap = f"{f}-{start:cell}"
    move = f"SUM(IF(ISNUMBER({f}),{_pulled_in(gap, reach)}))/MAX(1,SUM(IF(ISNUMBER({f}),1*(ABS({gap})<={reach}))))"
    rows = ledger.reserve([f"Step {number + 1}" for number in range(_ITERATIONS)])
    return ledger.fill(rows, f"{start:cell}+{move}").rows(_ITERATIONS - 1)


def _write_halvings(ledger: Ledger, centre: Centre, volumes: Area, reach: str) -> Area:
    """Newton's steps can cycle under weights, so this halves an interval instead."""
    f, weight, median = f"{centre.factors:column}", f"SQRT({volumes:column})", f"{centre.median:column}"

    def balance(estimate: str) -> str:
        return f"SUM(IF(ISNUMBER({f}),{weight}*{_pulled_in(f'{weight}*({f}-{estimate})', reach)}))"

    tiny = f"{_ROUNDING}*SUM(IF(ISNUMBER({f}),{volumes:column}*ABS({f})))"
    noise = f"{ledger.row('A sum that counts as 0', tiny, style=styles.SCIENTIFIC):column}"
    at_median = f"{ledger.row('The sum at the median', balance(median), style=styles.SCIENTIFIC):column}"
    direction = f"IF(ABS({at_median})<={noise},0,SIGN({at_median}))"
    span = f"{ledger.row('Span to search', f'{direction}*(MAX({f})-MIN({f}))'):column}"
    start = ledger.row("Start", median)
    rows = ledger.reserve([f"Step {number + 1}" for number in range(_HALVINGS)])
    step = f"{span}/2^(ROW()-ROW({start.cell()}))"
    onward = f"SIGN({span})*{balance(f'{start:cell}')}>{noise}"
    return ledger.fill(rows, f"{start:cell}+IF({onward},1,-1)*{step}").rows(_HALVINGS - 1)


def write_implied_k(ledger: Ledger, centre: Centre, selected: Area) -> Area:
    """Write the smallest k at which each column's estimate is `selected`, or else OUTSIDE_RANGE."""
    sheet, height = ledger.sheet, centre.factors.height
    f, chosen = f"{centre.factors:column}", f"{selected:column}"
    gap = f"{f}-{chosen}"
    sheet.section("Each factor's gap from the selection, in order of size")
    reaches = ledger.reserve(range(1, height + 1))
    rank = f"{reaches.columns(-ledger.left):row}"
    ledger.fill(reaches, f'IF({rank}>COUNT({f}),"",SMALL(IF(ISNUMBER({f}),ABS({gap})),{rank}))')
    sheet.section(
        "The sum of the gaps, each cut to that size",
        "The selection is Huber's estimate where this sum is zero. Between two rows the sum is a straight line.",
    )
    balance = f"ROUND(SUM(IF(ISNUMBER({f}),{_pulled_in(gap, f'{reaches:cell}')})),12)"
    sums = ledger.fill(ledger.reserve(range(1, height + 1)), f'IF(ISNUMBER({reaches:cell}),{balance},"")')
    sheet.gap()
    before, after = f"{sums.rows(0, height - 1):column}", f"{sums.rows(1, height - 1):column}"
    crosses = f"IF(ISNUMBER({after}),({before}<>0)*({before}*{after}<=0),0)"
    row = ledger.row("Last row before a zero", f'IFNA(MATCH(1,{crosses},0),"none")', style=styles.WHOLE)
    r0, r1, s0, s1 = (f"INDEX({area:column},{row:column}{on})" for area in (reaches, sums) for on in ("", "+1"))
    reach = ledger.row("Reach at the zero", f'IF(ISNUMBER({row:column}),{r0}+({r1}-{r0})*{s0}/({s0}-{s1}),"none")')
    found = (
        f"IF(AND(ISNUMBER({reach:column}),{centre.madn:column}>0),{reach:column}/{centre.madn:column},{OUTSIDE_RANGE})"
    )
    return ledger.row("k: that reach / MADN", f"IF(ABS({chosen}-{centre.median:column})<{_ROUNDING},0,{found})")
