"""The process that answers the shim: one line of JSON in, one out, until its input closes."""

import json
import os
import sys
from typing import Any

from xlrobust.errors import InputError
from xlrobust.sheet import catalogue, error_log
from xlrobust.sheet.error_values import error_text, shortened
from xlrobust.sheet.results import Result

# Not imported from the shim, whose own imports would delay the first formula.
READY = b"xlrobust ready\n"


def answer(name: str, arguments: list[Any], failures: list[list[str]]) -> Result:
    """The result of one call. `failures` are those that the shim met while no worker could log them."""
    for failed, message in failures:
        error_log.record(failed, shortened(message))
    try:
        function = catalogue.find(name)
    except Exception as error:  # a group of functions failed to import, or the wrappers are of another version
        message = error_text(InputError(f'{name} did not load. Run "xlrobust doctor". {error}'))
        error_log.record(name, message)
        return message
    return function(*arguments)


def serve() -> None:
    """Answer requests on standard input."""
    sys.stdout.flush()
    with os.fdopen(os.dup(1), "wb") as replies:
        # From here on, nothing that a library prints can be taken for a reply.
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, 1)
        os.dup2(nowhere, 2)
        replies.write(READY)
        replies.flush()
        for request in sys.stdin.buffer:
            replies.write(json.dumps(answer(*json.loads(request))).encode() + b"\n")
            replies.flush()


if __name__ == "__main__":
    serve()
