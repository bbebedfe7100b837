"""The average excluding high and low."""

import math

from numpy.typing import ArrayLike

from xlrobust.inputs import as_count, as_sample


def axhl(data: ArrayLike, low: int = 1, high: int | None = None) -> float:
    """The average without the `low` lowest and `high` highest values; the plain average if that would leave none.

    `high` defaults to `low`.

    >>> axhl([1, 2, 3, 4, 100])
    3.0
    """
    ordered = sorted(as_sample(data).tolist())
    low = as_count(low, "low")
    high = low if high is None else as_count(high, "high")
    kept = ordered[low : len(ordered) - high] if low + high < len(ordered) else ordered
    try:
        return math.fsum(kept) / len(kept)
    except OverflowError:
        return math.fsum(value / len(kept) for value in kept)
