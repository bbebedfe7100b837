"""What ``xlrobust fit`` makes of one segment, and its JSON."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from xlrobust.inputs import Floats
from xlrobust.pricing.annual import AnnualCost
from xlrobust.severity.fit import Fit
from xlrobust.severity.goodness import Goodness
from xlrobust.severity.tail.model import BODY, DETAILS

_FIT_KEYS = ("family", "method", "params", "se", "correlation", "x0", "truncation", "censoring", "n", "a", "b")


class Price(NamedTuple):
    """A premium per claim and the ends of its interval. None where there is none."""

    premium: float | None = None
    lower: float | None = None
    upper: float | None = None


class PricedLayer(NamedTuple):
    """A layer's price by the tail fit, by one family and by the claims' own average, and its cost for a year."""

    limit: float
    attachment: float
    tail: Price
    family: Price
    burning_cost: Price
    annual: AnnualCost | None


class FittedClaims(NamedTuple):
    """The `claims` of one segment, how many of them are `censored`, and what was made of them.

    `fit` is that of --method, so it is either `tail` or `family`. `notes` say why the other lacks a fit or a price.
    `doubts` are FIT_CHECK's.
    """

    claims: Floats
    censored: int
    fit: Fit
    goodness: Goodness
    tail: Fit | None
    family: Fit | None
    layers: Sequence[PricedLayer]
    confidence: float
    frequency: float | None
    notes: Sequence[str]
    doubts: Sequence[str]


def as_json(result: FittedClaims) -> dict[str, Any]:
    """The fit block by its labels, the goodness of fit, the layers, and the tail fit."""
    return {
        **_block(result.fit),
        "censored": result.censored,
        "gof": result.goodness._asdict(),
        "layers": [_layer(layer, result) for layer in result.layers],
        "tail": result.tail and _tail_block(result.tail),
        "frequency": result.frequency,
        "price_notes": result.notes,
    }


def _block(fit: Fit) -> dict[str, Any]:
    return {label: getattr(fit, label) for label in (*_FIT_KEYS, "efficiency", "note")}


def _tail_block(fit: Fit) -> dict[str, Any]:
    details = {label: fit.details.get(label) for label in DETAILS[: -len(BODY)]}
    return {**_block(fit), **details, "body": [fit.details[label] for label in BODY]}


def _layer(layer: PricedLayer, result: FittedClaims) -> dict[str, Any]:
    own = layer.tail if result.fit is result.tail else layer.family
    beside = {"tail": layer.tail, "family": layer.family}
    return {
        "limit": layer.limit,
        "attachment": layer.attachment,
        **own._asdict(),
        "confidence": result.confidence,
        **dict(zip(("empirical", "empirical_lower", "empirical_upper"), layer.burning_cost, strict=True)),
        **{f"{name}_{key}": value for name, price in beside.items() for key, value in price._asdict().items()},
        "annual": layer.annual and _annual(layer.annual),
    }


def _annual(cost: AnnualCost) -> dict[str, Any]:
    return {**vars(cost), "percentiles": {f"{level:g}": loss for level, loss in cost.percentiles.items()}}
