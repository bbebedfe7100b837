"""How well fits to truncated and censored claims recover the truth, and what wild claims do to their premiums.

Run: python benchmarks/deductibles_and_limits.py
"""

import argparse
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import xlrobust
from xlrobust.cli.tables import print_table

# The claims are drawn, and the true premiums integrated, by scipy, apart from the code that is measured.
MODELS = {
    "lognormal": ({"mu": 9.0, "sigma": 1.5}, stats.lognorm(1.5, 0, np.exp(9))),
    "loglogistic": ({"mu": 9.0, "sigma": 0.7}, stats.fisk(1 / 0.7, 0, np.exp(9))),
    "weibull": ({"shape": 0.7, "scale": 15_000.0}, stats.weibull_min(0.7, 0, 15_000)),
    "gamma": ({"shape": 1.5, "scale": 10_000.0}, stats.gamma(1.5, 0, 10_000)),
    "lomax": ({"shape": 2.0, "scale": 20_000.0}, stats.lomax(2, 0, 20_000)),
    "pareto1": ({"alpha": 1.5}, stats.pareto(1.5, 0, 5_000)),
}
METHODS: dict[str, Callable[..., xlrobust.Fit]] = {
    "mle": xlrobust.mle_fit,
    "mtm": xlrobust.mtm_fit,
    "mwm": xlrobust.mwm_fit,
}
# Deductibles and limits, as probabilities of the ground-up loss. Each claim draws one of each.
TERMS = {"single": ([0.2], [0.98]), "mixed": ([0.1, 0.2, 0.4], [0.95, 0.98, 0.995])}
# Each layer's ends, as the shares of the reported claims that reach them.
WORKING, REMOTE = (0.2, 0.05), (0.001, 0.0002)
CLAIMS, WILD_SHARE, WILD_FACTOR = 1000, 0.02, 100


class Book(NamedTuple):
    """Reported losses, before their limits, with the terms of each."""

    losses: np.ndarray
    deductibles: np.ndarray
    limits: np.ndarray


def books(model: Any, terms: str, samples: int, seed: int) -> Iterator[Book]:
    random = np.random.default_rng(seed)
    for _ in range(samples):
        under, capped = (random.choice(levels, CLAIMS) for levels in TERMS[terms])
        losses = model.ppf(under + (1 - under) * random.random(CLAIMS))
        yield Book(losses, model.ppf(under), model.ppf(capped))


def true_layers(model: Any, terms: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The limits, attachments and true premiums of the two layers, for a claim above the lowest deductible."""
    from scipy.integrate import quad

    reported = 1 - min(TERMS[terms][0])
    bottoms, tops = model.isf(reported * np.array([WORKING, REMOTE])).T
    premiums = [quad(model.sf, bottom, top)[0] / reported for bottom, top in zip(bottoms, tops, strict=True)]
    return tops - bottoms, bottoms, np.array(premiums)


def coverage_rows(family: str, terms: str, samples: int, seed: int) -> Iterator[list[str]]:
    params, model = MODELS[family]
    limits, attachments, truth = true_layers(model, terms)
    results: dict[str, list[list[float]]] = {method: [] for method in METHODS}
    for book in books(model, terms, samples, seed):
        for method, fitter in METHODS.items():
            try:
                fit = fitter(book.losses, family, truncation=book.deductibles, censoring=book.limits)
            except xlrobust.CalculationError:
                continue
            _, lower, upper = xlrobust.layer_premium(fit, limits, attachments, 0.95)
            results[method].append([*((lower <= truth) & (truth <= upper)), truth[1] > upper[1], *fit.params.values()])
    for method, rows in results.items():
        working, remote, too_low = np.sum(rows, axis=0)[:3] / samples  # a sample with no fit counts as a miss
        errors = np.median(rows, axis=0)[3:] / list(params.values()) - 1
        shares = f"{working:.1%}", f"{remote:.1%}", f"{too_low:.1%}"
        yield [family, terms, method, f"{np.abs(errors).max():.1%}", *shares, str(samples - len(rows))]


def contamination_row(family: str, terms: str, capped: bool, samples: int, seed: int) -> list[str]:
    _, model = MODELS[family]
    (limit, _), (attachment, _), _ = true_layers(model, terms)
    moves: dict[str, list[float]] = {method: [] for method in METHODS}
    for book in books(model, terms, samples, seed):
        wild = book.losses * np.where(np.arange(CLAIMS) < CLAIMS * WILD_SHARE, WILD_FACTOR, 1)
        points = {"truncation": book.deductibles, "censoring": book.limits if capped else None}
        for method, fitter in METHODS.items():
            try:
                clean, spoiled = (
                    xlrobust.layer_premium(fitter(losses, family, **points), limit, attachment)
                    for losses in (book.losses, wild)
                )
                moves[method].append(abs(spoiled / clean - 1))
            except xlrobust.CalculationError:
                moves[method].append(np.inf)
    medians = (float(np.median(move)) for move in moves.values())
    return [family, terms, "yes" if capped else "no", *(f"{m:.1%}" if m < np.inf else "no fit" for m in medians)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=2000, help="for coverage; a tenth as many with wild claims")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    cases = [(family, terms) for family in MODELS for terms in TERMS]
    print_table(
        f"Median move of the working layer's premium when {WILD_SHARE:.0%} of claims are multiplied by {WILD_FACTOR}",
        ["family", "terms", "limits", *METHODS],
        (
            contamination_row(*case, capped, max(options.samples // 10, 1), options.seed)
            for capped in (False, True)
            for case in cases
        ),
        labels=3,
    )
    print_table(
        f"Coverage of 95% intervals, over {options.samples:,} samples of {CLAIMS:,} claims",
        ["family", "terms", "method", "parameters off by", "working", "remote", "remote too low", "not fitted"],
        (row for case in cases for row in coverage_rows(*case, options.samples, options.seed)),
        labels=3,
    )


if __name__ == "__main__":
    main()
