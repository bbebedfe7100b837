"""``xlrobust fit``: fit a severity model to the claims in a file."""

import argparse

from xlrobust.cli.commands import Subparsers
from xlrobust.cli.file_options import add_file_options


def add_parser(subparsers: Subparsers) -> None:
    """Add the command."""
    summary = "fit a severity model to the claims in a file"
    parser = subparsers.add_parser("fit", help=summary, description=f"{summary.capitalize()}.", allow_abbrev=False)
    add = parser.add_argument_group("model").add_argument
    add("--family", metavar="F", default="lognormal", help="lognormal (default), loglogistic, weibull, pareto1, ...")
    add("--method", metavar="M", default="mtm", help="mtm (default), mwm, mle, kuma or cmtm")
    add("-a", metavar="A", help="the share cut at the low end, as 0.05 (default), 5%% or 3/60; for kuma, a shape")
    add("-b", metavar="B", help="the share cut at the high end (default A); for kuma, a shape")
    add("--x0", metavar="AMOUNT|COLUMN", help="the lowest possible claim")
    add("--truncation", metavar="AMOUNT|COLUMN", help="the deductible or reporting threshold")
    add("--censoring", metavar="AMOUNT|COLUMN", help="the amount at which claims are capped")
    add("--layer", metavar="20xs5", action="append", default=[], help="price LIMIT xs ATTACHMENT; may be repeated")
    add("--confidence", metavar="P", default="0.95", help="of the premiums' intervals (default 0.95)")
    add_file_options(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    from xlrobust.cli.fitting import run

    run(options)
