"""The averaging rules. Each takes rows of starting and ending losses, so one call serves a whole bootstrap."""

import math
from collections.abc import Callable
from operator import mul
from typing import NamedTuple

import numpy as np

from xlrobust.averages.batch import huber_rows, madn_rows, median_rows
from xlrobust.averages.huber import NORMAL_MAD, huber_location, huber_outliers
from xlrobust.inputs import Floats
from xlrobust.triangles.triangle import Indices

_ROUNDING = 1e-13


class Rule(NamedTuple):
    """`average(start, end, k)` gives a factor per row, and NaN where there is none: `failure` then says why.

    `flags(start, end, k)` marks the pairs of one age: -1 or 1 if pulled in or dropped as low or high, else 0.
    `of_short_list(ratios, start, k)` is `average` in plain Python, where that is much faster on one age's factors.
    """

    average: Callable[[Floats, Floats, float], Floats]
    flags: Callable[[Floats, Floats, float], Floats]
    uses_k: bool = False
    uses_every_pair: bool = False
    failure: str = ""
    of_short_list: Callable[[list[float], Floats, float], float] | None = None

    def factor(self, start: Floats, end: Floats, k: float) -> float:
        """The factor from the pairs of one age, or NaN."""
        if not start.size:
            return math.nan
        if self.of_short_list:
            return self.of_short_list((end / start).tolist(), start, k)
        return float(self.average(start[None], end[None], k)[0])


def _volume(start: Floats, end: Floats, k: float) -> Floats:
    total = start.sum(axis=1)
    # Starting losses of both signs can cancel to rounding noise.
    usable = total > _ROUNDING * np.abs(start).sum(axis=1)
    factors: Floats = end.sum(axis=1) / np.where(usable, total, np.nan)
    return factors


def _simple(start: Floats, end: Floats, k: float) -> Floats:
    factors: Floats = (end / start).mean(axis=1)
    return factors


def _median(start: Floats, end: Floats, k: float) -> Floats:
    return median_rows(end / start)


def _geometric(start: Floats, end: Floats, k: float) -> Floats:
    factors: Floats = np.exp(np.log(np.where(end > 0, end, np.nan) / start).mean(axis=1))
    return factors


def _low_and_high(start: Floats, end: Floats) -> tuple[Indices, Indices]:
    """The pairs that AxHL drops from each row. Among ties: the low with least volume, and the high with most."""
    ratios = end / start
    lowest, highest = ratios.min(axis=1, keepdims=True), ratios.max(axis=1, keepdims=True)
    # 110 / 100 and 3.3 / 3 are a tie, though they round differently.
    low = np.where(ratios <= lowest + _ROUNDING * np.abs(lowest), start, np.inf).argmin(axis=1)
    volumes = np.where(ratios >= highest - _ROUNDING * np.abs(highest), start, -np.inf)
    volumes[np.arange(len(low)), low] = -np.inf
    return low, volumes.argmax(axis=1)


def _without_high_and_low(average: Callable[[Floats, Floats, float], Floats]) -> Rule:
    def trimmed(start: Floats, end: Floats, k: float) -> Floats:
        count, n = start.shape
        if n < 3:
            return average(start, end, k)
        kept = np.ones((count, n), dtype=bool)
        for dropped in _low_and_high(start, end):
            kept[np.arange(count), dropped] = False
        return average(start[kept].reshape(count, n - 2), end[kept].reshape(count, n - 2), k)

    return Rule(trimmed, _high_and_low_flags)


def _huber(start: Floats, end: Floats, k: float) -> Floats:
    return huber_rows(end / start, k)


def _volume_huber(start: Floats, end: Floats, k: float) -> Floats:
    return huber_rows(end / start, k, np.sqrt(start))


