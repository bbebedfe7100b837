"""Read a file that holds a triangle: wide, with a column for each age, or long, with a row for each value."""

from dataclasses import dataclass
from pathlib import Path

from xlrobust.errors import InputError, XlRobustError
from xlrobust.files.account import Account
from xlrobust.files.grid import Grid, check_cell_count
from xlrobust.files.headings import words
from xlrobust.files.opening import read_grid
from xlrobust.files.options import ReadOptions
from xlrobust.files.table import find_table, given_header, table_under
from xlrobust.files.triangles import long, wide
from xlrobust.files.triangles.cumulative import check_cumulative, cumulative_triangle, notes_on_sums
from xlrobust.files.triangles.entries import Losses, Source, TriangleOptions, arrange
from xlrobust.files.triangles.increments import Increments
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
    source = _source(grid, options, layout, account)
    titles = grid.cells[grid.rows <= (account.header_row or 0)].ravel().tolist()
    if account.layout == "long":
        titles = [account.columns["losses"]]
    said = {word for title in titles for word in words(str(title)).split()} & {"cumulative", "incremental"}
    if layout.incremental and said == {"cumulative"}:
        account.note("The file calls its values cumulative, yet --incremental has added them up. Check that flag.")
    arranged = _arranged(source, layout)
    readable = [losses for _, losses in arranged if isinstance(losses, Losses)]
    increments = Increments(readable, is_list=account.layout == "long") if layout.incremental else None
    triangles = []
    for name, losses in arranged:
        try:
            if isinstance(losses, str):
                raise InputError(losses)
            losses, notes = (losses, []) if increments is None else increments.accumulate(losses)
            triangle, more_notes = cumulative_triangle(losses)
            if layout.incremental is None:
                check_cumulative(triangle, said == {"incremental"})
            elif layout.incremental:
                more_notes += notes_on_sums(triangle)
            triangles.append(NamedTriangle(name, triangle, (*notes, *more_notes)))
        except XlRobustError as error:
            triangles.append(NamedTriangle(name, problem=str(error)))
    return triangles, account


def _source(grid: Grid, options: ReadOptions, layout: TriangleOptions, account: Account) -> Source:
    if options.header is not None:
        header = given_header(grid, options.header)
    else:
        header = None if layout.age else wide.ages_row(grid)
    ages = [] if header is None or layout.age else wide.age_columns(grid.cells[header], vouched=bool(options.header))
    is_found = header is not None or options.header is not None
    table = table_under(grid, header, account) if is_found else find_table(grid, options, account)
    if not ages and long.is_long(table, options, layout):
        account.layout = "long"
        return long.read_long(table, options, layout, account)
    if options.column is not None:
        raise InputError("The file has a column for each age, so there is no column to choose. Leave out --column.")
    account.layout = "wide"
    return wide.read_wide(table, ages, options, layout, account)


def _arranged(source: Source, layout: TriangleOptions) -> list[tuple[str, Losses | str]]:
    """Each segment's losses, or why they cannot be had."""
    arranged: list[tuple[str, Losses | str]] = []
    cells = 0
    for name, entries in source:
        try:
            losses = arrange(entries(), layout.dates)
        except XlRobustError as error:
            arranged.append((name, str(error)))
        else:
            arranged.append((name, losses))
            check_cell_count(cells := cells + losses.values.size)
    return arranged
