"""Triangles for the tests, and ways to lay them out in cells."""

import csv
import importlib.util
import math
from functools import cache
from pathlib import Path

from tests.support.availability import public_data
from tests.support.cells import assert_error
from xlrobust.published import umbrella

METHODS = ["volume", "simple", "median", "geometric", "axhl", "volume-axhl", "huber", "volume-huber"]
UMBRELLA = [[float(loss) for loss in row] for row in umbrella.INCURRED]


def chainladder_data(name):
    """The path of a data file that ships with chainladder, found without its slow import."""
    return Path(importlib.util.find_spec("chainladder").origin).parent / "utils" / "data" / name


@cache
def _shipped(name):
    rows = {}
    with chainladder_data(name).open(newline="") as file:
        for record in sorted(csv.DictReader(file), key=lambda record: (record["origin"], record["development"])):
            rows.setdefault(record["origin"], []).append(float(record["values"]))
    return list(rows.values())


def sample(name):
    """The ragged rows of a triangle named in triangles.csv, or of another in the public data."""
    if name == "blumsohn_laufer":
        return UMBRELLA
    if name in ("raa", "taylor_ashe"):
        return _shipped("raa.csv" if name == "raa" else "genins.csv")
    with public_data(f"tri_{name}.csv").open(newline="") as file:
        return [[float(text) for text in row[1:] if text] for row in list(csv.reader(file))[1:]]


def cells(rows, future=None, origins=None, ages=None, corner=None, spare_rows=0, spare_columns=0):
    """`rows` as a rectangular range, with whichever labels are given."""
    width = max(map(len, rows)) + spare_columns
    grid = [[*row, *[future] * (width - len(row))] for row in [*rows, *[[]] * spare_rows]]
    if ages is not None:
        grid.insert(0, padded(ages, width))
    if origins is not None:
        side = [corner] * (ages is not None) + padded(origins, len(rows) + spare_rows)
        grid = [[label, *row] for label, row in zip(side, grid, strict=True)]
    return grid


def padded(labels, length):
    return [*labels, *[None] * length][:length]


def years(count, first=2001):
    return [float(first + step) for step in range(count)]


def months(count, step=12):
    return [float(step * (age + 1)) for age in range(count)]


def assert_numbers_or_reasons(result):
    """Every cell of a result is a finite number, a label, or one of our own errors with its cause."""
    for cell in [cell for row in result for cell in row] if isinstance(result, list) else [result]:
        if not isinstance(cell, str):
            assert math.isfinite(cell)
        elif cell.startswith("#"):
            assert_error(cell, cell.split()[0], ". ")
