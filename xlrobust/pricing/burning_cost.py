"""A layer's average payment over the claims themselves, with its interval."""

import math

import numpy as np

from xlrobust.inputs import Floats
from xlrobust.limits import MAX_CLAIMS_TIMES_LAYERS, check_limit
from xlrobust.severity.distribution import highest_share

# A layer is remote if at most this many claims reach it, and at most this share of them.
_FEW_CLAIMS, _FEW_SHARE = 4, 0.25


def burning_cost(claims: Floats, limits: Floats, attachments: Floats, multiple: float | None) -> tuple[Floats, ...]:
    """Each layer's average payment; with a `multiple` of standard errors, the ends of its interval too."""
    check_limit(claims.size * limits.size, MAX_CLAIMS_TIMES_LAYERS, "claims times layers", "Price fewer at once.")
    rows = []
    for limit, attachment in zip(limits.tolist(), attachments.tolist(), strict=True):
        paid = np.clip(claims - attachment, 0, limit)
        rows.append([paid.mean(), *(() if multiple is None else _interval(paid, limit, multiple))])
    return tuple(np.array(rows).T)


def _interval(paid: Floats, limit: float, multiple: float) -> tuple[float, float]:
    mean, margin = float(paid.mean()), multiple * float(paid.std()) / math.sqrt(paid.size)
    lower, upper = max(mean - margin, 0.0), mean + margin
    if np.count_nonzero(paid) > min(_FEW_CLAIMS, _FEW_SHARE * paid.size):
        return lower, upper
    # So few payments say nothing of their spread. An unlimited layer has only its largest payment to go by.
    most = limit if limit < math.inf else float(paid.max())
    if not most:
        return lower, math.inf
    return lower, max(upper, most * highest_share(float(paid.sum()) / most, paid.size, multiple))
