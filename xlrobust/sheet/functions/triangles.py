"""Worksheet functions for loss development triangles."""

from typing import Any

from xlrobust.averages.huber import DEFAULT_K
from xlrobust.errors import CalculationError, NotAvailableError
from xlrobust.inputs import Floats
from xlrobust.sheet import readers, triangle_readers
from xlrobust.sheet.cells import Cells
from xlrobust.sheet.declaration import Argument, declare
from xlrobust.sheet.results import blank_for_nan
from xlrobust.sheet.triangle_readers import across_steps, down_origins
from xlrobust.triangles import exhibit, reserves, selection
from xlrobust.triangles.rules import RULES
from xlrobust.triangles.triangle import Triangle

Table = list[list[Any]]

CATEGORY = "Triangles"
_TRIANGLE = Argument(
    "triangle",
    triangle_readers.triangle,
    "Cumulative losses, origins down and ages across, with or without the header row and the origin column.",
)
_METHOD = Argument("method", readers.text, f"One of {', '.join(RULES)}. Default huber.", selection.DEFAULT_METHOD)
_LAST_N = Argument("last_n", readers.number, "Use only the latest n origins at each age. Default, or 0: all.", None)
_K = Argument(
    "k",
    triangle_readers.line,
    "For the Huber methods: factors over k times MADN from the selection are pulled in. One number, or one per age. "
    "Default 1.5.",
    DEFAULT_K,
)
_KS = _K._replace(help="The k of the Huber methods. A range gives a row of each Huber method for each k. Default 1.5.")
_EXCLUDE = Argument(
    "exclude",
    triangle_readers.marks,
    "A range in the shape of LDF_RATIOS, where 1, TRUE or x strikes a factor out. Default: none.",
    None,
)
_TAIL = Argument("tail", readers.number, "The factor from the last age to ultimate. Default 1.", 1.0)
_SELECTING = (_TRIANGLE, _METHOD, _LAST_N, _K, _EXCLUDE)


@declare(
    CATEGORY,
    "The age-to-age factors of a triangle, a row per origin, without labels.",
    _TRIANGLE,
    example="=LDF_RATIOS(triangle)",
)
def ldf_ratios(triangle: Triangle) -> Table:
    return _like_ratios(triangle, triangle.ratios)


@declare(
    CATEGORY,
    "One row of selected age-to-age factors. An age with no usable pair gives #N/A.",
    *_SELECTING,
    example='=LDF_SELECT(triangle, "huber")',
)
def ldf_select(triangle: Triangle, method: str, last_n: int | None, k: Floats, exclude: Table | None) -> Table:
    return [_factor_row(triangle, selection.ldf_select(triangle, method, last_n, k, exclude))]


@declare(
    CATEGORY,
    "What LDF_SELECT does to each factor, in the shape of LDF_RATIOS: -1 or 1 for a low or high factor that it pulls "
    "in or drops, 0 if used as it is.",
    *_SELECTING,
    example='=LDF_OUTLIERS(triangle, "huber")',
)
def ldf_outliers(triangle: Triangle, method: str, last_n: int | None, k: Floats, exclude: Table | None) -> Table:
    return _like_ratios(triangle, selection.ldf_outliers(triangle, method, last_n, k, exclude))


@declare(
    CATEGORY,
    "The averages exhibit: the reserve and the factors by every method.",
    _TRIANGLE,
    _LAST_N,
    _KS,
    _EXCLUDE,
    _TAIL,
    example="=LDF_TABLE(triangle, 5)",
)
def ldf_table(triangle: Triangle, last_n: int | None, k: Floats, exclude: Table | None, tail: float) -> Table:
    table: Table = [["method", "reserve", *across_steps(triangle, triangle.steps)]]
    for row in exhibit.ldf_table(triangle, last_n, k, exclude, tail).rows:
        failure = NotAvailableError if row.selection.missing else CalculationError
        reserve = row.reserve if row.problem is None else failure(row.problem)
        table.append([row.method, reserve, *_factor_row(triangle, row.selection)])
    return table


@declare(
    CATEGORY,
    "The latest losses, factor to ultimate, ultimate and reserve of each origin, with the total in the last row.",
    _TRIANGLE,
    Argument("factors", readers.unread, "One age-to-age factor for each age but the last, as LDF_SELECT gives them."),
    _TAIL,
    example="=LDF_RESERVE(triangle, selected)",
)
def ldf_reserve(triangle: Triangle, factors: Cells, tail: float) -> Table:
    return _reserve_table(triangle, reserves.ldf_reserve(triangle, triangle_readers.factors(factors, triangle), tail))


def _like_ratios(triangle: Triangle, values: Floats) -> Table:
    return down_origins(triangle, [across_steps(triangle, row) for row in blank_for_nan(values)])


def _factor_row(triangle: Triangle, selected: selection.Selection) -> list[Any]:
    cells = [
        NotAvailableError(selected.missing[step]) if factor != factor else factor
        for step, factor in zip(selected.steps, selected, strict=True)
    ]
    return across_steps(triangle, cells)


def _reserve_table(triangle: Triangle, result: reserves.Reserves) -> Table:
    columns = (result.latest, result.cdf, result.ultimate, result.reserve)
    rows = [
        [origin, latest, cdf if cdf == cdf else None, ultimate, reserve]
        for origin, latest, cdf, ultimate, reserve in zip(result.origins, *(c.tolist() for c in columns), strict=True)
    ]
    total = ["total", result.latest.sum(), None, result.ultimate.sum(), result.total]
    return [["origin", "latest", "cdf", "ultimate", "reserve"], *down_origins(triangle, rows), total]
