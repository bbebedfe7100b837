"""The arithmetic of totals: which amounts are the sum of a run of others, and how easily that happens by chance."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.inputs import Floats
from xlrobust.reading.grid import Indices, Mask

# Chances of a coincidence. Under the first, a sum that stands where totals belong is believed. Elsewhere it is
# pointed out under the second, and refused under the third.
UNLIKELY, VERY_UNLIKELY, RULED_OUT = 5e-3, 1e-4, 1e-6
_MOST_WEIGHED = 20
_MOST_STEPS = 1000
_EXACTLY = 1e-11
_LEVELS = 4
# A total is rounded by no more than this share of it.
_ROUGHLY = 1 / 500
_FIRST_WINDOW = 256
# Ties look like groups of one claim, each with its total. A list with subtotals does not start with more.
_MOST_SINGLES = 8
_MOST_DEAD_ENDS = 30


class Run(NamedTuple):
    """The amount at `row` sums so many `claims` among the amounts from `start` up to `stop`."""

    row: int
    start: int
    stop: int
    claims: int


def adds_up(value: ArrayLike, total: ArrayLike, count: ArrayLike, unit: float, precision: float = 1e-6) -> Mask:
    """Whether `value` is the `total` of `count` amounts that were saved rounded to `unit`."""
    value, size = np.asarray(value), np.abs(total)
    rounding = unit * np.sqrt(count) + np.where(value == np.rint(value), 0.5, unit / 2)
    return np.asarray(np.abs(value - total) <= np.minimum(rounding, size * _ROUGHLY) + precision * size)


def unit_of(amounts: Floats) -> float:
    """The last decimal place that `amounts` use, such as 0.01, or 0 if they are not rounded."""
    sample = amounts[:1000]
    smallest = np.abs(sample[sample != 0]).min(initial=1.0)
    units = (10.0**-places for places in range(7) if 10.0**-places < 1.001 * smallest)
    return next((unit for unit in units if np.abs(sample / unit - np.rint(sample / unit)).max() < 1e-4), 0.0)


def chances(amounts: Floats, runs: Sequence[Run]) -> list[float]:
    """Roughly how likely real claims are to add up as each of the first `runs` of several claims does.

    A claim must be the largest of its run, and hit one of the figures that the run's rounding allows. So
    1,000 + 1,000 = 2,000 means little, and 7,136.02 + 15,290.45 = 22,426.47 a great deal.
    """
    found = []
    for row, start, stop, count in islice((run for run in runs if run.claims > 1 and amounts[run.row]), _MOST_WEIGHED):
        value, run = amounts[row], amounts[start:stop]
        is_plain = count == len(run)
        step = max(_step(run[:1000], abs(value)), 2 * abs(run.sum() - value) * is_plain, _EXACTLY * abs(value))
        # Two equal large claims with small ones between them are no sum.
        size = np.abs(value - run).min() + step if is_plain else abs(value)
        found.append((step / size if 0 < step < size < math.inf else 1.0) / (count + 1))
    return found


def _step(run: Floats, total: float) -> float:
    """The largest amount of which `total` and its `run` are all multiples, or 0."""
    figures = np.append(run, total)
    unit = unit_of(figures) if np.abs(figures).max() < 1e12 else 0.0
    step = unit * float(np.gcd.reduce(np.rint(figures / unit).astype(np.int64))) if unit else 0.0
    # Round claims stay so when they are converted or trended, in a step that is no round figure.
    slack = unit or max(_EXACTLY * total, 1e-300)
    steps = total / np.arange(1, min(math.sqrt(total / slack) / 10, _MOST_STEPS))[:, None]
    fits = (np.abs(run[:30] - np.rint(run[:30] / steps) * steps) <= slack).all(axis=1)
    return max(step, float(steps[fits].max(initial=0.0)))


def chance(amounts: Floats, runs: Sequence[Run]) -> float:
    """How likely real claims are to add up as all of `runs` do.

    Very round amounts can be divided into sums in many ways, so runs that each mean little mean little together.
    """
    each = chances(amounts, runs)
    # Each tie that is taken for one claim and its total doubles the ways to divide them.
    ties = sum(run.claims == 1 for run in runs[:_MOST_WEIGHED])
    usual = min(typical(each) * 2.0 ** (ties / max(len(each), 1)), 1.0)
    return usual if usual > UNLIKELY else usual ** len(each)


def typical(each: Sequence[float]) -> float:
    """The geometric mean of some chances, or 1 for none."""
    return math.exp(sum(map(math.log, each)) / max(len(each), 1))


def suspects_that_add_up(amounts: Floats, groups: Sequence[Indices], breaks: Indices, shown: Mask) -> dict[int, Run]:
    """The rows of `groups` that sum the claims above or below them, as far as a like row, a break or the end."""
    runs: dict[int, Run] = {}
    for _ in range(_LEVELS):
        known = np.array(list(runs), dtype=np.int64)
        # A suspect inside a run is either another summary or a claim.
        for suspects in (np.concatenate(groups), *groups) if len(groups) > 1 else groups:
            if np.setdiff1d(suspects, known).size:
                runs = runs_of(amounts, np.union1d(suspects, known), breaks, shown) | runs
        if len(runs) == len(known):
            break
    return runs


def runs_of(
    amounts: Floats, rows: Indices, breaks: Indices, shown: Mask, statistics: Mask | bool = False
) -> dict[int, Run]:
    """What each of `rows` sums, if all other amounts are claims. A total may leave out those that are not `shown`.

    For those that may be `statistics`, the mean or the number of the claims next to it, or of all, will do too.
    """
    size, values, unit = len(amounts), amounts[rows], unit_of(amounts)
    edges = np.unique(np.concatenate([[0, size], breaks, rows]))
    top, bottom = np.zeros_like(rows), np.full_like(rows, size)
    runs: dict[int, Run] = {}
    for counted in [shown.copy()] if shown.all() else [shown.copy(), np.ones_like(shown)]:
        counted[rows] = False
        sums, counts = np.append(0.0, np.cumsum(amounts * counted)), np.append(0, np.cumsum(counted))
        above, below = (edges[_nearest(sums[edges], sums[rows] + sign * values)] for sign in (-1, 1))
        before = edges[np.maximum(np.searchsorted(counts[edges], counts[rows]) - 1, 0)]
        after = edges[np.minimum(np.searchsorted(counts[edges], counts[rows], "right"), len(edges) - 1)]
        starts, stops = np.array([above, before, rows, rows, top]), np.array([rows, rows, below, after, bottom])
        total, count = sums[stops] - sums[starts], np.maximum(counts[stops] - counts[starts], 0)
        matches = adds_up(values, total, count, unit)
        matches |= statistics & ((values == count) | adds_up(values, total / np.maximum(count, 1), 1, unit))
        count *= matches
        longest = count.argmax(axis=0)
        for index in np.flatnonzero(count.any(axis=0)).tolist():
            at, row = (longest[index], index), int(rows[index])
            runs[row] = Run(row, int(starts[at]), int(stops[at]), int(count[at]))
    return runs


def _nearest(figures: Floats, wanted: Floats) -> Indices:
    """For each of `wanted`, the position of the nearest of `figures`."""
    order = np.argsort(figures, kind="stable")
    ordered = figures[order]
    return order[np.searchsorted(ordered[:-1] / 2 + ordered[1:] / 2, wanted)]


class Chain(NamedTuple):
    """Totals that divide a list into groups from one of its ends, and how many amounts are `left` beyond the last."""

    runs: list[Run]
    left: int
    chance: float


def chain_of_totals(amounts: Floats, largest: float | None = None) -> Chain | None:
    """The totals that nothing but arithmetic shows, under their claims or over them.

    Among thousands of claims some equal the sum of a few before them. True totals differ in that each starts where
    the last ended, from the very end of the list. That also makes the search stop at once on a list without any.
    A caller that knows the `largest` amount saves a pass over them all.
    """
    size = len(amounts)
    largest = largest or float(amounts.max(initial=0))
    if size < 3 or not 0 < largest < 1e300:
        return None
    chains = []
    for backwards in (False, True):
        ordered = amounts[::-1] if backwards else amounts
        runs = _longest_chain(ordered, 0, largest)
        if ordered[0] == largest and (not runs or runs[-1].row < size - 1):
            runs = _chain_after_grand_total(ordered) or runs
        if any(run.claims > 1 for run in runs):
            left, likelihood = size - 1 - runs[-1].row, chance(ordered, runs)
            if backwards:
                runs = [Run(size - 1 - row, size - stop, size - start, count) for row, start, stop, count in runs]
            chains.append(Chain(runs, left, likelihood))
    return min(chains, key=lambda chain: (chain.left > 0, chain.chance), default=None)


def _chain_after_grand_total(amounts: Floats) -> list[Run]:
    """A pivot table has its subtotals over their claims, and its grand total at the other end."""
    levels = amounts[1:].sum() / amounts[0]
    if not 1.5 < levels < _LEVELS + 0.5 or abs(levels - round(levels)) > _ROUGHLY:
        return []
    runs = _longest_chain(amounts, 1, float(amounts[0]))
    return [Run(0, 1, len(amounts), 0), *runs] if runs and runs[-1].row == len(amounts) - 1 else []


def _longest_chain(amounts: Floats, start: int, largest: float) -> list[Run]:
    """Follow each total from the one before it. A tie can pass for a total, so a dead end is retraced."""
    path: list[Run] = []
    best: list[Run] = []
    choices = [_next_totals(amounts, start, largest, path)]
    dead_ends = 0
    while choices and dead_ends < _MOST_DEAD_ENDS:
        if (run := next(choices[-1], None)) is not None:
            path.append(run)
            if len(path) == 2 * _MOST_WEIGHED and chance(amounts, path) > UNLIKELY:
                break
            if run.row == len(amounts) - 1:
                return path
            choices.append(_next_totals(amounts, run.row + 1, largest, path))
        else:
            if path and path[-1].claims != 1 and chance(amounts, path) <= chance(amounts, best):
                best = path.copy()
            dead_ends += 1
            choices.pop()
            del path[-1:]
    return best


def _next_totals(amounts: Floats, start: int, largest: float, path: Sequence[Run]) -> Iterator[Run]:
    """The totals that can follow `path`: one over its last few subtotals, or that of a group from `start` on."""
    if path and (higher := _total_of_subtotals(amounts, start, path)):
        yield higher
    may_be_single = len(path) < _MOST_SINGLES or any(run.claims > 1 for run in path[-10 * _MOST_SINGLES :])
    carried, at, width = 0.0, start, _FIRST_WINDOW
    while at < len(amounts) and carried <= largest * (1 + _ROUGHLY):
        window = amounts[at : at + width]
        through = window.cumsum() + carried
        # An amount that equals all before it is half of the sum up to itself.
        for index in (np.abs(through / window - 2) <= 2 * _ROUGHLY).nonzero()[0].tolist():
            row, value = at + index, window[index]
            count, unit = row - start, unit_of(amounts[start : row + 1])
            if (count > 1 or may_be_single) and adds_up(value, through[index] - value, count, unit, _EXACTLY):
                yield Run(row, start, row, count)
        carried, at, width = through[-1], at + width, 4 * width


def _total_of_subtotals(amounts: Floats, row: int, path: Sequence[Run]) -> Run | None:
    """Such a total has no claims of its own."""
    if len(path) >= _LEVELS and not any(run.claims for run in path[-_LEVELS:]):
        return None
    total, value = 0.0, amounts[row]
    for run in reversed(path):
        total += amounts[run.row] if run.claims else 0.0
        if math.isclose(total, value, rel_tol=_ROUGHLY):
            summed = amounts[run.start : row + 1]
            if adds_up(value, total, len(summed), unit_of(summed), _EXACTLY):
                return Run(row, run.start, row, 0)
        if total > value:
            break
    return None
