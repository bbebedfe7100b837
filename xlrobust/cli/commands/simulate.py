"""``xlrobust simulate``: measure estimators on simulated samples."""

import argparse

from xlrobust.cli.commands import Subparsers

_EXAMPLE = "Example: xlrobust simulate --params mu=5 sigma=1 -n 100 --estimators mle mtm:0.05 --contamination 0.02"


def add_parser(subparsers: Subparsers) -> None:
    """Add the command."""
    summary = "measure the bias, efficiency and coverage of estimators on simulated samples"
    parser = subparsers.add_parser(
        "simulate", help=summary, description=f"{summary.capitalize()}.", epilog=_EXAMPLE, allow_abbrev=False
    )
    model = parser.add_argument_group("the model that the claims come from")
    model.add_argument("--family", metavar="F", default="lognormal", help="any family (default lognormal)")
    model.add_argument(
        "--params",
        metavar="NAME=VALUE",
        nargs="+",
        action="extend",
        default=[],
        help="its parameters (defaults mu=0, sigma=1, scale=1, shape=2, alpha=2)",
    )
    model.add_argument("--x0", metavar="AMOUNT", help="the lowest possible claim (default 1 if the family needs one)")
    model.add_argument("--truncation", metavar="AMOUNT", help="only claims above this are reported")
    model.add_argument("--censoring", metavar="AMOUNT", help="claims are capped at this")
    model.add_argument("--contamination", metavar="SHARE", help="the chance that a claim is wrong (default 0)")
    model.add_argument("--factor", metavar="MULTIPLE", help="what a wrong claim is multiplied by (default 10)")

    study = parser.add_argument_group("the study")
    study.add_argument("-n", metavar="N", default="100", help="the claims in each sample (default 100)")
    study.add_argument("--samples", metavar="COUNT", help="the number of samples (default 10,000)")
    study.add_argument("--seed", metavar="SEED", help="the same seed gives the same samples (default 1)")
    study.add_argument(
        "--estimators",
        metavar="E",
        nargs="+",
        action="extend",
        help="fits: mle, mtm:A:B, mwm:A:B, kuma:A:B, cmtm:A1,A2:B1,B2; averages: mean, median, axhl:LOW:HIGH, "
        "huber:K; a setting that is left off has its default (default mle mtm mwm)",
    )
    study.add_argument("--var", metavar="P", nargs="+", action="extend", help="levels of value at risk (default 0.99)")
    study.add_argument("--confidence", metavar="LEVEL", help="the level of the intervals (default 0.95)")
    study.add_argument("--nominal", action="store_true", help="cut the model by the shares as given, as the papers do")
    study.add_argument("--raw-weights", action="store_true", help="use the paper's unscaled Kumaraswamy weights")
    parser.add_argument_group("output").add_argument(
        "--json", action="store_true", help="print JSON in place of tables"
    )
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    from xlrobust.cli.simulation import run

    run(options)
