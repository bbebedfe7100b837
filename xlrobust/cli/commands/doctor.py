"""``xlrobust doctor``: find out why the worksheet functions fail."""

import argparse
from collections.abc import Iterable
from typing import TYPE_CHECKING

from xlrobust.cli.commands import Subparsers
from xlrobust.cli.host_options import (
    EXCEL,
    LIBREOFFICE,
    add_host_command,
    installed_hosts,
    named_hosts,
    present_hosts,
)
from xlrobust.display import printable
from xlrobust.errors import InputError

if TYPE_CHECKING:
    from xlrobust.hosts.checkup import Diagnosis


def add_parser(subparsers: Subparsers) -> None:
    """Add the command."""
    add_host_command(
        subparsers,
        "doctor",
        run,
        help="find out why the worksheet functions fail",
        description="Check the installation, calculate a formula and a template through it, and print the remedy for "
        "what fails. It changes nothing.",
        default_hosts="wherever the functions are installed",
    )


def run(options: argparse.Namespace) -> None:
    """Report on Python, then on each host that is meant."""
    from xlrobust.hosts.checkup import check_python
    from xlrobust.hosts.excel import checkup as excel
    from xlrobust.hosts.libreoffice import checkup as libreoffice
    from xlrobust.hosts.libreoffice.profile import Profile
    from xlrobust.workbooks.shipped import template_folder

    named = named_hosts(options)
    failures = _report("Python", check_python())
    hosts = named or installed_hosts() or present_hosts()
    if EXCEL in hosts:
        failures += _report("Excel", excel.check(template_folder()))
    if LIBREOFFICE in hosts:
        failures += _report("LibreOffice", libreoffice.check(Profile.at(options.profile), template_folder()))
    if failures:
        raise InputError(f"{failures} of the checks failed. Follow the first remedy, then run this command again.")
    print("No check failed.")


def _report(title: str, findings: "Iterable[Diagnosis]") -> int:
    """Print each finding as it is made, since a round trip takes a while. Returns how many are failures."""
    print(title, flush=True)
    failures = 0
    for status, text, remedy in findings:
        print(f"  {status:<7} {printable(text)}", flush=True)
        if remedy:
            print(f"  {'':<7} Remedy: {remedy}", flush=True)
        failures += status == "FAILED"
    print(flush=True)
    return failures