def _middle(values: list[float]) -> float:
    ordered = sorted(values)
    lower, upper = ordered[(len(values) - 1) // 2], ordered[len(values) // 2]
    return lower + (upper - lower) / 2


def _volume_huber_of_list(ratios: list[float], start: Floats, k: float) -> float:
    """`_volume_huber` of one age: walk from the median along the piecewise linear pull, to where it is zero."""
    if len(ratios) == 1:
        return ratios[0]
    middle, volumes, roots = _middle(ratios), start.tolist(), np.sqrt(start).tolist()
    gaps = [ratio - middle for ratio in ratios]
    limit = k * _middle(list(map(abs, map(mul, roots, gaps)))) / NORMAL_MAD
    if not limit:
        return middle
    mean = sum(map(mul, volumes, gaps)) / sum(volumes)
    if max([root * abs(gap - mean) for root, gap in zip(roots, gaps, strict=True)]) < limit:
        return float(middle + mean)  # nothing is pulled in
    span = max(ratios) - min(ratios)
    pairs = list(zip(gaps, [min(limit / root, span) for root in roots], volumes, strict=True))

    def pulls(shift: float) -> list[float]:
        return [
            volume * (reach if gap - shift > reach else -reach if gap - shift < -reach else gap - shift)
            for gap, reach, volume in pairs
        ]

    at_median = pulls(0.0)
    pull, noise = sum(at_median), _ROUNDING * sum(map(abs, at_median))
    if abs(pull) <= noise:
        return middle
    side = math.copysign(1, pull)
    knots = sorted(knot for gap, reach, _ in pairs for knot in (side * gap - reach, side * gap + reach) if knot > 0)
    # The pull is known at each knot that the search visits, and the last two of those hold the root.
    (low, above), (high, below) = (0.0, abs(pull)), (0.0, 0.0)
    left, right = 0, len(knots)
    while left < right:
        probe = (left + right) // 2
        if (pull := side * sum(pulls(side * knots[probe]))) > noise:
            left, low, above = probe + 1, knots[probe], pull
        else:
            right, high, below = probe, knots[probe], pull
    return middle + side * (low + max(high - low, 0) * min(above / (above - below), 1))


def _no_flags(start: Floats, end: Floats, k: float) -> Floats:
    return np.zeros(len(start))


def _median_flags(start: Floats, end: Floats, k: float) -> Floats:
    ratios = end / start
    lower, upper = np.sort(ratios)[[(len(ratios) - 1) // 2, len(ratios) // 2]]
    flags: Floats = 1.0 * (ratios > upper + _ROUNDING * abs(upper)) - (ratios < lower - _ROUNDING * abs(lower))
    return flags


def _high_and_low_flags(start: Floats, end: Floats, k: float) -> Floats:
    flags = np.zeros(len(start))
    if len(start) > 2:
        low, high = _low_and_high(start[None], end[None])
        flags[low], flags[high] = -1, 1
    return flags


def _huber_flags(start: Floats, end: Floats, k: float) -> Floats:
    return huber_outliers(end / start, k)


def _volume_huber_flags(start: Floats, end: Floats, k: float) -> Floats:
    ratios, weights = (end / start)[None], np.sqrt(start)[None]
    selected = huber_rows(ratios, k, weights)
    with np.errstate(over="ignore"):
        reach = k * madn_rows(weights * (ratios - median_rows(ratios))) / weights
    residuals = ratios - selected
    flags: Floats = np.sign(residuals) * (np.abs(residuals) > reach + _ROUNDING * (np.abs(selected) + reach)) + 0.0
    return flags.ravel()


RULES = {
    "volume": Rule(_volume, _no_flags, uses_every_pair=True, failure="its starting losses do not sum to above zero"),
    "simple": Rule(_simple, _no_flags),
    "median": Rule(_median, _median_flags),
    "geometric": Rule(_geometric, _no_flags, failure="a geometric average needs every factor above zero"),
    "axhl": _without_high_and_low(_simple),
    "volume-axhl": _without_high_and_low(_volume),
    "huber": Rule(_huber, _huber_flags, uses_k=True, of_short_list=lambda ratios, _, k: huber_location(ratios, k)),
    "volume-huber": Rule(_volume_huber, _volume_huber_flags, uses_k=True, of_short_list=_volume_huber_of_list),
}
