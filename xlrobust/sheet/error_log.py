"""The latest failures. A cell can show only #NUM! or #VALUE!, so the cause and the remedy wait here."""

from collections import deque
from typing import NamedTuple

KEPT = 20


class Failure(NamedTuple):
    """One failed call. `cell` is empty until a host tells it."""

    function: str
    cell: str
    message: str


_failures: deque[Failure] = deque(maxlen=KEPT)


def record(function: str, message: str) -> None:
    """Note that a call of `function` failed."""
    _failures.appendleft(Failure(function, "", message))


def name_cell(cell: str) -> None:
    """Say which cell made the newest failure. A host calls this straight after a result that holds an error."""
    if _failures and not _failures[0].cell:
        _failures[0] = _failures[0]._replace(cell=cell)


def recent() -> list[Failure]:
    """The failures, newest first."""
    return list(_failures)
