"""Huber's estimate of many samples at once, for the bootstrap and for simulation."""

import numpy as np

from xlrobust.averages.huber import NORMAL_MAD
from xlrobust.inputs import Floats

_ROUNDING = 1e-13


def median_rows(samples: Floats) -> Floats:
    """The median of each row. Sorting is several times faster than `np.median` on short rows."""
    ordered = np.sort(samples, axis=1)
    n = samples.shape[1]
    lower, upper = ordered[:, (n - 1) // 2], ordered[:, n // 2]
    return lower + (upper - lower) / 2


def madn_rows(deviations: Floats) -> Floats:
    """MADN of each row, from its deviations from the median."""
    return median_rows(np.abs(deviations)) / NORMAL_MAD


def huber_rows(samples: Floats, k: float, weights: Floats | None = None) -> Floats:
    """The exact Huber estimate of each row of finite `samples`, for a k of 0 or more.

    With positive `weights` w it solves sum(w * clip(w * (x - t) / s, -k, k)) = 0, where s is MADN of w * (x - median).
    Where a whole interval solves that, the point nearest the median is taken.

    >>> huber_rows(np.array([[1.0, 1.1, 1.2, 1.3, 9.0], [2.0, 2.0, 2.0, 2.0, 7.0]]), 1.5).round(4).tolist()
    [1.2056, 2.0]
    """
    median = median_rows(samples)
    deviations = samples - median[:, None]
    with np.errstate(over="ignore"):
        if weights is None:
            reach = k * madn_rows(deviations)[:, None]
        else:
            reach = k * madn_rows(weights * deviations)[:, None] / weights
    # No value lies further from the estimate than the range, so a longer reach changes nothing.
    reach = np.minimum(reach, np.ptp(deviations, axis=1, keepdims=True))
    return median + _shift(deviations, reach, None if weights is None else weights**2)


def _shift(deviations: Floats, reach: Floats, weights: Floats | None) -> Floats:
    """The root nearest 0 of sum(weights * clip(deviations - t, -reach, reach)), in each row.

    The sum falls as t rises, and is linear between the knots at deviations +- reach. So bisect the sorted knots
    for the piece that holds the root, and interpolate.
    """

    def total(terms: Floats) -> Floats:
        sums: Floats = np.einsum("ij->i", terms) if weights is None else np.einsum("ij,ij->i", terms, weights)
        return sums

    def clipped(shift: Floats) -> Floats:
        residuals: Floats = deviations - shift[:, None]
        return np.maximum(np.minimum(residuals, reach, out=residuals), -reach, out=residuals)

    count, n = deviations.shape
    at_median = clipped(np.zeros(count))
    pull, noise = total(at_median), _ROUNDING * total(np.abs(at_median))
    # Mirror the rows whose root is negative, so that every search runs to the right.
    direction = np.sign(pull) * (np.abs(pull) > noise)
    deviations = deviations * direction[:, None]
    knots = np.concatenate([np.zeros((count, 1)), deviations - reach, deviations + reach], axis=1)
    np.maximum(knots, 0, out=knots).sort(axis=1)

    rows = np.arange(count)
    left, right = np.zeros(count, dtype=np.intp), np.full(count, 2 * n)
    for _ in range((2 * n - 1).bit_length()):
        middle = (left + right) // 2
        short = total(clipped(knots[rows, middle])) > noise
        left, right = np.where(short, middle, left), np.where(short, right, middle)
    start, end = knots[rows, left], knots[rows, right]
    above, below = total(clipped(start)), total(clipped(end))
    share = np.divide(above, above - below, out=np.zeros(count), where=above > below)
    shift: Floats = direction * (start + (end - start) * np.minimum(share, 1))
    return shift
