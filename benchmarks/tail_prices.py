"""How near the price of a layer, from a sample of real claims, comes to its cost over all the claims.

Run: python benchmarks/tail_prices.py [FOLDER]

It fails if TAIL_FIT misses a goal. The default rules of TAIL_FIT were chosen on the sets in CHOSEN_ON and on simulated
lognormal, Pareto and Weibull claims, from a start that had been tried on all seven. The other sets only check them.
"""

import argparse
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

import xlrobust
from xlrobust.cli.tables import print_table
from xlrobust.inputs import Floats

# Each set's column of claims, and the amount from which they were reported.
CHOSEN_ON = {
    "danish_fire_2167": ("loss_mdkk", 1),
    "french_motor_liability": ("loss", None),
    "soa_medical_1991": ("loss_usd", 25_000),
    "us_auto": ("loss", None),
}
CHECKED_ON = {
    "australian_bodily_injury": ("loss", None),
    "french_commercial_fire": ("loss", None),
    "norwegian_fire": ("loss_knok", 500),
}
SIZES = 100, 500
# Each layer's ends, as percentiles of all the claims.
LAYERS = {"low": (50, 90), "middle": (95, 99), "high": (99, 99.8)}
MIDDLE, HIGH = 1, 2
WILD_FACTOR = 1000
_POPULATION = (np.arange(200_000) + 0.5) / 200_000

Method = Callable[[Floats, float | None], xlrobust.Fit | Floats]
METHODS: dict[str, Method] = {
    "TAIL_FIT": lambda claims, _: xlrobust.tail_fit(claims),
    "burning cost": lambda claims, _: claims,
    "lognormal, MTM": lambda claims, _: xlrobust.mtm_fit(claims),
    "lognormal, MLE": lambda claims, _: xlrobust.mle_fit(claims),
}


def closest_family(claims: Floats, truncation: float | None) -> xlrobust.Fit | Floats:
    """What a careful user of one family would take: the first row of FIT_COMPARE, told of any truncation."""
    return xlrobust.fit_compare(claims, truncation=truncation)[0].fit or claims


class Score(NamedTuple):
    """A figure for each layer, as shares of its cost. `move` is what one wild claim does to the price."""

    price: Floats
    error: Floats
    coverage: Floats
    move: Floats

    @classmethod
    def mean(cls, scores: Iterable["Score"]) -> "Score":
        return cls(*np.mean(list(scores), axis=0))


class Layers:
    """The layers of a set of claims, and what each costs over all of them."""

    def __init__(self, claims: Floats) -> None:
        self._bottoms, tops = np.percentile(claims, list(LAYERS.values())).T
        self._limits = tops - self._bottoms
        self._costs = np.clip(claims[:, None] - self._bottoms, 0, self._limits).mean(axis=0)

    def score(self, fitter: Callable[[Floats], xlrobust.Fit | Floats], sample: Floats) -> Score:
        """One sample's figures. Its first claim is the one that runs wild."""
        limits, bottoms, costs = self._limits, self._bottoms, self._costs
        price, lower, upper = xlrobust.layer_premium(fitter(sample), limits, bottoms, 0.95)
        spoiled = xlrobust.layer_premium(fitter(np.append(WILD_FACTOR * sample[0], sample[1:])), limits, bottoms)
        holds = (lower <= costs) & (costs <= upper)
        return Score(price / costs, abs(price / costs - 1), holds, abs(spoiled - price) / costs)


def score(method: Method, claims: Floats, truncation: float | None, size: int, samples: int, seed: int) -> Score:
    """Samples are drawn with replacement, and are the same for every method."""
    layers, random = Layers(claims), np.random.default_rng(seed)
    drawn = (random.choice(claims, size) for _ in range(samples))
    return Score.mean(layers.score(lambda sample: method(sample, truncation), sample) for sample in drawn)


def row(own: Score) -> list[str]:
    figures = zip(own.price, own.error, own.coverage, strict=True)
    return [f"{price:.2f} / {error:.0%} / {coverage:.0%}" for price, error, coverage in figures] + [
        f"{own.move[HIGH]:.0%}"
    ]


def print_scores(title: str, labels: list[str], scores: Mapping[Any, Score]) -> None:
    title = f"{title}: mean price over cost / mean absolute error / share of 95% intervals that hold the cost"
    rows = ([*names, *row(own)] for names, own in scores.items())
    print_table(title, [*labels, *LAYERS, "high layer's move"], rows, labels=len(labels))


def goals(size: int, ours: Score, burning: Score) -> Iterator[tuple[str, float, float, float]]:
    """Each measure, with the least and the most that it may be."""
    for layer, name in ((MIDDLE, "middle"), (HIGH, "high")):
        if size == max(SIZES):
            yield f"mean price over cost, {name}", ours.price[layer], 0.9, 1.1
        most = 0.8 if layer == HIGH else 1.0
        yield f"error over the burning cost's, {name}", ours.error[layer] / burning.error[layer], 0.0, most
        yield f"interval holds the cost, {name}", ours.coverage[layer], 0.9, 1.0
    yield "move over the burning cost's, high", ours.move[HIGH] / burning.move[HIGH], 0.0, 0.6


