"""``xlrobust build``: write the Excel add-in and the stand-alone VBA module, without installing them."""

import argparse
import sys
from pathlib import Path

from xlrobust.cli.commands import Subparsers
from xlrobust.errors import InputError
from xlrobust.saving import refuse_existing, save


def add_parser(subparsers: Subparsers) -> None:
    """Add the command."""
    parser = subparsers.add_parser(
        "build",
        help="write the Excel add-in and the stand-alone VBA module to a folder",
        description="Write xlrobust.xlam, bound to this Python, and XlRobustStandalone.bas, which needs no Python.",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="made if it is absent")
    parser.add_argument("--force", action="store_true", help="replace files of those names")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    """Write both files, or neither if one would replace something else."""
    from xlrobust.hosts.excel import addin, sources
    from xlrobust.hosts.excel.backend import Backend
    from xlrobust.workbooks.shipped import template_folder

    folder: Path = options.folder
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder.")
    addin_path, module_path = folder / addin.FILE_NAME, folder / sources.STANDALONE_FILE
    contents = {
        addin_path: addin.build(Backend.current(), template_folder()),
        module_path: sources.for_editor(sources.written(sources.STANDALONE_FILE)).encode(),
    }
    changed = [path for path, content in contents.items() if not path.is_file() or path.read_bytes() != content]
    if not options.force:
        for path in changed:
            refuse_existing(path)
    folder.mkdir(parents=True, exist_ok=True)
    for path in changed:
        save(path, contents[path])

    use = "It works on this machine only." if sys.platform == "win32" else "Built here, it serves only for review."
    print(f"{addin_path}: the Excel add-in, which starts {sys.executable}")
    print(f'  {use} Each Windows user gets their own from "xlrobust install".')
    print(f"{module_path}: HuberM, MADN and AXHL in plain VBA")
    print("  It needs no Python. In Excel, press Alt+F11 and choose File > Import File.")
