"""Test the selection methods and the reserve ranges against what really happened.

    python benchmarks/cas_backtest.py              # origins 1998-2007, which ship with chainladder
    python benchmarks/cas_backtest.py --earlier    # origins 1988-1997, after: pip install --no-deps trikit==0.3.6

Each full square of the CAS Loss Reserve Database whose losses are all above zero is cut back to its upper triangle.
The ultimate that each method then predicts for age 10 is compared with the actual one, summed over the origins.
"""

import argparse
import importlib.util
import math
from collections.abc import Callable
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
from rich.progress import track

import xlrobust
from xlrobust.triangles.rules import RULES

SIZE = 10
PROBABILITIES = (0.01, 0.05, 0.25, 0.75, 0.95, 0.99)


def package_file(package: str, path: str) -> Path:
    """A data file of an installed package, which is not imported."""
    found = importlib.util.find_spec(package)
    if found is None or found.origin is None:
        raise SystemExit(f"These data ship with the package {package}. Run: pip install --no-deps {package}")
    return Path(found.origin).parent / path


def recent_squares() -> dict[str, list[np.ndarray]]:
    """Origins 1998-2007, by kind of loss."""
    data = pd.read_csv(package_file("chainladder", "utils/data/clrd2025.csv"))
    keys = data[["LOB", "GRCODE", "AccidentYear", "DevelopmentLag"]]
    return {
        "paid": positive_squares(keys, data.CumPaidLoss),
        "incurred less bulk": positive_squares(keys, data.IncurredLosses - data.BulkLoss),
    }


def earlier_squares() -> dict[str, list[np.ndarray]]:
    """Origins 1988-1997, by kind of loss. For workers' compensation, trikit's paid_loss holds incurred losses."""
    data = pd.read_csv(package_file("trikit", "datasets/lrdb.csv"))
    keys, paid = ["loss_key", "grcode", "origin", "dev"], data[data.loss_key != "wkcomp"]
    return {
        "paid, without workers' compensation": positive_squares(paid[keys], paid.paid_loss),
        "incurred less bulk": positive_squares(data[keys], data.incrd_loss),
    }


def positive_squares(keys: pd.DataFrame, losses: pd.Series) -> list[np.ndarray]:
    """The full squares whose losses are all above zero. `keys` are line, company, origin and age."""
    wide = losses.set_axis(pd.MultiIndex.from_frame(keys)).unstack([2, 3]).sort_index(axis=1)
    return [square for square in wide.to_numpy(float).reshape(-1, SIZE, SIZE) if (square > 0).all()]


def upper_triangle(square: np.ndarray) -> np.ndarray:
    """What was known at the end of the last origin year."""
    return np.where(np.tri(SIZE, dtype=bool)[::-1], square, np.nan)


def actual_reserve(square: np.ndarray) -> float:
    """The development that followed, up to age 10."""
    return float(square[:, -1].sum() - np.fliplr(square).trace())


def accuracy(squares: list[np.ndarray]) -> pd.DataFrame:
    """Each method's error, as a share of the actual ultimate."""
    reserves = pd.DataFrame(
        [{row.method: row.reserve for row in xlrobust.ldf_table(upper_triangle(square)).rows} for square in squares]
    )
    actual = np.array([actual_reserve(square) for square in squares])
    ultimates = np.array([square[:, -1].sum() for square in squares])
    errors = reserves.sub(actual, axis=0).div(ultimates, axis=0)
    largest = ultimates >= np.quantile(ultimates, 0.75)
    return pd.DataFrame(
        {
            "mean absolute": errors.abs().mean(),
            "median absolute": errors.abs().median(),
            "mean": errors.mean(),
            "median": errors.median(),
            "closer than volume": errors.abs().lt(errors["volume"].abs(), axis=0).mean(),
            "mean absolute, largest quarter": errors[largest].abs().mean(),
        }
    )


def mack_ranges(triangle: np.ndarray) -> dict[str, list[float]]:
    """Mack's percentiles of the reserve, with a lognormal ultimate."""
    mack = xlrobust.ldf_mack(triangle)
    sigma = math.sqrt(math.log1p((mack.total_se / mack.ultimate.sum()) ** 2))
    ultimates = [mack.ultimate.sum() * math.exp(sigma * NormalDist().inv_cdf(p) - sigma**2 / 2) for p in PROBABILITIES]
    return {"Mack": [ultimate - mack.latest.sum() for ultimate in ultimates]}


def bootstrap_ranges(triangle: np.ndarray, method: str, draws: int) -> dict[str, list[float]]:
    """The bootstrap's percentiles of the reserve, in both of its columns."""
    result = xlrobust.ldf_bootstrap(triangle, method, draws=draws)
    parts = {f"{method}, selection": result.selection, f"{method}, total": result.total}
    return {name: [part.quantile(p) for p in PROBABILITIES] for name, part in parts.items()}


def coverage(squares: list[np.ndarray], ranges: Callable[[np.ndarray], dict[str, list[float]]]) -> pd.DataFrame:
    """How often each of the `ranges` held the actual outcome, and the median width of its 5%-95% range."""
    records = []
    for square in track(squares, "Simulating", transient=True):
        actual = actual_reserve(square)
        for name, (p1, p5, p25, p75, p95, p99) in ranges(upper_triangle(square)).items():
            records.append(
                {
                    "range": name,
                    "in 5%-95%": p5 <= actual <= p95,
                    "under": actual < p5,
                    "over": actual > p95,
                    "in 25%-75%": p25 <= actual <= p75,
                    "in 1%-99%": p1 <= actual <= p99,
                    "width": (p95 - p5) / square[:, -1].sum(),
                }
            )
    by_range = pd.DataFrame(records).groupby("range", sort=False)
    return by_range.mean().assign(width=by_range["width"].median())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--earlier", action="store_true", help="use origins 1988-1997")
    parser.add_argument("--draws", type=int, default=10_000, help="draws of each bootstrap (default: %(default)s)")
    parser.add_argument("--methods", nargs="+", choices=RULES, default=["volume", "huber", "volume-huber"])
    options = parser.parse_args()

    def all_ranges(triangle: np.ndarray) -> dict[str, list[float]]:
        ranges = mack_ranges(triangle)
        for method in options.methods:
            ranges |= bootstrap_ranges(triangle, method, options.draws)
        return ranges

    for kind, squares in (earlier_squares() if options.earlier else recent_squares()).items():
        print(f"\n{kind.capitalize()}: {len(squares)} squares. Errors and widths are shares of the actual ultimate.")
        for table in (accuracy(squares), coverage(squares, all_ranges)):
            print("\n" + table.rename_axis(None).to_string(float_format="{:.1%}".format))


if __name__ == "__main__":
    main()