def invariants(danish: Floats) -> Iterator[tuple[str, float, float, float]]:
    """What must hold exactly, on the Danish fire claims."""
    fit, wild = xlrobust.tail_fit(danish), np.where(danish == danish.max(), WILD_FACTOR * danish, danish)
    yield "the largest claim times 1,000 changes the fit", float(xlrobust.tail_fit(wild) != fit), 0, 0
    in_thousands = xlrobust.layer_premium(xlrobust.tail_fit(1000 * danish), 20_000, 10_000) / 1000
    yield (
        "price in another unit, over the price",
        in_thousands / xlrobust.layer_premium(fit, 20, 10),
        1 - 1e-9,
        1 + 1e-9,
    )
    plain = xlrobust.tail_fit(danish, threshold=10, b=0, shape_sd="off").params
    yield "shape over 10, no prior, nothing cut", plain["shape"], 0.4965, 0.4975
    yield "its scale", plain["scale"], 6.9745, 6.9755


def mixed_terms(size: int, samples: int, seed: int) -> Score:
    """TAIL_FIT on lognormal claims that each have one of three deductibles and one of three limits."""
    model, random = stats.lognorm(1.5), np.random.default_rng(seed)
    layers, scores = Layers(model.ppf(0.1 + 0.9 * _POPULATION)), []
    for _ in range(samples):
        under, capped = random.choice([0.1, 0.3, 0.6], size), random.choice([0.97, 0.995, 0.9999], size)
        fitter = partial(xlrobust.tail_fit, truncation=model.ppf(under), censoring=model.ppf(capped))
        scores.append(layers.score(fitter, model.ppf(under + (1 - under) * random.random(size))))
    return Score.mean(scores)


def print_simulated(samples: int, seed: int) -> None:
    """Where one family is right, and where the prior is wrong."""
    cases = [
        ("lognormal, sigma 1.5", stats.lognorm(1.5), METHODS),
        ("gamma, shape 2", stats.gamma(2), list(METHODS)[:2]),
        ("Pareto, alpha 1", stats.pareto(1), list(METHODS)[:2]),
    ]
    scores = {
        (name, str(size), method): score(METHODS[method], model.ppf(_POPULATION), None, size, samples, seed)
        for name, model, methods in cases
        for size in SIZES
        for method in methods
    }
    for size in SIZES:
        scores["lognormal, mixed deductibles and limits", str(size), "TAIL_FIT"] = mixed_terms(size, samples, seed)
    print_scores("Simulated claims", ["claims", "size", "method"], scores)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).resolve().parents[2] / "shared" / "data")
    parser.add_argument(
        "--samples", type=int, default=1000, help="of each size from each set; FIT_COMPARE gets a tenth"
    )
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    sets = {
        name: (pd.read_csv(options.folder / f"{name}.csv")[column].to_numpy(float), truncation)
        for name, (column, truncation) in (CHOSEN_ON | CHECKED_ON).items()
    }
    methods = {**METHODS, "first row of FIT_COMPARE": closest_family}
    scores = {
        (size, method, name): score(fitter, *data, size, max(options.samples // share, 1), options.seed + place)
        for size in SIZES
        for method, fitter in methods.items()
        for share in [10 if fitter is closest_family else 1]
        for place, (name, data) in enumerate(sets.items())
    }

    def pooled(size: int, method: str, names: Iterable[str] = sets) -> Score:
        return Score.mean(scores[size, method, name] for name in names)

    by_set = {(name, method): scores[max(SIZES), method, name] for name in sets for method in list(METHODS)[:3]}
    print_scores(f"Each set, {max(SIZES)} claims", ["set", "method"], by_set)
    by_method = {(str(size), method): pooled(size, method) for size in SIZES for method in methods}
    print_scores("The seven sets", ["size", "method"], by_method)
    groups = {"chosen on": CHOSEN_ON, "checked on": CHECKED_ON}
    by_group = {
        (group, str(size), method): pooled(size, method, names)
        for group, names in groups.items()
        for size in SIZES
        for method in list(METHODS)[:2]
    }
    print_scores("By the sets' use", ["sets", "size", "method"], by_group)
    print_simulated(options.samples, options.seed)

    measures = [
        (f"{size} claims: {name}", value, least, most)
        for size in SIZES
        for name, value, least, most in goals(size, pooled(size, "TAIL_FIT"), pooled(size, "burning cost"))
    ]
    measures += invariants(sets["danish_fire_2167"][0])
    rows = [
        [name, f"{value:.3f}", f"{least:g} to {most:g}", "met" if least <= value <= most else "MISSED"]
        for name, value, least, most in measures
    ]
    print_table("Goals for TAIL_FIT", ["measure", "found", "goal", ""], rows)
    return int(any(cells[-1] != "met" for cells in rows))


if __name__ == "__main__":
    sys.exit(main())
