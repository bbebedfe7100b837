"""How a spreadsheet program starts the Python that xlrobust is installed in."""

import subprocess
from collections.abc import Sequence

# -E and -P keep PYTHONPATH and the current folder off sys.path, so no file beside a workbook can stand in for a module.
# -I would do the same, but it also hides an installation made with `pip install --user`.
ISOLATING_FLAGS = ("-E", "-P")
REINSTALL = 'Run "python -m pip install ." in the xlrobust folder, then "xlrobust install".'


class NoAnswerError(Exception):
    """Python did not start, failed or took too long. The message is the last thing that it said."""


def ask_python(python: str, arguments: Sequence[str], timeout: float = 180) -> str:
    """The last line that `python` prints when it is started as a spreadsheet program starts it."""
    command = [python, *ISOLATING_FLAGS, "-X", "utf8", *arguments]
    try:
        ended = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace", timeout=timeout
        )
    except subprocess.TimeoutExpired:
        raise NoAnswerError(f"There was no answer in {timeout:g} seconds.") from None
    except OSError as error:
        raise NoAnswerError(f"{python} did not start: {error.strerror}.") from None
    if ended.returncode:
        raise NoAnswerError(_last_line(ended.stderr) or f"Python ended with status {ended.returncode}.")
    return _last_line(ended.stdout)


def _last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2]
