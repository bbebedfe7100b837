"""The shim and its worker, without LibreOffice."""

import ast
import math
import struct
import sys
from contextlib import closing

import pytest

from xlrobust.hosts.libreoffice import scripts, shim, worker


def stand_in(code):
    """A worker that reports ready, then runs `code`."""
    ready = f"import sys, time; sys.stdout.buffer.write({shim.READY!r}); sys.stdout.flush()"
    return [sys.executable, "-c", f"{ready}; {code}"]


def error_code(value):
    assert math.isnan(value)
    return struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF


def test_worker_ignores_the_environment_and_the_current_folder(tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise SystemExit(1)")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PYTHONHOME", str(tmp_path))
    with closing(shim.Connection(scripts.worker_command())) as connection:
        assert connection.call("AXHL", [((1, 0.1 + 0.2, "Zoé\n", None, -5),)]) == 0.1 + 0.2
        assert connection.call("HUBER_OUTLIERS", [((1.0,), (None,))]) == ((0.0,), ("",))
        assert error_code(connection.call("NO_SUCH_FUNCTION", [])) == 519


def test_hung_worker_is_stopped():
    with closing(shim.Connection(stand_in("time.sleep(600)"), timeout=2)) as connection:
        with pytest.raises(shim.WorkerError, match="no answer"):
            connection.ask("HUBERM", [1])
        assert error_code(connection.call("HUBERM", [1])) == 519


def test_call_that_kills_each_worker_is_tried_only_twice(tmp_path):
    command = stand_in(f"input(); open({str(tmp_path / 'tries')!r}, 'a').write('x')")
    with closing(shim.Connection(command)) as connection, pytest.raises(shim.WorkerError, match="Python ended"):
        connection.ask("HUBERM", [1])
    assert (tmp_path / "tries").read_text() == "xx"


def test_failed_start_is_not_repeated_for_every_cell_and_is_logged_later(tmp_path, monkeypatch):
    script = tmp_path / "start.py"
    script.write_text(f"open({str(tmp_path / 'tries')!r}, 'a').write('x'); import not_installed")
    with closing(shim.Connection([sys.executable, str(script)])) as connection:
        assert [error_code(connection.call("HUBERM", [1])) for _ in range(3)] == [519] * 3
        assert (tmp_path / "tries").read_text() == "x"

        script.write_text("from xlrobust.hosts.libreoffice.worker import serve; serve()")
        monkeypatch.setattr(connection, "_next_start", 0.0)
        function, _, message = connection.call("XLROBUST_ERRORS", [])[1]
    assert function == "HUBERM"
    assert "No module named 'not_installed'" in message


def test_installed_script_suits_the_python_of_an_older_libreoffice():
    script = ast.parse(scripts.shim_script(["C:\\Zoé's\\python.exe"]), feature_version=(3, 8))
    imported = {alias.name for node in script.body if isinstance(node, ast.Import) for alias in node.names}
    imported |= {node.module for node in script.body if isinstance(node, ast.ImportFrom)}
    assert imported <= sys.stdlib_module_names
    assert worker.READY == shim.READY
