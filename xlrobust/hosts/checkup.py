"""What `xlrobust doctor` reports, and the checks that are the same for every host."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

import xlrobust
from xlrobust.hosts.interpreter import REINSTALL, NoAnswerError, ask_python

# The round trips calculate HUBERM of this sample. The median is 3 and the MAD 1, and only 100 is pulled in.
TRIAL_SAMPLE = (1.0, 2.0, 3.0, 4.0, 100.0)
TRIAL_RESULT = (1 + 2 + 3 + 4 + 1.5 / 0.6745) / 4
TRIAL_FORMULA = "HUBERM({1,2,3,4,100})"

_LIBRARIES = ("numpy", "scipy", "pandas", "xlwings", "xlrobust", "pythoncom", "pywintypes", "win32api", "win32com")


class Diagnosis(NamedTuple):
    """The outcome of one check. A "note" does not stop the functions from working."""

    status: Literal["ok", "note", "FAILED"]
    text: str
    remedy: str = ""


def is_trial_result(value: object) -> bool:
    """Whether a round trip brought back the right number."""
    return isinstance(value, float) and math.isclose(value, TRIAL_RESULT, rel_tol=1e-12)


def check_python() -> Iterator[Diagnosis]:
    """Whether this Python, started as a host starts it, has xlrobust and its libraries."""
    probe = "import numpy, scipy.special, pandas, xlrobust; print(xlrobust.__version__)"
    try:
        version = ask_python(sys.executable, ["-c", probe])
    except NoAnswerError as error:
        yield Diagnosis("FAILED", f"{sys.executable} cannot load xlrobust and its libraries. {error}", REINSTALL)
    else:
        if version == xlrobust.__version__:
            yield Diagnosis("ok", f"xlrobust {version} and its libraries load in {sys.executable}.")
        else:
            text = f"This command is xlrobust {xlrobust.__version__}, but a spreadsheet would get {version}."
            yield Diagnosis("FAILED", text, REINSTALL)
    for path in _shadowing_files(Path.cwd()):
        yield Diagnosis(
            "note",
            f"{path} bears the name of a Python module. xlrobust's own add-in never loads it.",
            "Rename it if you use xlwings' Import Functions in this folder, which would load it instead of the module.",
        )


def _shadowing_files(folder: Path) -> list[Path]:
    installed = Path(xlrobust.__file__).resolve().parent
    names = sorted({*_LIBRARIES, *sys.stdlib_module_names})
    candidates = (path for name in names for path in (folder / f"{name}.py", folder / name / "__init__.py"))
    return [path for path in candidates if path.is_file() and path.resolve().parent != installed]
