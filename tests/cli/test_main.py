"""What every command shares: help, progress, and ending cleanly."""

import io
import os
import signal
import subprocess
import sys
import time

import pytest

from xlrobust.cli import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def wait_for(self, text):
        deadline = time.monotonic() + 30
        while text not in self.getvalue() and time.monotonic() < deadline:
            time.sleep(0.02)


def test_no_command_prints_the_help(run):
    result = run()
    assert (result.status, result.err) == (0, "")
    assert {"demo", "fit", "ldf", "install"} <= {row[0] for row in result.rows if row}


def test_quick_work_shows_no_progress(monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 3600)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with progress.shown(), progress.stage("Reading"):
        time.sleep(0.25)
    assert terminal.getvalue() == ""


def test_slow_work_shows_its_stage_and_wipes_it_before_the_results(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(sys, "stdout", terminal)
    with progress.shown():
        for item in progress.tracked("abcd", "Fitting [segments]"):
            if item == "c":
                terminal.wait_for("50%")
        sys.stdout.write("The result\n")
    before = terminal.getvalue().partition("The result")[0]
    assert "Fitting [segments]" in before
    assert "50%" in before
    assert before.endswith("\x1b[2K")


@pytest.mark.skipif(os.name == "nt", reason="Windows ends a process without telling it")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGINT"])
def test_a_write_that_is_terminated_leaves_the_old_file_and_no_other(tmp_path, name):
    target = tmp_path / "reserve.xlsx"
    target.write_bytes(b"last quarter")
    script = f"""
import os, pathlib, signal, sys
from xlrobust.saving import save
signal.signal(signal.{name}, signal.default_int_handler if "{name}" == "SIGINT" else signal.SIG_DFL)
os.fsync = lambda file: signal.raise_signal(signal.{name})
save(pathlib.Path(sys.argv[1]), b"this quarter")
"""
    status = subprocess.run([sys.executable, "-c", script, target], capture_output=True, check=False).returncode
    assert status in (128 + getattr(signal, name), -signal.SIGINT)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"reserve.xlsx": b"last quarter"}
