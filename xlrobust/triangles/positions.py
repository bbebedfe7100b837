"""Line up the arguments that go by position (factors, a k per age, exclude) with a triangle."""

import math

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.errors import CalculationError, InputError
from xlrobust.inputs import Floats, as_floats
from xlrobust.limits import MAX_TRIANGLE_CELLS, check_limit
from xlrobust.names import quoted
from xlrobust.triangles.triangle import Mask, Triangle


def is_missing(item: object) -> bool:
    """Whether `item` is None, NaN, or one of pandas' marks for a missing value."""
    if isinstance(item, float | np.floating):
        return math.isnan(item)
    return item is None or type(item).__name__ in ("NAType", "NaTType")


def as_line(data: ArrayLike, name: str) -> Floats:
    """One row or one column of numbers, flat, with NaN where one is missing."""
    values = as_floats(data, name)
    if sum(size > 1 for size in values.shape) > 1:
        raise InputError(f"{name} must be one row or one column, not a table of {values.shape[0]} rows.")
    if np.count_nonzero(np.isinf(values)):
        raise CalculationError(f"{name} holds an infinite value. Correct it.")
    return values.ravel()


def step_slots(triangle: Triangle, filled: Mask, name: str) -> slice:
    """Which entries of `name` belong to the triangle's age-to-age steps. Those that do not must not be `filled`."""
    needed = len(triangle.steps)
    framed = len(filled) == len(triangle.placement.frame_columns) - 1
    slots = triangle.placement.factor_slots
    if not framed or np.count_nonzero(filled[: slots.start]):
        slots = slice(0, needed)
    given = np.count_nonzero(filled)
    if len(filled) < needed or given > np.count_nonzero(filled[slots]):
        if given <= needed <= len(filled):
            raise InputError(f"There is a blank among the values of {name}, which go by position. Fill it in.")
        advice = "Pass a tail factor as tail." if name == "factors" and given == needed + 1 else "Give one for each."
        raise InputError(
            f"{name} has {given} values, but the {needed + 1} ages of triangle make {needed} age-to-age steps. {advice}"
        )
    return slots


def per_step(triangle: Triangle, data: ArrayLike, name: str) -> Floats:
    """One value for each age-to-age step, with NaN where one is missing."""
    values = as_line(data, name)
    return values[step_slots(triangle, ~np.isnan(values), name)]


def struck_pairs(triangle: Triangle, exclude: ArrayLike) -> Mask:
    """The factors that `exclude` marks. It has the shape of the ratios, with or without spare rows and columns."""
    marks = np.asarray(exclude, dtype=object)
    check_limit(marks.size, MAX_TRIANGLE_CELLS, "cells in exclude", "Select a range in the shape of LDF_RATIOS.")
    placement = triangle.placement
    framed = (len(placement.frame_rows), len(placement.frame_columns) - 1)
    if marks.shape not in (framed, (len(triangle.origins), len(triangle.steps))):
        found = " by ".join(map(str, marks.shape)) if marks.ndim == 2 else "not a table"
        raise InputError(
            f"exclude must have the shape of LDF_RATIOS, {framed[0]} rows by {framed[1]} columns, but it is {found}. "
            "Select it without labels."
        )
    struck = np.array([_is_mark(mark, index, marks.shape[1]) for index, mark in enumerate(marks.flat)], dtype=bool)
    struck = struck.reshape(marks.shape)
    return struck[placement.origin_slots, placement.factor_slots] if marks.shape == framed else struck


def _is_mark(mark: object, index: int, width: int) -> bool:
    if is_missing(mark):
        return False
    plain = mark.strip().casefold() if isinstance(mark, str) else mark
    if isinstance(plain, str | int | float | np.number | np.bool_):
        # -1 lets the result of LDF_OUTLIERS serve as exclude.
        if plain in (1, -1, "1", "true", "x"):
            return True
        if plain in (0, "0", "false", ""):
            return False
    raise InputError(
        f"Row {index // width + 1}, column {index % width + 1} of exclude holds {quoted(mark)}. "
        "Mark a factor with 1, TRUE or x, and leave the other cells blank."
    )
