"""``xlrobust uninstall``: remove what ``xlrobust install`` wrote."""

import argparse
from pathlib import Path

from xlrobust.cli.commands import Subparsers
from xlrobust.cli.host_options import EXCEL, add_host_command, installed_hosts, named_hosts


def add_parser(subparsers: Subparsers) -> None:
    """Add the command."""
    add_host_command(
        subparsers,
        "uninstall",
        run,
        help="remove the worksheet functions",
        description="Remove the worksheet functions. Your workbooks, your own macros and the Python package stay.",
        default_hosts="wherever the functions are installed",
    )


def run(options: argparse.Namespace) -> None:
    """Uninstall from each host that is meant."""
    hosts = named_hosts(options) or installed_hosts()
    for host in hosts:
        print(_remove_from_excel() if host == EXCEL else _remove_from_libreoffice(options.profile))
    if not hosts:
        print("The functions are not installed, so there is nothing to remove.")


def _remove_from_excel() -> str:
    from xlrobust.hosts.excel import installation

    path = installation.addin_path()
    return f"Removed {path}" if installation.uninstall() else f"There is no add-in at {path}"


def _remove_from_libreoffice(folder: Path | None) -> str:
    from xlrobust.hosts.libreoffice import installation
    from xlrobust.hosts.libreoffice.profile import Profile

    profile = Profile.at(folder)
    outcome = "Removed the functions from" if installation.uninstall(profile) else "The functions are not in"
    return f"{outcome} the LibreOffice profile {profile.folder}"
