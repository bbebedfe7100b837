"""``xlrobust ldf``: select development factors for a triangle in a file."""

import argparse

from xlrobust.cli.commands import Subparsers
from xlrobust.cli.file_options import add_file_options


def add_parser(subparsers: Subparsers) -> None:
    """Add the command."""
    summary = "select development factors for a triangle in a file"
    parser = subparsers.add_parser("ldf", help=summary, description=f"{summary.capitalize()}.", allow_abbrev=False)
    selection = parser.add_argument_group("selection")
    selection.add_argument(
        "--method",
        metavar="M",
        default="huber",
        help="huber (default), volume-huber, volume, simple, median, geometric, axhl or volume-axhl",
    )
    selection.add_argument("--last", metavar="N", help="average only the latest N origins at each age")
    selection.add_argument("-k", metavar="K", default="1.5", help="Huber's tuning constant (default 1.5)")
    selection.add_argument(
        "--tail", metavar="FACTOR", default="1", help="development beyond the last age: 1.05 adds 5%% (default 1)"
    )
    reading = add_file_options(parser)
    reading.add_argument("--origin", metavar="COLUMN", help="the column of origins")
    reading.add_argument("--age", metavar="COLUMN", help="the column of ages or valuation dates in a long file")
    reading.add_argument("--dates", choices=("dmy", "mdy"), help="whether dates have the day or the month first")
    kind = reading.add_mutually_exclusive_group()
    kind.add_argument("--incremental", action="store_const", const=True, help="the values are increments")
    kind.add_argument(
        "--cumulative", dest="incremental", action="store_const", const=False, help="they are not, although they fall"
    )
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    from xlrobust.cli.development import run

    run(options)
