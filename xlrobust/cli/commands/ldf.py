"""``xlrobust ldf``: select development factors and estimate the reserve from a file."""

import argparse

from xlrobust.cli.commands import Subparsers
from xlrobust.cli.triangle_file import add_triangle_options


def add_parser(subparsers: Subparsers) -> None:
    """Add the command."""
    summary = "select development factors and estimate the reserve from a file"
    parser = subparsers.add_parser("ldf", help=summary, description=f"{summary.capitalize()}.", allow_abbrev=False)
    selection = parser.add_argument_group("selection")
    selection.add_argument(
        "--method",
        metavar="M",
        help="huber, volume-huber, volume, simple, median, geometric, axhl or volume-axhl (default huber; "
        "volume-huber with two of paid, incurred and premium)",
    )
    selection.add_argument("--last", metavar="N", help="average only the latest N origins at each age")
    selection.add_argument("-k", metavar="K", default="1.5", help="Huber's tuning constant (default 1.5)")
    selection.add_argument(
        "--tail", metavar="FACTOR", default="1", help="development beyond the last age: 1.05 adds 5%% (default 1)"
    )
    selection.add_argument(
        "--exclude",
        metavar="WHAT",
        action="append",
        help='strike the factors of "origin 2015" or "diagonal 2020"; "diagonal -1" is the latest',
    )
    selection.add_argument(
        "--confidence", metavar="P", default="0.9", help="the probability of the reserve's range (default 0.9)"
    )
    add_triangle_options(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    from xlrobust.cli.development import run

    run(options)
