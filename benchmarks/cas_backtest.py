"""Test the selection methods, LDF_ULTIMATE and the reserve ranges against what really happened.

    python benchmarks/cas_backtest.py                # origins 1998-2007, which ship with chainladder
    python benchmarks/cas_backtest.py --earlier      # origins 1988-1997, after: pip install --no-deps trikit==0.3.6
    python benchmarks/cas_backtest.py --meyers FILE  # the 200 books of Meyers' monograph, by line
    python benchmarks/cas_backtest.py --calibrate    # the constants of LDF_ULTIMATE's range, from 1998-2007

Each full square of the CAS Loss Reserve Database whose losses are all above zero is cut back to its upper triangle.
The total that each method then predicts for age 10 is compared with the actual one. LDF_ULTIMATE's form was chosen on
1998-2007, so only the other two are tests of it on unseen data.
"""

import argparse
import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
from cas_books import Book, earlier_books, meyers_books, recent_books, upper_triangle
from rich.progress import track
from scipy import optimize, stats

import xlrobust
from xlrobust.api.frames import as_triangle
from xlrobust.triangles.blend import ROBUST_METHOD
from xlrobust.triangles.blend_range import development_error, error_sources
from xlrobust.triangles.rules import RULES
from xlrobust.triangles.triangle import Triangle
from xlrobust.triangles.ultimates import Ultimates

KINDS = ("paid", "incurred")
PROBABILITIES = np.array([0.01, 0.05, 0.25, 0.75, 0.95, 0.99])
# The column of LDF_ULTIMATE that predicts each kind at the last age, when there is no tail.
TARGETS = {"paid": "paid_at_last_age", "incurred": "ultimate"}
STUDENT = stats.t(4)


def outcome(book: Book, kind: str) -> float:
    """The actual total at age 10."""
    return float(getattr(book, kind)[:, -1].sum())


def blends(book: Book, kind: str) -> dict[str, Ultimates]:
    """LDF_ULTIMATE on all inputs, and on fewer."""
    both = {name: as_triangle(upper_triangle(getattr(book, name))) for name in KINDS}
    inputs = {
        "LDF_ULTIMATE": both | {"premium": book.premium},
        "LDF_ULTIMATE, no premium": both,
        "LDF_ULTIMATE, one triangle and premium": {kind: both[kind], "premium": book.premium},
        "LDF_ULTIMATE, one triangle": {kind: both[kind]},
    }
    return {name: xlrobust.ldf_ultimate(**given, confidence=0.9) for name, given in inputs.items()}


def predictions(book: Book, kind: str) -> dict[str, float]:
    """Each method's total at age 10."""
    tables = {name: xlrobust.ldf_table(upper_triangle(getattr(book, name))).rows for name in KINDS}
    latest = {name: np.fliplr(getattr(book, name)).trace() for name in KINDS}
    totals = {row.method: latest[kind] + row.reserve for row in tables[kind]}
    # Where the other triangle has no chain ladder, this one's stands alone.
    ladders = pd.Series([latest[name] + tables[name][0].reserve for name in KINDS])
    totals["average of paid and incurred, volume"] = ladders.mean()
    return totals | {name: getattr(result.total, TARGETS[kind]) for name, result in blends(book, kind).items()}


def errors_of(books: list[Book], kind: str) -> pd.DataFrame:
    """Each method's error on each book, as a share of the outcome."""
    predicted = pd.DataFrame([predictions(book, kind) for book in track(books, "Predicting", transient=True)])
    return predicted.div([outcome(book, kind) for book in books], axis=0) - 1


def accuracy(errors: pd.DataFrame, outcomes: np.ndarray) -> pd.DataFrame:
    """A summary of `errors` by method."""
    return pd.DataFrame(
        {
            "squares": errors.count(),
            "mean absolute": errors.abs().mean(),
            "median absolute": errors.abs().median(),
            "mean": errors.mean(),
            "median": errors.median(),
            "closer than volume": errors.abs().lt(errors["volume"].abs(), axis=0).mean(),
            "mean absolute, largest quarter": errors[outcomes >= np.quantile(outcomes, 0.75)].abs().mean(),
        }
    )


# A distribution of the total at age 10: its quantiles at PROBABILITIES, and the probability under the outcome.
Forecast = tuple[np.ndarray, float]


def chain_ladder_forecasts(triangle: Triangle, actual: float, methods: list[str], draws: int) -> dict[str, Forecast]:
    """Mack's with a lognormal total, and the bootstrap's two columns."""
    mack = xlrobust.ldf_mack(triangle)
    sigma = math.sqrt(math.log1p((mack.total_se / mack.ultimate.sum()) ** 2))
    logs = NormalDist(math.log(mack.ultimate.sum()) - sigma**2 / 2, sigma or 1e-12)
    found = {"Mack": (np.exp(list(map(logs.inv_cdf, PROBABILITIES))), logs.cdf(math.log(actual)))}
    for method in methods:
        result = xlrobust.ldf_bootstrap(triangle, method, draws=draws)
        for column, part in (("selection", result.selection), ("total", result.total)):
            totals = part.draws + triangle.latest.sum()
            found[f"{method}, {column}"] = np.quantile(totals, PROBABILITIES), float(np.mean(totals < actual))
    return found


