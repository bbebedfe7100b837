"""What the log-logistic has no closed form for: its integrals, and its maximum likelihood estimate."""

from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Table

WIDTHS = (10, 16, 16, 16, 16, 16)
PURPOSE = "The iterations and the integration points that the log-logistic needs."
_ITERATIONS = 40
_POINTS_EACH_SIDE = 36
_POINTS_PER_UNIT = 12


class Numerics(NamedTuple):
    """The log-logistic MLE; and points u in (0, 1), with 1 - u, and weights that integrate over them."""

    mu: Area
    sigma: Area
    point: Area
    complement: Area
    weight: Area


def write_numerics(sheet: Sheet, logs: Area, only_if: str = "") -> Numerics:
    """Add to `sheet`. The iterations show nothing unless `only_if` holds."""
    sheet.section(
        "The log-logistic's maximum likelihood, by Fisher scoring",
        "Step 0 matches the mean and the standard deviation of the logs. Then, with z = (log - mu) / sigma, mu moves "
        "by 3 sigma times the average of TANH(z / 2), and sigma by 9 / (3 + pi²) times its own size times the "
        "average of z TANH(z / 2) - 1. These two scores are zero at the maximum.",
        *(["The steps show only for the log-logistic by mle."] if only_if else []),
    )
    mu, sigma = iterate(sheet, logs, only_if)
    sheet.section(
        "Points for numerical integration",
        "The integral of a function from 0 to 1 is the sum of its values at the points u, times the weights. This is "
        "the tanh-sinh rule, whose points crowd towards both ends, where a quantile function is steep.",
        new_page=True,
    )
    steps = range(-_POINTS_EACH_SIDE, _POINTS_EACH_SIDE + 1)
    table = Table(sheet, len(steps))
    step = table.constants("Point", steps)
    t = table.column("t", f"{step:cell}/{_POINTS_PER_UNIT}", styles.STEP)
    point = table.column("u", f"1/(1+EXP(-PI()*SINH({t:cell})))", styles.SCIENTIFIC)
    complement = table.column("1 - u", f"1/(1+EXP(PI()*SINH({t:cell})))", styles.SCIENTIFIC)
    weight = f"PI()*COSH({t:cell})*{point:cell}*{complement:cell}/{_POINTS_PER_UNIT}"
    return Numerics(mu, sigma, point, complement, table.column("Weight", weight, styles.SCIENTIFIC))


def iterate(sheet: Sheet, logs: Area, only_if: str = "") -> tuple[Area, Area]:
    """Write the steps of Fisher scoring, and return the cells of the last mu and sigma."""
    table = Table(sheet, _ITERATIONS + 1)
    table.constants("Step", range(_ITERATIONS + 1))
    table.only_if = only_if
    precise = styles.decimals(10)
    mu, sigma = table.reserve("mu"), table.reserve("sigma")
    z = f"(({logs}-{mu:cell})/{sigma:cell})"
    table.fill(mu.cell(), f"AVERAGE({logs})", precise)
    table.fill(sigma.cell(), f"STDEV.P({logs})*SQRT(3)/PI()", precise)
    mu_score = table.column("Score for mu", f"AVERAGE(IF(ISNUMBER({logs}),TANH({z}/2)))", precise)
    sigma_score = table.column("Score for sigma", f"AVERAGE(IF(ISNUMBER({logs}),{z}*TANH({z}/2)))-1", precise)
    table.fill(mu.rows(1, _ITERATIONS), f"{mu:cell}+3*{sigma:cell}*{mu_score:cell}", precise)
    table.fill(sigma.rows(1, _ITERATIONS), f"{sigma:cell}*(1+9/(3+PI()^2)*{sigma_score:cell})", precise)
    return mu.cell(_ITERATIONS), sigma.cell(_ITERATIONS)
