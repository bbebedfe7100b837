"""Select one development factor for each age, and show which factors the selection treated as outliers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.averages.huber import DEFAULT_K
from xlrobust.errors import CalculationError, InputError
from xlrobust.inputs import Floats, as_count
from xlrobust.names import choose
from xlrobust.triangles.frames import TriangleLike, as_triangle, is_frame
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


@overload
def ldf_ratios(triangle: "pd.DataFrame") -> "pd.DataFrame": ...  # type: ignore[overload-overlap]
@overload
def ldf_ratios(triangle: TriangleLike) -> Floats: ...
def ldf_ratios(triangle: TriangleLike) -> "Floats | pd.DataFrame":
    """The age-to-age factors, a row per origin, with NaN where none exists. A DataFrame gives a DataFrame.

    >>> ldf_ratios([[100, 150, 165], [200, 280], [300]]).tolist()
    [[1.5, 1.1], [1.4, nan], [nan, nan]]
    """
    read = as_triangle(triangle)
    return _labelled_like(triangle, read, read.ratios)


def ldf_select(
    triangle: TriangleLike,
    method: str = DEFAULT_METHOD,
    last_n: int | None = None,
    k: ArrayLike = DEFAULT_K,
    exclude: ArrayLike | None = None,
) -> Selection:
    """One factor per age, averaged by `method` over the `last_n` origins less those that `exclude` marks.

    The methods are volume, simple, median, geometric, axhl, volume-axhl, huber and volume-huber. `k` is one number or
    one per age. `exclude` has the shape of `ldf_ratios`.

    >>> ldf_select([[100, 150, 165], [300, 350], [300]], "volume").factors
    (1.25, 1.1)
    """
    read = as_triangle(triangle)
    return select(read, make_recipe(read, method, k, candidate_pairs(read, last_n, exclude)))


@overload
def ldf_outliers(  # type: ignore[overload-overlap]
    triangle: "pd.DataFrame",
    method: str = ...,
    last_n: int | None = ...,
    k: ArrayLike = ...,
    exclude: ArrayLike | None = ...,
) -> "pd.DataFrame": ...
@overload
def ldf_outliers(
    triangle: TriangleLike,
    method: str = ...,
    last_n: int | None = ...,
    k: ArrayLike = ...,
    exclude: ArrayLike | None = ...,
) -> Floats: ...
def ldf_outliers(
    triangle: TriangleLike,
    method: str = DEFAULT_METHOD,
    last_n: int | None = None,
    k: ArrayLike = DEFAULT_K,
    exclude: ArrayLike | None = None,
) -> "Floats | pd.DataFrame":
    """What `ldf_select` does to each factor, in the shape of `ldf_ratios`.

    -1 or 1 marks a low or a high factor that it pulls in or drops, 0 one used as it is, NaN one that it does not see.

    >>> ldf_outliers([[100, 150], [100, 140], [100, 900], [100]], "axhl").ravel().tolist()
    [0.0, -1.0, 1.0, nan]
    """
    read = as_triangle(triangle)
    recipe = make_recipe(read, method, k, candidate_pairs(read, last_n, exclude))
    flags = np.full(recipe.pairs.shape, np.nan)
    for step, factor in enumerate(select(read, recipe)):
        if not math.isnan(factor):
            flags[recipe.pairs[:, step], step] = recipe.rule.flags(*recipe.losses(read, step), recipe.ks[step])
    return _labelled_like(triangle, read, flags)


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


def _labelled_like(source: object, triangle: Triangle, values: Floats) -> "Floats | pd.DataFrame":
    if not is_frame(source):
        return values
    import pandas as pd

    origins = pd.Index(triangle.origins, name=source.index.name)
    return pd.DataFrame(values, index=origins, columns=list(triangle.steps))
