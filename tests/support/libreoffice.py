"""Recalculate workbooks in a real, headless LibreOffice, and read the values back.

    profile = make_profile(tmp_path_factory.mktemp("profile"))    # about 3 s: share it through a fixture
    first, second = recalculate(profile, [a_path, b_path], tmp_path / "out")
    assert read_values(first)["Sheet1"]["B2"] == pytest.approx(2.0992)

A profile serves one LibreOffice at a time. Each pytest-xdist worker has its own temporary folders, so that holds.
"""

import warnings
from pathlib import Path

import openpyxl

from tests.support.availability import require_host
from xlrobust.hosts.libreoffice import installation, office
from xlrobust.hosts.libreoffice.profile import Profile


class ErrorValue(str):
    """A real error value, as against text that looks like one. It equals its text, such as "#N/A"."""


def require_libreoffice():
    require_host(office.find_program(), "LibreOffice is not installed")


def make_profile(folder, *, with_xlrobust=True, default_settings=False):
    """A new profile in `folder`. Unless it has `default_settings`, it recalculates every workbook that it opens."""
    require_libreoffice()
    profile = Profile.at(Path(folder))
    profile.initialise()
    if not default_settings:
        profile.recalculate_on_load()
    if with_xlrobust:
        installation.install(profile)
    return profile


def recalculate(profile, workbooks, out_folder, *, to="xlsx"):
    """Recalculate `workbooks` in one start of LibreOffice. Returns the copies saved in `out_folder`, in order.

    With to="pdf" the copies are renders. The file names must differ.
    """
    return office.convert(profile.folder, [Path(path) for path in workbooks], Path(out_folder), to)


def read_values(workbook):
    """The stored values as {sheet: {"B2": value}}, without empty cells. An error cell is an ErrorValue."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # openpyxl names each extension that it would drop on saving
        book = openpyxl.load_workbook(workbook, data_only=True)
    return {
        sheet.title: {
            cell.coordinate: ErrorValue(cell.value) if cell.data_type == "e" else cell.value
            for row in sheet.iter_rows()
            for cell in row
            if cell.value is not None
        }
        for sheet in book.worksheets
    }


def error_cells(values):
    """The error cells among the result of `read_values`, as {"Sheet1!B2": "#NUM!"}."""
    return {
        f"{sheet}!{address}": value
        for sheet, cells in values.items()
        for address, value in cells.items()
        if isinstance(value, ErrorValue)
    }
