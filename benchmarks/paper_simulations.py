"""Repeat the papers' simulation tables, and list each cell that lies beyond Monte Carlo error and rounding.

    python benchmarks/paper_simulations.py                      # every table, at the papers' sample counts
    python benchmarks/paper_simulations.py "MWM 4.5" --seed 2   # one table, on other samples

paper_simulations.csv holds the printed figures, with a column for each sample size. Their sources:

    MTM          Brazauskas, Jones and Zitikis (2009), "Robust fitting of claim severity distributions and the method
                 of trimmed moments", Tables 5.1 and 5.2
    MWM          Zhao, Brazauskas and Ghorai (2018), "Robust and efficient fitting of severity models and the method
                 of winsorized moments", Tables 4.1 to 4.5
    Kumaraswamy  Poudyal, Aryal and Pokhrel (2024), Tables 5 to 7

They were taken from machine-read copies of the papers, so a digit may have been misread.
Columns that were not simulated are left out: the limits for infinite n, and the quotients of two other columns.
"""

import argparse
import csv
import math
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from rich.console import Console
from rich.progress import track

from xlrobust import Fit, SimulatedFigure, Simulation, severity_model, simulate
from xlrobust.cli.tables import print_notes, print_table
from xlrobust.display import figure

STANDARD_ERRORS = 3


class Setting(NamedTuple):
    """The model that a table draws from, and how many samples it draws."""

    model: Fit
    samples: int


MWM_LOGNORMAL = Setting(severity_model("lognormal", mu=5, sigma=1), 100_000)
MWM_LOGLOGISTIC = Setting(severity_model("loglogistic", mu=5, sigma=1), 100_000)
SETTINGS = {
    "MTM 5.1": Setting(severity_model("pareto1", alpha=0.5, x0=1), 100_000),
    "MTM 5.2": Setting(severity_model("lognormal", mu=5, sigma=3, x0=1), 100_000),
    "MWM 4.1": MWM_LOGNORMAL,
    "MWM 4.2": MWM_LOGNORMAL,
    "MWM 4.3": MWM_LOGLOGISTIC,
    "MWM 4.4": MWM_LOGLOGISTIC,
    "MWM 4.5": MWM_LOGNORMAL,
    "Kumaraswamy 5": Setting(severity_model("pareto1", alpha=0.75, x0=1), 10_000),
    "Kumaraswamy 6": Setting(severity_model("lognormal", mu=5, sigma=3), 10_000),
    "Kumaraswamy 7": Setting(severity_model("frechet", shape=2, scale=2), 10_000),
}


class Cell(NamedTuple):
    """A printed figure. The statistic "mean" is the mean estimate over the true value."""

    table: str
    estimator: str
    quantity: str
    statistic: str
    n: int
    printed: Decimal


class Comparison(NamedTuple):
    """Our figure for a cell, and how many standard errors of the difference it lies beyond the cell's rounding."""

    cell: Cell
    ours: SimulatedFigure
    distance: float


def printed_cells() -> list[Cell]:
    """Every simulated figure of the tables."""
    with Path(__file__).with_suffix(".csv").open(newline="") as file:
        (_, _, _, _, *sizes), *rows = csv.reader(file)
    return [
        Cell(*row[:4], int(n), Decimal(text)) for row in rows for n, text in zip(sizes, row[4:], strict=True) if text
    ]


def by_study(cells: Iterable[Cell]) -> list[list[Cell]]:
    """The cells in groups that the same samples serve."""
    groups: dict[tuple[Setting, int], list[Cell]] = {}
    for cell in cells:
        groups.setdefault((SETTINGS[cell.table], cell.n), []).append(cell)
    return list(groups.values())


def compare(cells: Sequence[Cell], seed: int, samples: int | None = None) -> list[Comparison]:
    """Simulate one group of cells as the papers do: with the nominal shares, and the unscaled weights."""
    model, their_samples = SETTINGS[cells[0].table]
    study = simulate(
        model,
        cells[0].n,
        dict.fromkeys(cell.estimator for cell in cells),
        samples=samples or their_samples,
        seed=seed,
        p=[0.95, 0.99],
        nominal=True,
        raw_weights=True,
    )
    comparisons = []
    for cell in cells:
        ours = our_figure(study, cell)
        rounding = 0.5 * 10.0 ** int(cell.printed.as_tuple().exponent)
        # The paper's figure has a Monte Carlo error too, which is ours at its number of samples.
        se = ours.se * math.sqrt(1 + study.samples / their_samples)
        comparisons.append(Comparison(cell, ours, max(abs(ours.value - float(cell.printed)) - rounding, 0) / se))
    return comparisons


def our_figure(study: Simulation, cell: Cell) -> SimulatedFigure:
    """The statistic that the cell prints."""
    estimator = study[cell.estimator]
    if cell.statistic == "efficiency":
        return estimator.efficiency
    quantity = estimator[cell.quantity]
    if cell.statistic == "mean":
        return SimulatedFigure(1 + quantity.bias.value / quantity.true, quantity.bias.se / quantity.true)
    return getattr(quantity, cell.statistic)


def main() -> None:
    """Print how many cells of each table agree, and then those that do not."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tables", metavar="TABLE", nargs="*", help=f"any of: {', '.join(SETTINGS)} (default all)")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    tables = options.tables or list(SETTINGS)
    if unknown := set(tables) - set(SETTINGS):
        parser.error(f"no table {', '.join(sorted(unknown))}; choose from: {', '.join(SETTINGS)}")

    groups = by_study(cell for cell in printed_cells() if cell.table in tables)
    shown = track(groups, "Simulating", console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty())
    comparisons = [comparison for cells in shown for comparison in compare(cells, options.seed)]
    apart = sorted((each for each in comparisons if each.distance > STANDARD_ERRORS), key=lambda each: each.cell)

    def counts(among: Sequence[str]) -> list[str]:
        return [str(sum(each.cell.table in among for each in group)) for group in (comparisons, apart)]

    print_table(
        f"Cells more than {STANDARD_ERRORS} standard errors beyond their rounding",
        ["table", "cells", "beyond"],
        [*([table, *counts([table])] for table in tables), ["all", *counts(tables)]],
    )
    print_table(
        "Those cells",
        ["table", "estimator", "figure", "n", "printed", "ours", "our se", "standard errors beyond"],
        (
            [
                cell.table,
                cell.estimator,
                f"{cell.statistic} {cell.quantity}",
                str(cell.n),
                f"{cell.printed:,f}",
                figure(ours.value, 4),
                figure(ours.se, 2),
                f"{distance:.1f}",
            ]
            for cell, ours, distance in apart
        ),
        labels=3,
    )
    print_notes(["docs/papers.md explains the differences."])


if __name__ == "__main__":
    main()
