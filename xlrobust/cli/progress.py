"""Show on a terminal that a command is at work, once it has been silent for a while. Standard output stays clean."""

import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from typing import Any, TextIO, TypeVar

Item = TypeVar("Item")

QUIET_SECONDS = 2.0
_TICK_SECONDS = 0.1


@dataclass(eq=False)
class _Stage:
    label: str
    total: float | None = None
    done: float = 0


# What the command is doing, the innermost last.
_stages = [_Stage("Working")]


@contextmanager
def stage(label: str, total: float | None = None) -> Iterator[Callable[[float], None]]:
    """Name the work inside. With a `total`, call what this yields with each amount that is finished."""
    current = _Stage(label, total)

    def advance(amount: float) -> None:
        current.done += amount

    _stages.append(current)
    try:
        yield advance
    finally:
        _stages.remove(current)


def tracked(items: Sequence[Item], label: str) -> Iterator[Item]:
    """Each of `items`, counted as finished when the next is asked for."""
    with stage(label, len(items) if len(items) > 1 else None) as advance:
        for item in items:
            yield item
            advance(1)


@contextmanager
def shown() -> Iterator[None]:
    """Keep a bar on standard error during the silences of the work inside, if that is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    output = _WatchedOutput(sys.stdout)
    finished = threading.Event()
    watcher = threading.Thread(target=output.watch, args=(finished,), daemon=True)
    watcher.start()
    try:
        with redirect_stdout(output):
            yield
    finally:
        finished.set()
        watcher.join()
        output.wipe()


class _WatchedOutput:
    """Standard output, which wipes the bar before it writes: both may go to the same terminal."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._lock = threading.RLock()
        self._started = self._last_write = time.monotonic()
        self._bar: Any = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._lock:
            self.wipe()
            self._last_write = time.monotonic()
            return self._stream.write(text)

    def flush(self) -> None:
        self._stream.flush()

    def wipe(self) -> None:
        with self._lock:
            if self._bar is not None:
                self._bar.stop()
                self._bar = None

    def watch(self, finished: threading.Event) -> None:
        while not finished.wait(_TICK_SECONDS):
            with self._lock:
                if time.monotonic() - self._last_write >= QUIET_SECONDS:
                    self._draw(_stages[-1])

    def _draw(self, current: _Stage) -> None:
        if self._bar is None:
            self._bar = _new_bar()
        label = f"{current.label}, {time.monotonic() - self._started:.0f} s"
        for task in self._bar.task_ids:
            self._bar.remove_task(task)
        self._bar.add_task(label, total=current.total, completed=current.done)
        self._bar.refresh()


def _new_bar() -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    console = Console(stderr=True)
    bar = Progress(*columns, console=console, transient=True, auto_refresh=False, redirect_stdout=False)
    bar.start()
    return bar
