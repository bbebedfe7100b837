"""A small part of benchmarks/paper_simulations.py, and independent checks of cells where the papers differ."""

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks.paper_simulations import SETTINGS, STANDARD_ERRORS, by_study, compare, printed_cells
from tests.simulation.support import assert_near

# At n = 100, the cells that a run of this size can tell from ours.
MISPRINTED = {
    ("MTM 5.2", "mtm:0.05:0.05", "sigma"),
    ("MWM 4.1", "mtm:0.05:0.05", "sigma"),
    ("MWM 4.1", "mtm:0.1:0.7", "mu"),
    ("MWM 4.1", "mwm:0.1:0.7", "mu"),
    ("MWM 4.3", "mwm:0.1:0.7", "mu"),
    ("Kumaraswamy 7", "kuma:0.8:2", "scale"),
}


def ours(table, estimator, quantity, n, samples=20_000):
    cells = [cell for cell in printed_cells() if (*cell[:3], cell.n) == (table, estimator, quantity, n)]
    (comparison,) = compare(cells, seed=1, samples=samples)
    return comparison.ours


def test_the_tables_at_n_100():
    # Table 4.5's value at risk from the two middle claims has so wild a tail that no small run can measure it.
    cells = [
        cell for cell in printed_cells() if cell.n == 100 and not (cell.table == "MWM 4.5" and ".49" in cell.estimator)
    ]
    comparisons = [each for group in by_study(cells) for each in compare(group, seed=1, samples=10_000)]
    assert {each.cell.table for each in comparisons} == set(SETTINGS)
    assert {each.cell[:3] for each in comparisons if each.distance > STANDARD_ERRORS} == MISPRINTED


def pareto_moments(weight, n):
    """The first two moments of the estimate over alpha, from the Laplace transform of a weighted ordered sample."""
    constant = integrate.quad(lambda u: -np.log1p(-u) * weight(u), 0, 1, points=[0.05, 0.95])[0]
    weights = weight(np.arange(1, n + 1) / (n + 1)) / n
    spacings = np.cumsum(weights[::-1]) / np.arange(1, n + 1) / constant
    return [integrate.quad(lambda t, k: t**k / np.prod(1 + spacings * t), 0, 50, args=(k,))[0] for k in (0, 1)]


def test_exact_pareto_cells():
    mean, square = pareto_moments(lambda u: 1.0 * ((u > 0.05) & (u < 0.95)), 100)
    assert_near(ours("MTM 5.1", "mtm:0.05:0.05", "", 100, 100_000), 1 / 100 / (square - 2 * mean + 1))
    for a, b in (0.8, 0.8), (0.8, 2):
        mean, _ = pareto_moments(lambda u, a=a, b=b: a * b * u ** (a - 1) * (1 - u**a) ** (b - 1), 250)
        assert_near(ours("Kumaraswamy 5", f"kuma:{a}:{b}", "alpha", 250, 10_000), mean)


@pytest.mark.parametrize(
    ("table", "method", "standard"),
    [("MWM 4.1", "mtm", stats.norm), ("MWM 4.1", "mwm", stats.norm), ("MWM 4.3", "mwm", stats.logistic)],
)
def test_lopsided_cuts_against_the_papers_formulas(table, method, standard):
    z = np.sort(standard.rvs(size=(50_000, 100), random_state=7))
    quantiles = standard.ppf(np.linspace(0.1, 0.3, 2001))
    kept = z[:, 10:30]
    if method == "mwm":
        kept = np.clip(z, z[:, 10:11], z[:, 29:30])
        quantiles = standard.ppf(np.clip((np.arange(10_000) + 0.5) / 10_000, 0.1, 0.3))
    errors = kept.mean(axis=1) - quantiles.mean() * kept.std(axis=1) / quantiles.std()
    assert_near(ours(table, f"{method}:0.1:0.7", "mu", 100, 10_000), 1 + errors.mean() / 5)
