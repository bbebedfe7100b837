"""``xlrobust install``: set the worksheet functions up for the current user."""

import argparse
from pathlib import Path

from xlrobust.cli.commands import Subparsers
from xlrobust.cli.host_options import EXCEL, add_host_command, named_hosts, present_hosts


def add_parser(subparsers: Subparsers) -> None:
    """Add the command."""
    add_host_command(
        subparsers,
        "install",
        run,
        help="add the worksheet functions to Excel or LibreOffice",
        description="Add the worksheet functions for the current user, or update them. It needs no administrator "
        "rights, and is safe to repeat. A LibreOffice profile is made if it is absent.",
        default_hosts="each one that this machine has",
    )


def run(options: argparse.Namespace) -> None:
    """Install for each host that is meant."""
    for host in named_hosts(options) or present_hosts():
        print(_install_in_excel() if host == EXCEL else _install_in_libreoffice(options.profile))
    print('To try it, enter =HUBERM(A1:A5) beside five numbers. If that fails, run "xlrobust doctor".')


def _install_in_excel() -> str:
    from xlrobust.hosts.excel import installation, machine
    from xlrobust.workbooks.shipped import template_folder

    path = installation.install(template_folder())
    next_step = "Start Excel, or restart it." if machine.find_excel() else "Excel was not found on this machine."
    return f"Installed the Excel add-in at {path}\n{next_step}"


def _install_in_libreoffice(folder: Path | None) -> str:
    from xlrobust.hosts.libreoffice import installation
    from xlrobust.hosts.libreoffice.profile import Profile

    profile = Profile.at(folder)
    installation.install(profile)
    next_step = "Start LibreOffice. If it was running, close it and run this command again."
    if folder:
        next_step = f"Start LibreOffice on that profile: soffice -env:UserInstallation={profile.folder.as_uri()}"
    return f"Installed the functions in the LibreOffice profile {profile.folder}\n{next_step}"
