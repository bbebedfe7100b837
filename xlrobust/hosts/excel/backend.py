"""What an add-in is bound to when it is built: one Python, and the DLL of the xlwings installed there."""

import ctypes
import sys
from importlib import metadata
from pathlib import Path
from typing import NamedTuple, Self

from xlrobust.errors import InputError
from xlrobust.hosts.interpreter import ISOLATING_FLAGS, REINSTALL

# The DLL puts a class id of its own making in place of $(CLSID).
_SERVE = " ".join([*ISOLATING_FLAGS, '''-c "import xlwings; xlwings.serve('$(CLSID)')"'''])
# The DLL copies the command into 2,048 bytes, and ends Excel if it does not fit.
_LONGEST_PATH_BYTES = 1800


class Backend(NamedTuple):
    """`command` starts the COM server. The DLLs of `xlwings_version` are in `dll_folder`."""

    command: str
    dll_folder: str
    xlwings_version: str

    @classmethod
    def at(cls, python: str, dll_folder: str, xlwings_version: str) -> Self:
        """The backend that runs in the interpreter `python`."""
        return cls(f'"{_passable(python)}" {_SERVE}', dll_folder, xlwings_version)

    @classmethod
    def current(cls) -> Self:
        """The backend in this Python. It does not import xlwings, whose exit hook can end other Excel processes."""
        try:
            xlwings = metadata.distribution("xlwings")
        except metadata.PackageNotFoundError:
            raise InputError(f"xlwings is not installed in {sys.executable}. {REINSTALL}") from None
        # pip records where it put the DLLs, which is not the environment's root after `pip install --user`.
        dlls = [str(file.locate()) for file in xlwings.files or () if file.match("xlwings64-*.dll")]
        folder = str(Path(dlls[0]).resolve().parent) if dlls else sys.prefix
        return cls.at(sys.executable, folder, xlwings.version)

    @property
    def python(self) -> str:
        """The interpreter that `command` starts."""
        return self.command.split('"')[1]

    def dll(self, bits: int) -> Path:
        """The DLL that a program of 32 or 64 `bits` loads."""
        return Path(self.dll_folder, f"xlwings{bits}-{self.xlwings_version}.dll")


def _passable(python: str) -> str:
    """`python`, or its short form if the DLL could not pass the long one on."""
    for path in (python, _short_path(python)):
        if "$(" not in path and _is_in_code_page(path) and len(path.encode(errors="replace")) <= _LONGEST_PATH_BYTES:
            return path
    raise InputError(
        f"Excel cannot start {python}: the path is too long, or holds $( or a letter from outside this Windows' "
        r"language. Make the Python environment in a plain folder, such as C:\xlrobust, and install from there."
    )


def _is_in_code_page(text: str) -> bool:
    try:
        text.encode("mbcs" if sys.platform == "win32" else "utf-8")
    except UnicodeEncodeError:
        return False
    return True


def _short_path(path: str) -> str:
    if sys.platform == "win32":
        short = ctypes.create_unicode_buffer(2**15)
        if ctypes.windll.kernel32.GetShortPathNameW(path, short, len(short)):
            return short.value
    return path
