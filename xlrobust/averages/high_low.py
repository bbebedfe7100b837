"""The average excluding high and low."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.inputs import as_count, as_sample


def axhl(data: ArrayLike, low: int = 1, high: int | None = None) -> float:
    """The average excluding high and low.

    Parameters
    ----------
    data : array_like
        The numbers. Missing ones are skipped.
    low : int, default 1
        How many of the lowest values to leave out.
    high : int, optional
        How many of the highest values to leave out. The default is `low`.

    Returns
    -------
    float
        The mean of the ordered values from rank low + 1 to rank n - high; the plain average if that leaves none.

    Notes
    -----
    On skewed data it falls under the mean. `axhl_bias` says by how much [1]_.

    References
    ----------
    .. [1] Jeng, H. On small samples and the use of robust estimators in loss reserving.

    Examples
    --------
    >>> axhl([1, 2, 3, 4, 100])
    3.0
    """
    ordered = np.sort(as_sample(data)).tolist()
    low = as_count(low, "low")
    high = low if high is None else as_count(high, "high")
    kept = ordered[low : len(ordered) - high] if low + high < len(ordered) else ordered
    try:
        return math.fsum(kept) / len(kept)
    except OverflowError:
        return math.fsum(value / len(kept) for value in kept)
