"""Read a triangle from what Python callers pass: rows, an array or a DataFrame."""

import datetime
import re
import sys
from collections.abc import Hashable, Sequence
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.errors import InputError
from xlrobust.inputs import as_number
from xlrobust.names import quoted
from xlrobust.number_text import readings
from xlrobust.triangles.layout import as_label, check_size, recognise
from xlrobust.triangles.positions import is_missing
from xlrobust.triangles.triangle import Entry, Triangle

if TYPE_CHECKING:
    import pandas as pd

TriangleLike: TypeAlias = "ArrayLike | Sequence[Sequence[object]] | pd.DataFrame | Triangle"

_ERROR_VALUE = re.compile(r"\s*#[A-Z]+[/!?]")


def is_frame(data: object) -> TypeGuard["pd.DataFrame"]:
    """Whether `data` is a DataFrame, without importing pandas."""
    return "pandas" in sys.modules and isinstance(data, sys.modules["pandas"].DataFrame)


def as_triangle(data: TriangleLike) -> Triangle:
    """The triangle in `data`. Rows may be ragged, and labels are recognised as in a range of cells."""
    if isinstance(data, Triangle):
        return data
    if is_frame(data):
        return _from_frame(data)
    rows: Any = data
    if isinstance(rows, np.ndarray) and rows.ndim == 2:
        check_size(*rows.shape)
        rows = rows.tolist()
    if not isinstance(rows, list | tuple) or not all(map(_is_row, rows)):
        raise InputError("triangle must be a DataFrame, a 2-D array or a list of rows, with a row per origin.")
    width = max(map(len, rows), default=0)
    check_size(len(rows), width)
    return recognise([[*map(_entry, row), *[None] * (width - len(row))] for row in rows])


def _is_row(row: object) -> bool:
    return isinstance(row, list | tuple) or (isinstance(row, np.ndarray) and row.ndim == 1)


def _from_frame(frame: "pd.DataFrame") -> Triangle:
    """Labels that pandas made up are no labels: the origins may then stand in the first column."""
    check_size(*frame.shape)
    index: list[Hashable] = frame.index.tolist()
    columns: list[Hashable] = list(frame.columns.tolist())
    header = frame.columns.name is not None or columns != list(range(len(columns)))
    origins = frame.index.name is not None or not _are_row_numbers(index)
    grid = [list(map(_entry, row)) for row in frame.to_numpy(dtype=object).tolist()]
    if origins:
        grid = [[_label(label), *row] for label, row in zip(index, grid, strict=True)]
    if header:
        grid.insert(0, [*[None] * origins, *map(_label, columns)])
    triangle = recognise(grid, header=header or None, origins=origins or None)

    where = triangle.placement
    rows = [row - header for row in where.origin_rows]
    if where.origin_column is None or (origins and where.origin_column == 0):
        triangle = replace(triangle, origins=tuple(index[row] for row in rows))
    else:
        triangle = replace(triangle, origins=tuple(frame.iloc[rows, where.origin_column - origins].tolist()))
    if where.header_row is None or (header and where.header_row == 0):
        triangle = replace(triangle, ages=tuple(columns[column - origins] for column in where.age_columns))
    return triangle


def _are_row_numbers(index: list[Hashable]) -> bool:
    """Whether an index could be pandas' own numbering, perhaps after some rows were dropped."""
    return all(type(label) is int and 0 <= label < 1900 for label in index)


def _label(label: object) -> Entry:
    if isinstance(label, Real) and not is_missing(label):
        return float(label)
    # read_csv calls an empty corner "Unnamed: 0".
    return None if is_missing(label) or str(label).startswith("Unnamed: ") else as_label(str(label))


def _entry(item: object) -> Entry:
    if is_missing(item):
        return None
    if isinstance(item, Real | Decimal) and not isinstance(item, bool):
        return as_number(item, "Each value of triangle")
    if isinstance(item, datetime.date) or type(item).__name__ == "Period":
        return str(item)
    if not isinstance(item, str):
        raise InputError(f"triangle holds {quoted(item)}, which is not a number. Pass numbers, with None for a gap.")
    if item.isdecimal() and len(item) < 20:
        return float(item)
    if readings(item) is not None or _ERROR_VALUE.match(item):
        raise InputError(f"triangle holds the text {quoted(item)}. Convert it to a number, or to None for a gap.")
    return as_label(item)
