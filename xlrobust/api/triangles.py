"""The chain-ladder functions for Python callers: each reads its triangle, and calls the numerics."""

from typing import TYPE_CHECKING, overload

from numpy.typing import ArrayLike

from xlrobust.api.frames import TriangleLike, as_triangle, is_frame
from xlrobust.averages.huber import DEFAULT_K
from xlrobust.inputs import Floats
from xlrobust.triangles.backtest import DEFAULT_DIAGONALS, Backtest, backtest_methods
from xlrobust.triangles.bootstrap import DEFAULT_DRAWS, DEFAULT_SEED, Bootstrap, bootstrap_reserves
from xlrobust.triangles.exhibit import Averages, compare_averages
from xlrobust.triangles.mack import MackReserves, mack_reserves
from xlrobust.triangles.reserves import Reserves, chain_ladder
from xlrobust.triangles.selection import DEFAULT_METHOD, Selection, outlier_flags, select_factors
from xlrobust.triangles.triangle import Triangle

if TYPE_CHECKING:
    import pandas as pd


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
    return select_factors(as_triangle(triangle), method, last_n, k, exclude)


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
    return _labelled_like(triangle, read, outlier_flags(read, method, last_n, k, exclude))


def ldf_reserve(triangle: TriangleLike, factors: ArrayLike, tail: float = 1.0) -> Reserves:
    """The chain-ladder reserve from `factors`, one per age-to-age step, and a `tail` beyond the last age.

    >>> ldf_reserve([[100, 150, 165], [200, 280], [300]], [1.5, 1.25]).reserve.tolist()
    [0.0, 70.0, 262.5]
    """
    return chain_ladder(as_triangle(triangle), factors, tail)


def ldf_table(
    triangle: TriangleLike,
    last_n: int | None = None,
    k: ArrayLike = DEFAULT_K,
    exclude: ArrayLike | None = None,
    tail: float = 1.0,
) -> Averages:
    """The factors and the reserve by every method. Several values of `k` give a row of each Huber method for each.

    >>> [(row.method, round(row.reserve)) for row in ldf_table([[100, 150], [300, 350], [400]]).rows[:2]]
    [('volume', 100), ('simple', 133)]
    """
    return compare_averages(as_triangle(triangle), last_n, k, exclude, tail)


def ldf_mack(triangle: TriangleLike) -> MackReserves:
    """The volume-weighted reserve with Mack's standard errors, and his own rule for the last sigma.

    >>> result = ldf_mack([[100, 150, 165, 170], [100, 170, 190], [100, 160], [100]])
    >>> round(result.total), round(result.total_se)
    (112, 14)
    """
    return mack_reserves(as_triangle(triangle))


def ldf_bootstrap(
    triangle: TriangleLike,
    method: str = DEFAULT_METHOD,
    last_n: int | None = None,
    k: ArrayLike = DEFAULT_K,
    exclude: ArrayLike | None = None,
    tail: float = 1.0,
    draws: int = DEFAULT_DRAWS,
    seed: int = DEFAULT_SEED,
) -> Bootstrap:
    """Simulate the total reserve under the selection that `ldf_select` makes from the same arguments.

    `selection` resamples each age's factors and selects again. `total` also develops each origin at random, with an
    uncertain spread at each age and with effects that a diagonal or an origin shares. The `tail` is taken as certain.

    >>> result = ldf_bootstrap([[100, 150, 165], [100, 170, 190], [100, 160], [100]], "simple")
    >>> round(result.estimate), result.selection.sd < result.total.sd
    (95, True)
    """
    return bootstrap_reserves(as_triangle(triangle), method, last_n, k, exclude, tail, draws, seed)


def ldf_backtest(
    triangle: TriangleLike, diagonals: int = DEFAULT_DIAGONALS, last_n: int | None = None, k: ArrayLike = DEFAULT_K
) -> Backtest:
    """Predict each cell of the latest `diagonals` one age ahead, by every method, from what was known before it.

    >>> ldf_backtest([[100, 150, 165], [100, 200], [100]], diagonals=1).rows[0]
    BacktestRow(method='volume', absolute_error=0.25, bias=-0.25, cells=1)
    """
    return backtest_methods(as_triangle(triangle), diagonals, last_n, k)


def _labelled_like(source: object, triangle: Triangle, values: Floats) -> "Floats | pd.DataFrame":
    if not is_frame(source):
        return values
    import pandas as pd

    origins = pd.Index(triangle.origins, name=source.index.name)
    return pd.DataFrame(values, index=origins, columns=list(triangle.steps))
