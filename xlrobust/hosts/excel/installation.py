"""Put the add-in where the current user's Excel loads it, and take it out."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xlrobust.errors import InputError
from xlrobust.hosts.excel import addin, machine
from xlrobust.hosts.excel.backend import Backend
from xlrobust.hosts.interpreter import REINSTALL, NoAnswerError, ask_python
from xlrobust.saving import save


def addin_path() -> Path:
    """Excel opens what is in XLSTART and trusts it, so the add-in needs no registry entry and no administrator."""
    roaming = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
    return Path(roaming, "Microsoft", "Excel", "XLSTART", addin.FILE_NAME)


def install(template_folder: Path) -> Path:
    """Install or update the add-in, bound to this Python. Returns where it is."""
    if machine.is_from_store(sys.base_prefix):
        raise InputError(
            "This Python is from the Microsoft Store, and Windows would hide the add-in that it writes from Excel. "
            "Install Python from python.org, and xlrobust in that."
        )
    backend = Backend.current()
    if problem := missing_dll(backend):
        raise InputError(f"Nothing was installed. {problem}")
    try:
        ask_python(sys.executable, ["-c", "import xlrobust"])
    except NoAnswerError as error:
        raise InputError(f"Nothing was installed, since Excel could not load xlrobust. {error} {REINSTALL}") from None
    content = addin.build(backend, template_folder)
    path = addin_path()
    with _unless_held(path):
        if not path.is_file() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            save(path, content)
    return path


def missing_dll(backend: Backend) -> str | None:
    """Why no Excel could reach this Python, with the remedy; None if its xlwings has a DLL."""
    if any(backend.dll(bits).is_file() for bits in (32, 64)):
        return None
    if machine.is_arm_python():
        return (
            "This is Python for ARM64, for which xlwings has no DLL that Excel can load. From python.org get the "
            '"Windows installer (64-bit)", which runs on ARM too, and install xlrobust in that Python.'
        )
    if sys.platform == "win32":
        return f"xlwings has no DLL in {backend.dll_folder}. Run {reinstall_xlwings(backend)}."
    return None


def reinstall_xlwings(backend: Backend) -> str:
    """The command that brings xlwings' DLLs back, in quotes."""
    return f'"python -m pip install --force-reinstall --no-deps xlwings=={backend.xlwings_version}"'


def uninstall() -> bool:
    """Remove the add-in. Returns whether it was there."""
    path = addin_path()
    found = path.exists()
    with _unless_held(path):
        path.unlink(missing_ok=True)
    return found


@contextmanager
def _unless_held(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        if not path.exists():
            raise
        raise InputError(
            f"Excel has {path} open, so nothing was changed. Close every Excel window, and run this command again."
        ) from None