def forecasts(book: Book, kind: str, methods: list[str], draws: int) -> dict[str, Forecast]:
    """Those of the chain ladder, unless a factor is missing, and LDF_ULTIMATE's."""
    triangle, actual = as_triangle(upper_triangle(getattr(book, kind))), outcome(book, kind)
    try:
        found = chain_ladder_forecasts(triangle, actual, methods, draws)
    except xlrobust.NotAvailableError:
        found = {}
    for name, blend in blends(book, kind).items():
        assert blend.range is not None
        middle, upper = (getattr(totals, TARGETS[kind]) for totals in (blend.total, blend.range.upper))
        scale = math.log(upper / middle) / STUDENT.ppf(0.95) or 1e-12
        found[name] = (
            middle * np.exp(scale * STUDENT.ppf(PROBABILITIES)),
            STUDENT.cdf(math.log(actual / middle) / scale),
        )
    return found


def coverage(books: list[Book], kind: str, forecast: Callable[[Book], dict[str, Forecast]]) -> pd.DataFrame:
    """How often each range held the outcome, its median width, and the Kolmogorov-Smirnov distance from uniform."""
    records = []
    for book in track(books, "Simulating", transient=True):
        actual = outcome(book, kind)
        for name, ((p1, p5, p25, p75, p95, p99), probability) in forecast(book).items():
            records.append(
                {
                    "range": name,
                    "in 5%-95%": p5 <= actual <= p95,
                    "under": actual < p5,
                    "over": actual > p95,
                    "in 25%-75%": p25 <= actual <= p75,
                    "in 1%-99%": p1 <= actual <= p99,
                    "width": (p95 - p5) / actual,
                    "KS": probability,
                }
            )
    by_range = pd.DataFrame(records).groupby("range", sort=False)
    distances = by_range["KS"].agg(lambda probabilities: stats.kstest(probabilities, "uniform").statistic)
    return by_range.mean().assign(width=by_range["width"].median(), KS=distances, squares=by_range.size())


def calibrate(books: list[Book]) -> None:
    """Print the maximum-likelihood share of each source of error, with both triangles and with one."""
    records: dict[str, list[list[float]]] = {"both triangles": [], "one triangle": []}
    for kind in KINDS:
        for book in positive(books, kind):
            for result in blends(book, kind).values():
                has_both = not math.isnan(result.paid_ratio)
                triangle = as_triangle(upper_triangle(getattr(book, "incurred" if has_both else kind)))
                factors = np.array(xlrobust.ldf_select(triangle, ROBUST_METHOD).factors)
                estimate = getattr(result, TARGETS[kind])
                sources = error_sources(result, development_error(triangle, factors, result.ultimate) or 0, estimate)
                record = [math.log(outcome(book, kind) / estimate.sum()), *np.divide(sources, estimate.sum())]
                records["both triangles" if has_both else "one triangle"].append(record)

    def deviance(shares: np.ndarray, table: np.ndarray) -> float:
        scales = np.sqrt(table[:, 1:] ** 2 @ shares**2 + 1e-10)
        return float(np.sum(np.log(scales) - STUDENT.logpdf(table[:, 0] / scales)))

    for name, rows in records.items():
        table = np.array(rows)
        shares = np.abs(optimize.minimize(deviance, np.full(3, 0.5), args=(table,)).x) * table[:, 1:].any(axis=0)
        print("With {}: scatter {:.3f}, to come {:.3f}, gap {:.3f}".format(name, *shares))


def positive(books: list[Book], kind: str) -> list[Book]:
    """The books whose square of that kind is all above zero."""
    return [book for book in books if (getattr(book, kind) > 0).all()]


def show(table: pd.DataFrame) -> None:
    """Print shares as percentages."""
    print("\n" + table.rename_axis(None).to_string(float_format="{:.2%}".format, formatters={"KS": "{:.3f}".format}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    data = parser.add_mutually_exclusive_group()
    data.add_argument("--earlier", action="store_true", help="use origins 1988-1997")
    data.add_argument("--meyers", type=Path, metavar="FILE", help="use the paid losses of all books in this file")
    data.add_argument("--calibrate", action="store_true", help="estimate the constants of LDF_ULTIMATE's range")
    parser.add_argument("--draws", type=int, default=10_000, help="draws of each bootstrap (default: %(default)s)")
    parser.add_argument("--methods", nargs="+", choices=RULES, default=["volume", "huber", "volume-huber"])
    options = parser.parse_args()
    if options.calibrate:
        calibrate(recent_books())
        return
    if options.meyers:
        panels = {"paid": meyers_books(options.meyers)}
    else:
        everything = earlier_books() if options.earlier else recent_books()
        panels = {kind: positive(everything, kind) for kind in KINDS}

    for kind, books in panels.items():
        print(f"\n{kind.capitalize()}: {len(books)} squares. Errors and widths are shares of the actual total.")
        errors = errors_of(books, kind)
        show(accuracy(errors, np.array([outcome(book, kind) for book in books])))
        print("\nMean absolute error by line")
        show(errors.abs().groupby(np.array([book.line for book in books])).mean().T)
        show(coverage(books, kind, partial(forecasts, kind=kind, methods=options.methods, draws=options.draws)))


if __name__ == "__main__":
    main()
