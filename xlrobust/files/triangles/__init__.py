"""Read a file that holds a triangle: wide, with a column for each age, or long, with a row for each value."""

from dataclasses import dataclass
from pathlib import Path

from xlrobust.errors import InputError, XlRobustError
from xlrobust.files.account import Account
from xlrobust.files.opening import read_grid
from xlrobust.files.options import ReadOptions
from xlrobust.files.table import find_table, given_header, table_under
from xlrobust.files.triangles import long, wide
from xlrobust.files.triangles.cumulative import cumulative_triangle
from xlrobust.files.triangles.entries import TriangleOptions, arrange
from xlrobust.limits import MAX_CELLS, check_limit
from xlrobust.triangles.triangle import Triangle

__all__ = ["NamedTriangle", "TriangleOptions", "read_triangles"]


@dataclass(frozen=True)
class NamedTriangle:
    """One segment's `triangle` with `notes` on it, or the `problem` that kept it from being read."""

    name: str
    triangle: Triangle | None = None
    notes: tuple[str, ...] = ()
    problem: str | None = None


def read_triangles(path: Path, options: ReadOptions, layout: TriangleOptions) -> tuple[list[NamedTriangle], Account]:
    """The cumulative triangle of each segment."""
    grid, account = read_grid(path, options)
    if options.header is not None:
        header = given_header(grid, options.header)
    else:
        header = None if layout.age else wide.ages_row(grid)
    ages = [] if header is None or layout.age else wide.age_columns(grid.cells[header], vouched=bool(options.header))
    is_found = header is not None or options.header is not None
    table = table_under(grid, header, account) if is_found else find_table(grid, options, account)
    if not ages and long.is_long(table, options, layout):
        account.layout, source = "long", long.read_long(table, options, layout, account)
    elif options.column is not None:
        raise InputError("The file has a column for each age, so there is no column to choose. Leave out --column.")
    else:
        account.layout, source = "wide", wide.read_wide(table, ages, options, layout, account)

    titles = [str(cell) for cell in grid.cells[: len(grid.rows) - len(table.body.rows), :20].flat]
    if account.layout == "long":
        titles = [account.columns["losses"]]
    triangles, cells = [], 0
    for name, entries in source:
        try:
            losses = arrange(entries(), layout.dates)
            cells += losses.values.size
            triangles.append(NamedTriangle(name, *cumulative_triangle(losses, layout.incremental, titles)))
        except XlRobustError as error:
            triangles.append(NamedTriangle(name, problem=str(error)))
        check_limit(cells, MAX_CELLS, "cells or more in the triangles", "Split the file.")
    return triangles, account
