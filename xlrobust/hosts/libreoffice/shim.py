"""Passes calls from LibreOffice Basic to xlrobust's worker process.

`xlrobust install libreoffice` copies this file into the profile, where LibreOffice's own Python runs it. So it uses
only the standard library, and only what Python 3.8 has.
"""

from __future__ import annotations

import contextlib
import json
import os
import struct
import subprocess
import threading
import time
from typing import Any

READY = b"xlrobust ready\n"
TIMEOUT_SECONDS = 120.0
# After a failed start, the other cells of that recalculation fail at once rather than each trying again.
RETRY_SECONDS = 5.0
_KEPT_FAILURES = 20
_WATCH_SECONDS = 0.25

# Calc shows a NaN as the error whose code is in its low bits.
_ERROR_VALUES: dict[str, float] = {
    prefix: struct.unpack("<d", struct.pack("<Q", 0x7FF8000000000000 | code))[0]
    for prefix, code in (("#NUM! ", 503), ("#VALUE! ", 519), ("#N/A ", 32767))
}

g_exportedScripts = ()  # keeps these functions out of LibreOffice's list of macros


class WorkerError(Exception):
    """The worker gave no answer. The message names the cause and the remedy."""


class Worker:
    """One running worker. It is killed if it keeps a caller waiting for over `timeout` seconds."""

    def __init__(self, command: list[str], timeout: float) -> None:
        self.timed_out = False
        self._timeout = timeout
        self._deadline: float | None = time.monotonic() + timeout
        process: Any = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "PYTHONHOME")},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._process = process
        # A thread, because Windows cannot wait on a pipe with a time limit.
        threading.Thread(target=self._watch, daemon=True).start()
        last_words = b"It gave no answer."
        for line in self._process.stdout:
            if line.endswith(READY):
                self._deadline = None
                return
            last_words = line.strip() or last_words
        self.stop()
        raise OSError(last_words.decode(errors="replace"))

    def _watch(self) -> None:
        while self._process.poll() is None:
            deadline = self._deadline
            if deadline is not None and time.monotonic() > deadline:
                self.timed_out = True
                self._process.kill()
            time.sleep(_WATCH_SECONDS)

    def exchange(self, request: bytes) -> bytes | None:
        """The reply to `request`, or None if the worker has ended."""
        self._deadline = time.monotonic() + self._timeout
        try:
            self._process.stdin.write(request)
            self._process.stdin.flush()
            reply: bytes = self._process.stdout.readline()
        except OSError:
            return None
        finally:
            self._deadline = None
        return reply if reply.endswith(b"\n") else None

    def stop(self) -> None:
        """End the process and close its pipes."""
        self._process.kill()
        self._process.wait()
        self._process.stdout.close()
        with contextlib.suppress(OSError):
            self._process.stdin.close()


class Connection:
    """Keeps one worker running, and replaces it when it ends."""

    def __init__(self, command: list[str], timeout: float = TIMEOUT_SECONDS) -> None:
        self._command = command
        self._timeout = timeout
        self._worker: Worker | None = None
        self._lock = threading.Lock()
        self._unlogged: list[tuple[str, str]] = []
        self._failed_start = ""
        self._next_start = 0.0

    def call(self, name: str, arguments: Any) -> Any:
        """The result of a worksheet function as Calc takes it: errors are real, and a table is a tuple of rows."""
        with self._lock:
            try:
                result = self.ask(name, arguments)
            except WorkerError as error:
                result = self._without_worker(name, str(error))
        if isinstance(result, list):
            return tuple(tuple(map(_to_cell, row)) for row in result)
        return _to_cell(result)

    def ask(self, name: str, arguments: Any) -> Any:
        """The worker's own answer, with errors as text."""
        request = json.dumps([name, arguments, self._unlogged], default=str).encode() + b"\n"
        # A result depends on the arguments alone, so asking a new worker again is safe.
        for _ in range(2):
            worker = self._worker = self._worker or self._start()
            reply = worker.exchange(request)
            if reply is not None:
                self._unlogged.clear()
                return json.loads(reply)
            self.close()
            if worker.timed_out:
                raise WorkerError(f"Python gave no answer in {self._timeout:g} seconds and was stopped. Use less data.")
        raise WorkerError("Python ended during this calculation, perhaps for lack of memory. Use less data.")

    def close(self) -> None:
        """Stop the worker. The next call starts another."""
        if self._worker is not None:
            self._worker.stop()
            self._worker = None

    def _start(self) -> Worker:
        if time.monotonic() >= self._next_start:
            try:
                return Worker(self._command, self._timeout)
            except OSError as error:
                self._failed_start = f'Python did not start. Run "xlrobust doctor". {error}'
                self._next_start = time.monotonic() + RETRY_SECONDS
        raise WorkerError(self._failed_start)

    def _without_worker(self, name: str, cause: str) -> Any:
        if name == "XLROBUST_ERRORS":  # where the user looks for the cause
            return [["function", "cell", "message"], ["", "", cause], *[["", "", ""]] * (_KEPT_FAILURES - 1)]
        message = f"#VALUE! {cause}"
        self._unlogged = [*self._unlogged, (name, message)][-_KEPT_FAILURES:]
        return message


def _to_cell(value: float | str) -> float | str:
    if isinstance(value, str):
        return _ERROR_VALUES.get(value[: value.find(" ") + 1], value)
    return float(value)
