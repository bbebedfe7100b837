"""The door through which a file's triangles come in: the flags on reading, and each segment's triangles."""

import argparse
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from xlrobust.cli.file_options import add_file_options, read_options

if TYPE_CHECKING:
    from xlrobust.inputs import Floats
    from xlrobust.reading.account import Account
    from xlrobust.triangles.triangle import Triangle


@dataclass(frozen=True)
class Segment:
    """One segment's triangles with the `notes` on them, or the `problem` that kept them from being read.

    `triangle` is the only one, or the paid one of two. A lone one is also `paid` or `incurred` if its heading says so.
    """

    name: str
    triangle: "Triangle | None" = None
    paid: "Triangle | None" = None
    incurred: "Triangle | None" = None
    premium: "Floats | None" = None
    notes: tuple[str, ...] = ()
    problem: str | None = None


def add_triangle_options(parser: argparse.ArgumentParser) -> None:
    """Add the file, the flags on output, and every flag on reading."""
    reading = add_file_options(parser)
    reading.add_argument("--paid", metavar="COLUMN", help="the paid losses: a column, or the heading of a table")
    reading.add_argument("--incurred", metavar="COLUMN", help="the incurred losses, likewise")
    reading.add_argument("--premium", metavar="COLUMN", help="the column of each origin's premium")
    reading.add_argument("--origin", metavar="COLUMN", help="the column of origins")
    reading.add_argument("--age", metavar="COLUMN", help="the column of ages, valuation dates or payment dates")
    reading.add_argument("--dates", choices=("dmy", "mdy"), help="whether dates have the day or the month first")
    reading.add_argument("--period", metavar="P", help="add up a list of payments by year (default), quarter or month")
    reading.add_argument("--valuation", metavar="DATE", help="the date to which the losses run, such as 2024-09-30")
    kind = reading.add_mutually_exclusive_group()
    kind.add_argument("--incremental", action="store_const", const=True, help="the values are increments")
    kind.add_argument(
        "--cumulative", dest="incremental", action="store_const", const=False, help="they are not, although they fall"
    )


def read_segments(options: argparse.Namespace) -> tuple[list[Segment], "Account"]:
    """The triangles of each segment of the file, and the account of the reading."""
    import numpy as np

    from xlrobust.files.triangles import TriangleOptions, read_triangles

    layout = TriangleOptions(options.origin, options.age, options.dates, options.incremental)
    columns = {role: name for role in ("paid", "incurred") if (name := getattr(options, role))}
    columns = columns or {"triangle": options.column}
    columns |= {"premium": options.premium} if options.premium else {}
    found = {
        role: read_triangles(options.file, replace(read_options(options), column=name), layout)
        for role, name in columns.items()
    }
    segments = []
    for parts in zip(*(named for named, _ in found.values()), strict=True):
        read = {role: part.triangle for role, part in zip(found, parts, strict=True)}
        premium = read.get("premium")
        segments.append(
            Segment(
                parts[0].name,
                parts[0].triangle,
                read.get("paid"),
                read.get("incurred"),
                None if premium is None else np.array(premium.latest),
                parts[0].notes,
                next(filter(None, (part.problem for part in parts)), None),
            )
        )
    return segments, next(iter(found.values()))[1]
