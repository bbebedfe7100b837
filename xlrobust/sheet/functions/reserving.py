"""Worksheet functions that lead from selected factors to a reserve that can be booked."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from xlrobust.errors import InputError, NotAvailableError
from xlrobust.inputs import Floats, no_numbers
from xlrobust.limits import MAX_POINTS, check_limit
from xlrobust.names import quoted
from xlrobust.sheet import readers, triangle_readers
from xlrobust.sheet.cells import Cells, is_blank
from xlrobust.sheet.declaration import Argument, declare
from xlrobust.sheet.functions.triangles import CATEGORY, FACTORS, ORDERED_FACTORS, TRIANGLE, Table, reserve_table
from xlrobust.sheet.results import blank_for_nan
from xlrobust.sheet.triangle_readers import down_origins
from xlrobust.triangles import pattern
from xlrobust.triangles.blend import blend
from xlrobust.triangles.cashflow import expected_cashflow
from xlrobust.triangles.expected_losses import expected_reserves
from xlrobust.triangles.pairing import ByOrigin
from xlrobust.triangles.triangle import Triangle
from xlrobust.triangles.ultimates import INDICATIONS, Ultimates, columns_of, totals_of

ULTIMATE_HEADER = (
    "origin", "paid", "incurred", "premium", *INDICATIONS, *(f"weight: {name}" for name in INDICATIONS),
    "ultimate", "paid at last age", "case reserve", "IBNR", "unpaid",
    "lower", "upper", "unpaid lower", "unpaid upper", "paid at last age lower", "paid at last age upper",
    "loss ratio", "note",
)  # fmt: skip


def _optional(name: str, read: Callable[[Cells], Any], words: str, default: Any = None) -> Argument:
    """An argument for which a lone 0 means the default, since LibreOffice passes a skipped argument as 0."""
    return Argument(name, lambda cells: default if cells.values == [0] else read(cells), words, default)


def _by_origin(cells: Cells) -> ByOrigin:
    """One row or column of numbers, with or without a heading, and with or without the origins before it."""
    height, width = cells.shape
    check_limit(height * width, MAX_POINTS, f"cells in {cells.name}", "Select just the values.")
    if not cells.values:
        raise no_numbers(cells.name)
    if min(height, width) > 2:
        raise InputError(
            f"{cells.name} is {height} rows by {width} columns. Select one column, or two with the origins first."
        )
    places = np.arange(height * width).reshape(height, width)
    places = places.T if width > min(height, 2) or (height == 1 and width == 2) else places
    # The labels are not read as numbers, since a label such as 2021/22 is none.
    value_places = places[:, -1].tolist()
    kept = set(value_places)
    values = Cells(cells.arranged([c if at in kept else None for at, c in enumerate(cells.values)]), cells.name)
    numbers = values.aligned_numbers()
    for at in value_places:
        if numbers[at] is None and not is_blank(cell := cells.values[at]):
            if at != value_places[0] or len(value_places) == 1 or not isinstance(cell, str):
                raise InputError(
                    f"There is {quoted(cell)} in {cells.place(at)}, where a number must stand. Enter one, or clear it."
                )
            places = places[1:]
    if places.shape[1] == 1:
        return ByOrigin(np.array([numbers[at] for at in places[:, 0]], dtype=float))
    pairs = [(cells.values[label], numbers[at]) for label, at in places.tolist() if not is_blank(cells.values[label])]
    if not pairs:
        raise InputError(f"The first column of {cells.name} holds no origins. Select the values alone.")
    return ByOrigin(np.array([value for _, value in pairs], dtype=float), [label for label, _ in pairs])


_TAIL = _optional("tail", readers.number, "The factor from the last age to ultimate. Default 1.", 1.0)
_PREMIUM_HELP = "Each origin's earned premium: one column beside the origins, or two with the origins first."


@declare(
    CATEGORY,
    "The reserve from premium, by origin: Bornhuetter-Ferguson, Cape Cod if loss_ratio is blank, or Benktander with 2 "
    "iterations. The total is in the last row.",
    TRIANGLE,
    FACTORS,
    Argument("premium", _by_origin, _PREMIUM_HELP),
    _optional("loss_ratio", _by_origin, "The expected loss ratio: one, or one per origin. Default: Cape Cod's."),
    _TAIL,
    _optional(
        "decay",
        readers.number,
        "In Cape Cod's loss ratio, an origin n periods away has weight decay to the power n. Default, or 0: 1.",
        1.0,
    ),
    Argument("iterations", readers.number, "2 gives Benktander's method. Default 1.", 1),
    example="=LDF_BF(triangle, selected, premium)",
)
def ldf_bf(
    triangle: Triangle,
    factors: Cells,
    premium: ByOrigin,
    loss_ratio: ByOrigin | None,
    tail: float,
    decay: float,
    iterations: int,
) -> Table:
    selected = triangle_readers.factors(factors, triangle)
    result = expected_reserves(triangle, selected, premium, loss_ratio, tail, decay, iterations)
    rows = [[*row, None] for row in blank_for_nan(np.column_stack([result.premium, result.loss_ratio]))]
    total = [result.premium.sum(), None, " ".join(result.notes)]
    added = [["premium", "loss ratio", "note"], *down_origins(triangle, rows), total]
    return [row + more for row, more in zip(reserve_table(triangle, result), added, strict=True)]


@declare(
    CATEGORY,
    "The recommended estimate, by origin: a fixed blend of the chain ladder and Cape Cod on paid and incurred losses, "
    "with case reserve, IBNR and unpaid. The total and its range are in the last row.",
    _optional("paid", triangle_readers.triangle, "The triangle of cumulative paid losses. Default: none."),
    _optional(
        "incurred", triangle_readers.triangle, "That of incurred losses: paid plus case reserves. Default: none."
    ),
    _optional("premium", _by_origin, f"{_PREMIUM_HELP} Default: none."),
    _TAIL._replace(
        help="The factor from the incurred at the last age to ultimate; or from the paid, alone. Default 1."
    ),
    _optional("confidence", readers.number, "Such as 0.9, for a 90% range of the total. Default: no range."),
    _optional("paid_factors", readers.unread, "Your own factors for paid. Default: those of volume-huber."),
    _optional("incurred_factors", readers.unread, "Your own factors for incurred. Default: those of volume-huber."),
    example="=LDF_ULTIMATE(paid, triangle, premium, 1, 0.9)",
)
def ldf_ultimate(
    paid: Triangle | None,
    incurred: Triangle | None,
    premium: ByOrigin | None,
    tail: float,
    confidence: float | None,
    paid_factors: Cells | None,
    incurred_factors: Cells | None,
) -> Table:
    own = (_own_factors(paid_factors, paid), _own_factors(incurred_factors, incurred))
    result = blend(paid, incurred, premium, tail, confidence, *own)
    columns, totals = columns_of(result), totals_of(result) | _range_cells(result, confidence)
    headings, nothing = ULTIMATE_HEADER[1:-1], np.full(len(result.origins), np.nan)
    values = blank_for_nan(np.column_stack([columns.get(heading, nothing) for heading in headings]))
    rows = [[result.origins[row], *cells, _origin_note(result, row)] for row, cells in enumerate(values)]
    total = ["total", *_blanked(map(totals.get, headings)), " ".join(result.notes)]
    base = paid or incurred
    assert base is not None
    return [list(ULTIMATE_HEADER), *down_origins(base, rows), total]


def _own_factors(cells: Cells | None, triangle: Triangle | None) -> Floats | None:
    if cells is None:
        return None
    return triangle_readers.line(cells) if triangle is None else triangle_readers.factors(cells, triangle)


def _range_cells(result: Ultimates, confidence: float | None) -> dict[str, Any]:
    """The ends of each total's range, by heading."""
    absent = None if confidence is None else NotAvailableError(result.notes[-1])
    return {
        prefix + end: absent if result.range is None else getattr(getattr(result.range, end), name)
        for prefix, name in (("", "ultimate"), ("unpaid ", "unpaid"), ("paid at last age ", "paid_at_last_age"))
        for end in ("lower", "upper")
    }


