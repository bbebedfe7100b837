"""The claims under the threshold, in the fixed number of amounts that a fit block holds.

The probability from 1 down to the tail's share p is cut into slices that are equal on the log scale, and each slice
is held as one amount. The chance of passing any amount is then right to half a slice, however the claims are tied or
spread, and so is the price of any layer. Users store these amounts, so SLICES and `levels` never change.
"""

import numpy as np

from xlrobust.inputs import Floats

SLICES = 250
_TOLERANCE = 0.009


def levels(tail_share: float) -> Floats:
    """The probability at each edge of a slice: 1, p^(1/250), ... p."""
    return tail_share ** (np.arange(SLICES + 1) / SLICES)


def worst_error(tail_share: float) -> float:
    """The most by which a layer under the threshold can miss the burning cost, as a share of it."""
    return max(_TOLERANCE, float(np.tanh(-np.log(tail_share) / (2 * SLICES))))


def slice_amounts(amounts: Floats, survival: Floats) -> Floats:
    """The amount of each slice, given ascending `amounts` and the probability after each, which ends at p.

    It is the slice's mean, so that a wide layer is priced almost exactly, unless that would take a thin one past
    `worst_error`.
    """
    edges, error = levels(float(survival[-1])), worst_error(float(survival[-1]))
    starts, ends = edges[:-1], edges[1:]
    rising = 1 - np.concatenate([[1.0], survival])
    totals = np.concatenate([[0.0], np.cumsum(amounts * np.diff(rising))])
    means = np.diff(np.interp(1 - edges, rising, totals)) / (starts - ends)

    def quantiles(chances: Floats) -> Floats:
        inside = np.clip(chances, ends * (1 + 1e-12), starts * (1 - 1e-12))
        return amounts[np.minimum(np.searchsorted(-survival, -inside), len(amounts) - 1)]

    return np.asarray(np.clip(means, quantiles(ends / (1 - error)), quantiles(starts / (1 + error))))
