"""Show fitted claims as tables or as JSON."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlrobust.cli.tables import figure, print_notes, print_table
from xlrobust.inputs import Floats
from xlrobust.severity.fit import Fit
from xlrobust.severity.goodness import Goodness

_FEW_CLAIMS = 10
_METHOD_NAMES = {
    "mtm": "trimmed moments",
    "mwm": "winsorized moments",
    "mle": "maximum likelihood",
    "kuma": "Kumaraswamy-weighted moments",
    "cmtm": "combined trimmed moments",
}


class PricedLayer(NamedTuple):
    """The model's `premium` per claim with its interval, and the claims' own average. None where there is none."""

    limit: float
    attachment: float
    premium: float
    lower: float | None
    upper: float | None
    confidence: float
    empirical: float | None


class FittedClaims(NamedTuple):
    """The `claims` of one segment, how many of them are `censored`, and what was made of them."""

    claims: Floats
    censored: int
    fit: Fit
    goodness: Goodness
    layers: Sequence[PricedLayer]


def as_json(result: FittedClaims) -> dict[str, Any]:
    """The fit block by its labels, then the goodness of fit and the layers."""
    fit = result.fit
    labels = ("family", "method", "params", "se", "correlation", "x0", "truncation", "censoring", "n", "a", "b")
    return {
        **{label: getattr(fit, label) for label in (*labels, "efficiency", "note")},
        "censored": result.censored,
        "gof": result.goodness._asdict(),
        "layers": [layer._asdict() for layer in result.layers],
    }


def print_one(result: FittedClaims) -> None:
    """Print the claims in outline, the fit, and any layers."""
    fit, claims = result.fit, result.claims
    smallest, median, largest = map(_amount, np.quantile(claims, [0, 0.5, 1]).tolist())
    outline = [f"{len(claims):,}", smallest, median, figure((claims / len(claims)).sum()), largest]
    print_table("Claims", ["number", "smallest", "median", "mean", "largest"], [outline], labels=0)
    estimates = [[name, figure(value), figure((fit.se or {}).get(name))] for name, value in fit.params.items()]
    print_table(_title(fit), ["parameter", "estimate", "standard error"], estimates)
    low, high = ("shape a", "shape b") if fit.method == "kuma" else ("share cut, low (a)", "share cut, high (b)")
    details = {
        low: _ratio(fit.a),
        high: _ratio(fit.b),
        "x0": _amount(fit.x0),
        "truncation": _amount(fit.truncation),
        "censoring": _amount(fit.censoring),
        "censored claims": f"{result.censored:,}" if result.censored else "",
        "efficiency against mle": _ratio(fit.efficiency),
        "log-quantile distance": _ratio(result.goodness.distance),
        "Kolmogorov-Smirnov": _ratio(result.goodness.ks),
    }
    print_table("", ["detail", "value"], [row for row in details.items() if row[1]])
    _print_layers({"": result})
    print_notes([fit.note])


def print_segments(results: Mapping[str, FittedClaims]) -> None:
    """Print a row for each segment's fit, and for each of its layers."""
    first = next(iter(results.values())).fit
    cuts = first.a is not None
    header = ["segment", "claims", *(text for name in first.params for text in (name, "se")), *"ab"[: 2 * cuts]]
    rows = []
    for name, (claims, _, fit, goodness, _) in results.items():
        estimates = [figure(value) for key in fit.params for value in (fit.params[key], (fit.se or {}).get(key))]
        shares = [_ratio(fit.a), _ratio(fit.b)] if cuts else []
        rows.append([name, f"{len(claims):,}", *estimates, *shares, _ratio(fit.efficiency), _ratio(goodness.distance)])
    print_table(_title(first), [*header, "efficiency", "distance"], rows)
    _print_layers(results)
    print_notes(f"{name}: {result.fit.note}" for name, result in results.items() if result.fit.note)


def _print_layers(results: Mapping[str, FittedClaims]) -> None:
    priced = [(name, layer) for name, result in results.items() for layer in result.layers]
    if not priced:
        return
    header = ["segment", "layer", "premium", "lower", "upper", "empirical"]
    rows = [
        [name, f"{_amount(layer.limit)} xs {_amount(layer.attachment)}"]
        + [figure(value) for value in (layer.premium, layer.lower, layer.upper, layer.empirical)]
        for name, layer in priced
    ]
    first = int("" in results)
    title = f"Expected payment per claim, with {100 * priced[0][1].confidence:g}% intervals"
    print_table(title, header[first:], [row[first:] for row in rows], labels=2 - first)
    if any(layer.empirical is None for _, layer in priced):
        print_notes(["No empirical premium is shown where limits or mixed deductibles would bias it."])
    if any(_is_remote(layer, results[name].claims) for name, layer in priced):
        print_notes([f"Where fewer than {_FEW_CLAIMS} claims reach a layer, its interval is too short at the top."])


def _is_remote(layer: PricedLayer, claims: Floats) -> bool:
    return layer.upper is not None and int(np.count_nonzero(claims > layer.attachment)) < _FEW_CLAIMS


def _title(fit: Fit) -> str:
    return f"Fit: {fit.family} by {_METHOD_NAMES[str(fit.method)]} ({fit.method})"


def _amount(value: float | None) -> str:
    return "" if value is None else "unlimited" if value == math.inf else f"{value:,.13g}"


def _ratio(value: float | None) -> str:
    return "" if value is None else f"{value:.4f}"