def _origin_note(result: Ultimates, row: int) -> str:
    """Why an origin lacks an indication that the inputs should have given."""
    paid, paid_cape_cod, incurred, incurred_cape_cod = (values[row] for values in result.indications)
    notes = [
        f"No {name} indication: a factor is missing."
        for name, latest, indication in (("paid", result.paid, paid), ("incurred", result.incurred, incurred))
        if math.isnan(indication) and not math.isnan(latest[row])
    ]
    if math.isnan(paid_cape_cod) and math.isnan(incurred_cape_cod) and not np.isnan(result.premium).all():
        notes.append(f"No Cape Cod: {'a factor' if result.premium[row] > 0 else 'the premium'} is not above zero.")
    return " ".join(notes)


def _blanked(values: Iterable[Any]) -> list[Any]:
    return [None if isinstance(value, float) and math.isnan(value) else value for value in values]


@declare(
    CATEGORY,
    "The factor to ultimate at any age, such as 21 months, in the shape of ages. Under the first age it leads to the "
    "ultimate of the whole origin period.",
    ORDERED_FACTORS,
    Argument("ages", readers.unread, "The ages wanted, from the start of the origin period, in the unit of first_age."),
    _TAIL,
    _optional(
        "first_age", readers.number, "The age at which the factors start. Default 12.", pattern.DEFAULT_FIRST_AGE
    ),
    _optional("step", readers.number, "The time from one age to the next. Default: first_age."),
    example="=LDF_INTERPOLATE(selected, 21)",
)
def ldf_interpolate(factors: Floats, ages: Cells, tail: float, first_age: float, step: float | None) -> Table | float:
    check_limit(len(ages.values), MAX_POINTS, "ages", "Ask for fewer.")
    if len(ages.values) == 1:
        return float(pattern.ldf_interpolate(factors, readers.number(ages), tail, first_age, step))
    return blank_for_nan(np.asarray(pattern.ldf_interpolate(factors, readers.block(ages), tail, first_age, step)))


@declare(
    CATEGORY,
    "The expected amounts by origin and future period, which sum to the reserve. A period is one age step, and the "
    "first starts on the valuation date. The totals are in the last row and column.",
    TRIANGLE,
    FACTORS,
    _TAIL,
    _optional(
        "ultimates", _by_origin, "Each origin's ultimate, as LDF_ULTIMATE gives it. Default: the chain ladder's."
    ),
    _optional("tail_periods", readers.number, "The tail falls evenly in so many periods. Default 1.", 1),
    example="=LDF_CASHFLOW(triangle, selected)",
)
def ldf_cashflow(
    triangle: Triangle, factors: Cells, tail: float, ultimates: ByOrigin | None, tail_periods: int
) -> Table:
    result = expected_cashflow(triangle, triangle_readers.factors(factors, triangle), tail, ultimates, tail_periods)
    spare = [None] * (len(triangle.placement.frame_columns) - len(triangle.ages))
    rows = [
        [origin, *row, *spare, sum(row)] for origin, row in zip(result.origins, result.amounts.tolist(), strict=True)
    ]
    return [
        ["origin", *range(1, len(result.by_period) + 1), *spare, "total"],
        *down_origins(triangle, rows),
        ["total", *result.by_period.tolist(), *spare, result.total],
    ]
