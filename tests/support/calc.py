"""Work in LibreOffice Calc by a user's steps: open a workbook, edit it, and look.

    with Calc(make_profile(folder, default_settings=True)) as calc:    # or the fixtures below
        book = calc.open(path)
        book["method"] = "axhl"               # a defined name, or "Reserve!B4"
        book.clear("triangle")
        book["triangle"] = rows               # pasted from the first cell on; None leaves a blank
        assert book["verdict"].startswith("All")
        pages = book.render(folder)           # a PNG for each printed page

Nothing is recalculated or read unless a test asks for it.
"""

import contextlib
import json
import subprocess
import uuid
from pathlib import Path

import pytest
from xlsxwriter.utility import xl_rowcol_to_cell

from tests.support.availability import require_host
from tests.support.libreoffice import ErrorValue, make_profile
from xlrobust.hosts.libreoffice import office

DRIVER = Path(__file__).with_name("calc_driver.py")
QUIT_SECONDS = 20


def _python_with_uno():
    program = office.find_program().resolve()
    candidates = (program.with_name("python.exe"), program.with_name("python"), Path("/usr/bin/python3"))
    python = next((path for path in candidates if path.is_file()), None)
    require_host(python, "LibreOffice's Python was not found")
    return python


class Calc:
    """A running LibreOffice without a window. A profile serves one at a time."""

    def __init__(self, profile):
        pipe_name = f"xlrobust-test-{uuid.uuid4().hex}"
        with contextlib.ExitStack() as started:
            arguments = ["--norestore", f"--accept=pipe,name={pipe_name};urp;"]
            self._office = started.enter_context(office.running(profile.folder, arguments))
            command = [_python_with_uno(), "-I", DRIVER, pipe_name]
            self._driver = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
            started.enter_context(self._driver)
            started.callback(self._driver.kill)
            self._started = started.pop_all()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        with self._started, contextlib.suppress(OSError, RuntimeError, subprocess.TimeoutExpired):
            self.ask("quit")
            self._office.wait(QUIT_SECONDS)

    def ask(self, action, *arguments):
        print(json.dumps([action, *arguments]), file=self._driver.stdin, flush=True)
        reply = json.loads(self._driver.stdout.readline() or '{"failure": "LibreOffice did not answer."}')
        if "failure" in reply:
            raise RuntimeError(reply["failure"])
        return reply["result"]

    def open(self, path, **options):
        """Open a workbook. It takes no lock and can be edited. `options` are those of a UNO MediaDescriptor."""
        options = {"Hidden": True, "AsTemplate": True} | options
        return OpenBook(self, self.ask("open", Path(path).absolute().as_uri(), options))


class OpenBook:
    """A workbook in Calc. A place is a defined name, or a cell or range with its sheet. TRUE reads as 1."""

    def __init__(self, calc, number):
        self._ask = lambda action, *arguments: calc.ask(action, number, *arguments)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.close()

    def __getitem__(self, place):
        """The value of one cell, or the rows of a range. A blank is "", and an error an ErrorValue."""
        rows = [[_value(cell) for cell in row] for row in self._ask("read", place)]
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows

    def __setitem__(self, place, content):
        """Type a value, or paste a list of rows. A flat list goes down a column."""
        rows = content if isinstance(content, list | tuple) else [content]
        rows = [row if isinstance(row, list | tuple) else [row] for row in rows]
        width = max(map(len, rows))
        self._ask("paste", place, [[*map(_pasted, row), *[""] * (width - len(row))] for row in rows])

    def enter(self, place, formula, *, as_array=False):
        """Type a formula in Calc's own syntax, with ; between arguments."""
        self._ask("enter", place, formula, as_array)

    def formula(self, place):
        return self._ask("formula", place)

    def clear(self, place):
        """Select the cells and press Delete."""
        self._ask("clear", place)

    def values(self):
        """Every cell that shows something, as {sheet: {"B2": value}}."""
        return {
            sheet: {
                xl_rowcol_to_cell(down, across): _value(cell)
                for down, row in enumerate(rows)
                for across, cell in enumerate(row)
                if cell != ""
            }
            for sheet, rows in self._ask("sheets").items()
        }

    def is_modified(self):
        return self._ask("is_modified")

    def recalculate(self):
        """Press Ctrl+Shift+F9."""
        self._ask("recalculate")

    def save(self, path):
        """Save a copy as .xlsx, .ods or .pdf."""
        self._ask("save", Path(path).absolute().as_uri())
        return Path(path)

    def render(self, folder, dots_per_inch=70):
        """Print to `folder`, and return a PNG of each page. It needs pdftoppm."""
        folder = Path(folder)
        folder.mkdir(parents=True, exist_ok=True)
        for page in folder.glob("page-*.png"):
            page.unlink()
        printed = self.save(folder / "printed.pdf")
        subprocess.run(["pdftoppm", "-png", "-r", str(dots_per_inch), printed, folder / "page"], check=True)
        return sorted(folder.glob("page-*.png"))

    def close(self):
        self._ask("close")


def _value(cell):
    return ErrorValue(cell[0]) if isinstance(cell, list) else cell


def _pasted(value):
    if isinstance(value, str):
        return value
    return "" if value is None or value != value else float(value)


@pytest.fixture(scope="session")
def calc(tmp_path_factory):
    """Calc as it comes, with xlrobust installed. Close each workbook that you open in it."""
    with Calc(make_profile(tmp_path_factory.mktemp("calc"), default_settings=True)) as running:
        yield running


@pytest.fixture(scope="session")
def calc_without_add_in(tmp_path_factory):
    with Calc(make_profile(tmp_path_factory.mktemp("calc"), default_settings=True, with_xlrobust=False)) as running:
        yield running
