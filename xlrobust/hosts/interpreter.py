"""How a spreadsheet program starts the Python that xlrobust is installed in."""

import subprocess
import tempfile
from collections.abc import Sequence
from typing import IO

# -E and -P keep PYTHONPATH and the current folder off sys.path, so no file beside a workbook can stand in for a module.
# -I would do the same, but it also hides an installation made with `pip install --user`.
ISOLATING_FLAGS = ("-E", "-P")
REINSTALL = 'Run "python -m pip install ." in the xlrobust folder, then "xlrobust install".'


class NoAnswerError(Exception):
    """Python did not start, failed or took too long. The message is the last thing that it said."""


def ask_python(python: str, arguments: Sequence[str], timeout: float = 180) -> str:
    """The last line that `python` prints when it is started as a spreadsheet program starts it."""
    command = [python, *ISOLATING_FLAGS, "-X", "utf8", *arguments]
    # Files, because a pipe stays open for as long as any program that this Python starts.
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        try:
            ended = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, timeout=timeout)
        except subprocess.TimeoutExpired:
            raise NoAnswerError(f"There was no answer in {timeout:g} seconds.") from None
        except OSError as error:
            raise NoAnswerError(f"{python} did not start: {error.strerror}.") from None
        if ended.returncode:
            raise NoAnswerError(_last_line(errors) or f"Python ended with status {ended.returncode}.")
        return _last_line(output)


def _last_line(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read().decode(errors="replace").strip().rpartition("\n")[2]
