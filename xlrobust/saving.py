"""Write a file whole or not at all."""

import os
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xlrobust.errors import InputError


def refuse_existing(path: Path) -> None:
    """Fail if writing `path` would replace something."""
    if os.path.lexists(path):
        raise InputError(f"{path} already exists. Choose another name, or pass --force to replace it.")


@contextmanager
def ending_cleanly() -> Iterator[None]:
    """Turn a request to terminate into SystemExit, so that `finally` blocks remove what is half made."""

    def leave(number: int, frame: object) -> None:
        raise SystemExit(128 + number)

    requests = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
    # Only the main thread may set a handler, and one that the calling program set is left alone.
    is_main = threading.current_thread() is threading.main_thread()
    taken = [request for request in requests if is_main and signal.getsignal(request) is signal.SIG_DFL]
    for request in taken:
        signal.signal(request, leave)
    try:
        yield
    finally:
        for request in taken:
            signal.signal(request, signal.SIG_DFL)


@ending_cleanly()
def save(path: Path, content: bytes) -> None:
    """Put `content` at `path` in one step, so that a failure leaves what was there untouched."""
    target = path.resolve()
    draft = target.with_name(f".xlrobust-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        # Name the user's file, not the draft.
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)
