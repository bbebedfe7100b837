"""Select one development factor for each age, and show which factors the selection treated as outliers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.averages.huber import DEFAULT_K
from xlrobust.errors import CalculationError, InputError
from xlrobust.inputs import Floats, as_count
from xlrobust.names import choose
from xlrobust.triangles.positions import as_line, per_step, struck_pairs
from xlrobust.triangles.rules import RULES, Rule
from xlrobust.triangles.triangle import Mask, Triangle

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_METHOD = "huber"


@dataclass(frozen=True)
class Selection(Sequence[float]):
    """The selected `factors`, one for each of `steps` (such as "12-24"). It also serves as a sequence of them.

    A step with no usable pair has NaN, and its reason in `problems`, which holds None for the other steps.
    """

    method: str
    steps: tuple[str, ...]
    factors: tuple[float, ...]
    problems: tuple[str | None, ...]

    @property
    def missing(self) -> dict[str, str]:
        """The steps that have no factor, each with its reason."""
        return {step: problem for step, problem in zip(self.steps, self.problems, strict=True) if problem}

    def __len__(self) -> int:
        return len(self.factors)

    def __iter__(self) -> Iterator[float]:
        return iter(self.factors)

    def __getitem__(self, index: Any) -> Any:
        return self.factors[index]

    def to_series(self) -> "pd.Series[float]":
        """The factors, labelled by step."""
        import pandas as pd

        return pd.Series(self.factors, index=list(self.steps), name=self.method, dtype=float)


class Recipe(NamedTuple):
    """A checked choice of method: its `rule`, a k per step, and the `pairs` that it averages, by origin and step."""

    method: str
    rule: Rule
    ks: list[float]
    pairs: Mask

    def losses(self, triangle: Triangle, step: int) -> tuple[Floats, Floats]:
        """The starting and the ending losses of the pairs of one step."""
        pairs = self.pairs[:, step]
        return triangle.losses[:, step][pairs], triangle.losses[:, step + 1][pairs]


def select_factors(
    triangle: Triangle,
    method: str = DEFAULT_METHOD,
    last_n: int | None = None,
    k: ArrayLike = DEFAULT_K,
    exclude: ArrayLike | None = None,
) -> Selection:
    """One factor per age, averaged by `method` over the `last_n` origins less those that `exclude` marks."""
    return select(triangle, make_recipe(triangle, method, k, candidate_pairs(triangle, last_n, exclude)))


def outlier_flags(
    triangle: Triangle,
    method: str = DEFAULT_METHOD,
    last_n: int | None = None,
    k: ArrayLike = DEFAULT_K,
    exclude: ArrayLike | None = None,
) -> Floats:
    """What `select_factors` does to each factor: -1 or 1 if it pulls it in or drops it, 0 if not, NaN if unseen."""
    recipe = make_recipe(triangle, method, k, candidate_pairs(triangle, last_n, exclude))
    flags = np.full(recipe.pairs.shape, np.nan)
    for step, factor in enumerate(select(triangle, recipe)):
        if not math.isnan(factor):
            flags[recipe.pairs[:, step], step] = recipe.rule.flags(*recipe.losses(triangle, step), recipe.ks[step])
    return flags


def window_size(last_n: int | None) -> int:
    """`last_n` as a checked count; 0 means all."""
    return 0 if last_n is None else as_count(last_n, "last_n")


def candidate_pairs(triangle: Triangle, last_n: int | None = None, exclude: ArrayLike | None = None) -> Mask:
    """The pairs in the `last_n` window that `exclude` leaves. Neither a gap nor an exclusion widens the window."""
    known = ~np.isnan(triangle.losses)
    pairs: Mask = known[:, :-1] & known[:, 1:]
    if window := min(window_size(last_n), len(pairs)):
        newest_first = triangle.oldest_first[::-1]
        due = triangle.horizons[newest_first, None] >= np.arange(1, len(triangle.ages))
        pairs[newest_first] &= due.cumsum(axis=0) <= window
    if exclude is not None:
        pairs &= ~struck_pairs(triangle, exclude)
    return pairs


def make_recipe(triangle: Triangle, method: str, k: ArrayLike, candidates: Mask) -> Recipe:
    """Check `method` and `k`, and keep the `candidates` that the method can use."""
    method = choose(method, RULES, "method")
    rule = RULES[method]
    given = checked_ks(k, rule.uses_k)
    ks = given.tolist() * len(triangle.steps) if len(given) == 1 else per_step(triangle, given, "k").tolist()
    for step, value in zip(triangle.steps, ks, strict=True):
        if math.isnan(value):
            raise InputError(f"k is blank for age {step[:60]}. Give one k for all ages, or one for each.")
    pairs = candidates if rule.uses_every_pair else candidates & (triangle.losses[:, :-1] > 0)
    return Recipe(method, rule, ks, pairs)


def checked_ks(k: ArrayLike, used: bool = True) -> Floats:
    """One or more values of k, flat. A lone 0 is refused, since that is how LibreOffice can pass a skipped argument."""
    ks = as_line(k, "k")
    if np.count_nonzero(ks < 0):
        raise CalculationError(f"k must be above 0, not {np.nanmin(ks):g}. The usual choice is {DEFAULT_K}.")
    if used and ks.tolist() == [0]:
        raise CalculationError(f'k is 0. For the median use the method "median"; the usual k is {DEFAULT_K}.')
    return ks


def select(triangle: Triangle, recipe: Recipe) -> Selection:
    """Apply `recipe` to each step."""
    factors = []
    problems: list[str | None] = [None] * len(triangle.steps)
    for step, name in enumerate(triangle.steps):
        start, end = recipe.losses(triangle, step)
        factor = recipe.rule.factor(start, end, recipe.ks[step])
        factors.append(factor)
        if math.isnan(factor):
            reason = recipe.rule.failure if start.size else _why_no_pair(triangle, step)
            problems[step] = f"Age {name[:60]} has no factor: {reason}. Select one by judgment."
    return Selection(recipe.method, triangle.steps, tuple(factors), tuple(problems))


def _why_no_pair(triangle: Triangle, step: int) -> str:
    start, end = triangle.losses[:, step], triangle.losses[:, step + 1]
    starts = start[~np.isnan(start + end)]
    if not starts.size:
        return "no origin has losses at both ages"
    return "last_n and exclude leave no usable pair" if (starts > 0).any() else "no pair starts above zero"
