"""The arguments that `install`, `uninstall` and `doctor` share, and the hosts that they then mean."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from xlrobust.cli.commands import Subparsers
from xlrobust.errors import InputError

EXCEL, LIBREOFFICE = "excel", "libreoffice"
_EXCEL_ELSEWHERE = (
    "The Excel add-in runs on Windows only. You have three choices:\n"
    "  All functions in LibreOffice Calc: xlrobust install libreoffice\n"
    "  All functions in Excel for Mac or the web: add xlrobust to xlwings Lite, as docs/installing.md describes\n"
    "  HuberM, MADN and AXHL in any desktop Excel: xlrobust build DIR, then import XlRobustStandalone.bas"
)


def add_host_command(
    subparsers: Subparsers, name: str, run: Callable[[argparse.Namespace], None], *, default_hosts: str, **texts: Any
) -> None:
    """Add a command that takes a host and --profile. `default_hosts` says which are meant when none is named."""
    parser = subparsers.add_parser(name, **texts)
    parser.add_argument(
        "host", nargs="?", choices=(EXCEL, LIBREOFFICE), type=str.lower, help=f"default: {default_hosts}"
    )
    parser.add_argument("--profile", type=Path, metavar="DIR", help="a LibreOffice profile other than your usual one")
    parser.set_defaults(run=run)


def named_hosts(options: argparse.Namespace) -> list[str]:
    """The host that the command line names or implies, if any."""
    if options.host != EXCEL:
        return [LIBREOFFICE] if options.host or options.profile else []
    if options.profile:
        raise InputError("--profile names a LibreOffice profile. Leave it out for Excel.")
    if sys.platform != "win32":
        raise InputError(_EXCEL_ELSEWHERE)
    return [EXCEL]


def present_hosts() -> list[str]:
    """The hosts that this machine has; at least one. A Mac user has to choose."""
    from xlrobust.hosts.excel.machine import find_excel
    from xlrobust.hosts.libreoffice.office import find_program

    if sys.platform == "darwin":
        raise InputError(_EXCEL_ELSEWHERE)
    hosts = [host for host, program in ((EXCEL, find_excel()), (LIBREOFFICE, find_program())) if program]
    if not hosts:
        raise InputError(
            "Neither Excel for Windows nor LibreOffice was found. Install one of them, or name the one that you have: "
            "excel or libreoffice."
        )
    return hosts


def installed_hosts() -> list[str]:
    """The hosts that have the functions, in the usual place."""
    from xlrobust.hosts.excel.installation import addin_path
    from xlrobust.hosts.libreoffice.installation import is_installed
    from xlrobust.hosts.libreoffice.profile import Profile

    found = {EXCEL: sys.platform == "win32" and addin_path().exists(), LIBREOFFICE: is_installed(Profile.at(None))}
    return [host for host, installed in found.items() if installed]
