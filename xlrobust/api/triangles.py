"""The chain-ladder functions for Python callers: each reads its triangle, and calls the numerics."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.api.frames import TriangleLike, as_triangle, is_frame
from xlrobust.averages.huber import DEFAULT_K
from xlrobust.inputs import Floats
from xlrobust.triangles.backtest import DEFAULT_DIAGONALS, Backtest, backtest_methods
from xlrobust.triangles.bootstrap import DEFAULT_DRAWS, DEFAULT_SEED, Bootstrap, bootstrap_reserves
from xlrobust.triangles.exhibit import Averages, compare_averages
from xlrobust.triangles.mack import MackReserves, mack_reserves
from xlrobust.triangles.part_period import whole_period_ratios
from xlrobust.triangles.reserves import Reserves, chain_ladder
from xlrobust.triangles.selection import DEFAULT_METHOD, Selection, outlier_flags, select_factors
from xlrobust.triangles.triangle import Triangle

if TYPE_CHECKING:
    import pandas as pd


@overload
def ldf_ratios(triangle: pd.DataFrame) -> pd.DataFrame: ...  # type: ignore[overload-overlap]
@overload
def ldf_ratios(triangle: TriangleLike) -> Floats: ...
def ldf_ratios(triangle: TriangleLike) -> Floats | pd.DataFrame:
    """The age-to-age factors of a triangle.

    Parameters
    ----------
    triangle : DataFrame, 2-D array or list of rows
        Cumulative losses, origins down and ages across, with None or NaN for a blank. Labels are recognised.

    Returns
    -------
    numpy.ndarray or DataFrame
        A row per origin, with NaN where no factor exists. A DataFrame gives a DataFrame.

    Notes
    -----
    A factor is the losses at one age over those at the age before, if these are above zero. A last diagonal that
    covers part of a period gives none.

    Examples
    --------
    >>> ldf_ratios([[100, 150, 165], [200, 280], [300]]).tolist()
    [[1.5, 1.1], [1.4, nan], [nan, nan]]
    """
    read = as_triangle(triangle)
    return _labelled_like(triangle, read, whole_period_ratios(read))


def ldf_select(
    triangle: TriangleLike,
    method: str = DEFAULT_METHOD,
    last_n: ArrayLike | None = None,
    k: ArrayLike = DEFAULT_K,
    exclude: ArrayLike | None = None,
) -> Selection:
    """Select one development factor for each age.

    Parameters
    ----------
    triangle : DataFrame, 2-D array or list of rows
        Cumulative losses, origins down and ages across, with None or NaN for a blank. Labels are recognised.
    method : str, default "huber"
        volume, simple, median, geometric, axhl, volume-axhl, huber or volume-huber.
    last_n : int or array_like, optional
        Average only the latest so many origins: one number, or one per age. By default, or with 0, all.
    k : float or array_like, default 1.5
        The Huber methods pull in a factor that lies over k times MADN from the selection. One number, or one per age.
    exclude : str or array_like, optional
        The factors to strike: words such as "origin 2015, diagonal 2020", or marks in the shape of `ldf_ratios`. A
        diagonal is named by the origin that starts on it, or counted back from the latest, which is -1.

    Returns
    -------
    Selection
        A sequence of the factors, with NaN at an age that has no usable pair, and its reason in `missing`.

    Notes
    -----
    With starting losses C and factors f, volume is sum(C f) / sum(C), and huber is `huberm` of f. volume-huber is the t
    that solves sum(sqrt(C) clip(sqrt(C) (f - t) / s, -k, k)) = 0, where s is the median of sqrt(C) abs(f - median(f))
    over 0.6745. The `last_n` window comes first, then `exclude`; the window is not refilled.

    References
    ----------
    Jeng, On Small Samples and the Use of Robust Estimators in Loss Reserving, Casualty Actuarial Society, for axhl and
    huber. volume-huber is xlrobust's own weighted form.

    Examples
    --------
    >>> ldf_select([[100, 150, 165], [300, 350], [300]], "volume").factors
    (1.25, 1.1)
    """
    return select_factors(as_triangle(triangle), method, last_n, k, exclude)


@overload
def ldf_outliers(  # type: ignore[overload-overlap]
    triangle: pd.DataFrame,
    method: str = ...,
    last_n: ArrayLike | None = ...,
    k: ArrayLike = ...,
    exclude: ArrayLike | None = ...,
) -> pd.DataFrame: ...
@overload
def ldf_outliers(
    triangle: TriangleLike,
    method: str = ...,
    last_n: ArrayLike | None = ...,
    k: ArrayLike = ...,
    exclude: ArrayLike | None = ...,
) -> Floats: ...
def ldf_outliers(
    triangle: TriangleLike,
    method: str = DEFAULT_METHOD,
    last_n: ArrayLike | None = None,
    k: ArrayLike = DEFAULT_K,
    exclude: ArrayLike | None = None,
) -> Floats | pd.DataFrame:
    """What `ldf_select` does to each factor.

    Parameters
    ----------
    triangle : DataFrame, 2-D array or list of rows
        Cumulative losses, origins down and ages across, with None or NaN for a blank. Labels are recognised.
    method : str, default "huber"
        volume, simple, median, geometric, axhl, volume-axhl, huber or volume-huber.
    last_n : int or array_like, optional
        Average only the latest so many origins: one number, or one per age. By default, or with 0, all.
    k : float or array_like, default 1.5
        The Huber methods pull in a factor that lies over k times MADN from the selection. One number, or one per age.
    exclude : str or array_like, optional
        The factors to strike: words such as "origin 2015, diagonal 2020", or marks in the shape of `ldf_ratios`. A
        diagonal is named by the origin that starts on it, or counted back from the latest, which is -1.

    Returns
    -------
    numpy.ndarray or DataFrame
        In the shape of `ldf_ratios`: -1 or 1 for a low or a high factor that is pulled in or dropped, 0 for one used
        as it is, NaN for one that is not seen.

    Notes
    -----
    The Huber methods flag a factor that lies over k scales from the selection; the axhl methods the two that they drop.

    Examples
    --------
    >>> ldf_outliers([[100, 150], [100, 140], [100, 900], [100]], "axhl").ravel().tolist()
    [0.0, -1.0, 1.0, nan]
    """
    read = as_triangle(triangle)
    return _labelled_like(triangle, read, outlier_flags(read, method, last_n, k, exclude))


def ldf_reserve(triangle: TriangleLike, factors: ArrayLike, tail: float = 1.0) -> Reserves:
    """The chain-ladder reserve from selected factors.

    Parameters
    ----------
    triangle : DataFrame, 2-D array or list of rows
        Cumulative losses, origins down and ages across, with None or NaN for a blank. Labels are recognised.
    factors : array_like
        One age-to-age factor for each age but the last, as `ldf_select` gives them.
    tail : float, default 1
        The factor from the last age to ultimate, from 0.5 to 50.

    Returns
    -------
    Reserves
        By origin, the `latest` losses, `cdf`, `ultimate` and `reserve`; and the `total` reserve.

    Notes
    -----
    ultimate = latest * cdf, where cdf is the product of the later factors and `tail`. On incurred losses the reserve is
    IBNR only. A last diagonal that covers part of a period is developed from its true ages, by `ldf_interpolate`; the
    newest origin is then reserved for its accidents to date only.

    Examples
    --------
    >>> ldf_reserve([[100, 150, 165], [200, 280], [300]], [1.5, 1.25]).reserve.tolist()
    [0.0, 70.0, 262.5]
    """
    return chain_ladder(as_triangle(triangle), factors, tail)


def ldf_table(
    triangle: TriangleLike,
    last_n: ArrayLike | None = None,
    k: ArrayLike = DEFAULT_K,
    exclude: ArrayLike | None = None,
    tail: float = 1.0,
) -> Averages:
    """The averages exhibit: the factors and the reserve by every method.

    Parameters
    ----------
    triangle : DataFrame, 2-D array or list of rows
        Cumulative losses, origins down and ages across, with None or NaN for a blank. Labels are recognised.
    last_n : int or array_like, optional
        Average only the latest so many origins: one number, or one per age. By default, or with 0, all.
    k : float or array_like, default 1.5
        The k of the Huber methods. Several values give a row of each Huber method for each.
    exclude : str or array_like, optional
        The factors to strike: words such as "origin 2015, diagonal 2020", or marks in the shape of `ldf_ratios`. A
        diagonal is named by the origin that starts on it, or counted back from the latest, which is -1.
    tail : float, default 1
        The factor from the last age to ultimate, from 0.5 to 50.

    Returns
    -------
    Averages
        `rows`, each with its `method`, `selection` and total `reserve`.

    Notes
    -----
    Each row is `ldf_select` by one method, then `ldf_reserve` on those factors.

    Examples
    --------
    >>> [(row.method, round(row.reserve)) for row in ldf_table([[100, 150], [300, 350], [400]]).rows[:2]]
    [('volume', 100), ('simple', 133)]
    """
    return compare_averages(as_triangle(triangle), last_n, k, exclude, tail)


def ldf_mack(triangle: TriangleLike) -> MackReserves:
    """The volume-weighted reserve with Mack's standard errors.

    Parameters
    ----------
    triangle : DataFrame, 2-D array or list of rows
        Cumulative losses, origins down and ages across, with None or NaN for a blank. Labels are recognised.

    Returns
    -------
    MackReserves
        As from `ldf_reserve`, with each origin's `se`, and `total_se`.

    Notes
    -----
    The variance of a step from losses C is sigma^2 C. An age with one pair takes Mack's rule: its sigma^2 is the least
    of the two before it, a and b, and of b^2 / a. A last diagonal that covers part of a period is refused.

    References
    ----------
    Mack (1993), Distribution-free calculation of the standard error of chain ladder reserve estimates, ASTIN Bulletin
    23(2), doi:10.2143/AST.23.2.2005092.

    Examples
    --------
    >>> result = ldf_mack([[100, 150, 165, 170], [100, 170, 190], [100, 160], [100]])
    >>> round(result.total), round(result.total_se)
    (112, 14)
    """
    return mack_reserves(as_triangle(triangle))


def ldf_bootstrap(
    triangle: TriangleLike,
    method: str = DEFAULT_METHOD,
    last_n: ArrayLike | None = None,
    k: ArrayLike = DEFAULT_K,
    exclude: ArrayLike | None = None,
    tail: float = 1.0,
    draws: int = DEFAULT_DRAWS,
    seed: int | np.random.Generator = DEFAULT_SEED,
) -> Bootstrap:
    """Simulate the total reserve under the selection that `ldf_select` makes from the same arguments.

    Parameters
    ----------
    triangle : DataFrame, 2-D array or list of rows
        Cumulative losses, origins down and ages across, with None or NaN for a blank. Labels are recognised.
    method : str, default "huber"
        volume, simple, median, geometric, axhl, volume-axhl, huber or volume-huber.
    last_n : int or array_like, optional
        Average only the latest so many origins: one number, or one per age. By default, or with 0, all.
    k : float or array_like, default 1.5
        The Huber methods pull in a factor that lies over k times MADN from the selection. One number, or one per age.
    exclude : str or array_like, optional
        The factors to strike: words such as "origin 2015, diagonal 2020", or marks in the shape of `ldf_ratios`. A
        diagonal is named by the origin that starts on it, or counted back from the latest, which is -1.
    tail : float, default 1
        The factor from the last age to ultimate, from 0.5 to 50.
    draws : int, default 10000
        How many reserves to simulate, at most a million.
    seed : int or numpy.random.Generator, default 1
        Fixes the random draws.

    Returns
    -------
    Bootstrap
        The `estimate`, and its distribution from the `selection`'s error alone and in `total`. Quote `total`.

    Notes
    -----
    `selection` resamples each age's n factors and selects again, which gives f*. `total` then takes each origin from
    losses C to C (f* + sigma z / sqrt(n V)) + sigma sqrt(C) e at the next age. V is the sum of the n starting losses,
    and z is standard normal. e mixes a resampled residual with an effect that a diagonal or an origin shares. sigma^2
    is drawn as (S + 4 t) / chi-squared(n + 3), where S = sum(C (f - selected)^2) over the age's factors f, and t is the
    log-linear trend of sigma^2 over the ages.

    The `tail` is taken as certain. A last diagonal that covers part of a period is refused.

    References
    ----------
    Jeng, On Small Samples and the Use of Robust Estimators in Loss Reserving, Casualty Actuarial Society, proposes to
    resample the factors. The variance sigma^2 C is that of Mack (1993), ASTIN Bulletin 23(2),
    doi:10.2143/AST.23.2.2005092. The uncertain sigma and the shared effects are xlrobust's own.

    Examples
    --------
    >>> result = ldf_bootstrap([[100, 150, 165], [100, 170, 190], [100, 160], [100]], "simple")
    >>> round(result.estimate), result.selection.sd < result.total.sd
    (95, True)
    """
    return bootstrap_reserves(as_triangle(triangle), method, last_n, k, exclude, tail, draws, seed)


def ldf_backtest(
    triangle: TriangleLike,
    diagonals: int = DEFAULT_DIAGONALS,
    last_n: ArrayLike | None = None,
    k: ArrayLike = DEFAULT_K,
) -> Backtest:
    """How well each method would have predicted the triangle's own latest diagonals.

    Parameters
    ----------
    triangle : DataFrame, 2-D array or list of rows
        Cumulative losses, origins down and ages across, with None or NaN for a blank. Labels are recognised.
    diagonals : int, default 3
        How many whole diagonals to predict.
    last_n : int or array_like, optional
        Average only the latest so many origins: one number, or one per age. By default, or with 0, all.
    k : float or array_like, default 1.5
        The k of the Huber methods. Several values give a row of each Huber method for each.

    Returns
    -------
    Backtest
        `rows`, each with its `method`, `absolute_error`, `bias` and number of `cells`.

    Notes
    -----
    Each cell is predicted one age ahead, from the factors known before it. The absolute error is
    sum(abs(predicted - actual)) / sum(abs(actual)), and the bias is the same with signs.

    Examples
    --------
    >>> ldf_backtest([[100, 150, 165], [100, 200], [100]], diagonals=1).rows[0]
    BacktestRow(method='volume', absolute_error=0.25, bias=-0.25, cells=1)
    """
    return backtest_methods(as_triangle(triangle), diagonals, last_n, k)


def _labelled_like(source: object, triangle: Triangle, values: Floats) -> Floats | pd.DataFrame:
    if not is_frame(source):
        return values
    import pandas as pd

    origins = pd.Index(triangle.origins, name=source.index.name)
    return pd.DataFrame(values, index=origins, columns=list(triangle.steps))
