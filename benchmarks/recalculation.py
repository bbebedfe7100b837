"""A whole recalculation of 5,000 HUBERM cells in LibreOffice Calc, beside the stand-alone VBA module.

Part of speed.py. Both run in throwaway profiles, on the same workbook.
"""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xlsxwriter

import xlrobust
from xlrobust.hosts.excel import sources
from xlrobust.hosts.libreoffice import installation, office, scripts
from xlrobust.hosts.libreoffice.profile import Profile

CELLS = 5_000
FACTORS_A_CELL = 11
REPEATS = 3

# Loading calculates nothing, and one cell starts the worker, so the clock sees the recalculation alone.
_TIMING_MACRO = """
Sub Measure
    Dim hidden(0) As New com.sun.star.beans.PropertyValue, book, sheet, started, i, report
    hidden(0).Name = "Hidden"
    hidden(0).Value = True
    book = StarDesktop.loadComponentFromURL("{workbook}", "_blank", 0, hidden)
    sheet = book.Sheets(0)
    sheet.getCellRangeByName("N1").Formula = "=HUBERM(A1:K1)"
    report = FreeFile
    Open "{report}" For Output As #report
    For i = 1 To {repeats}
        started = GetSystemTicks()
        book.calculateAll()
        Print #report, Str(GetSystemTicks() - started)
    Next i
    Print #report, Str(sheet.getCellRangeByName("M1").Value)
    Close #report
    book.close(True)
End Sub
"""


class Recalculation(NamedTuple):
    """Seconds for one recalculation of `cells` formulas, the best of the repeats."""

    cells: int
    xlrobust: float
    standalone: float


def measure(cells: int = CELLS, repeats: int = REPEATS) -> Recalculation:
    """Time both, and fail if either gives other values than Python."""
    factors = np.random.default_rng(1).lognormal(0.3, 0.3, (cells, FACTORS_A_CELL))
    total = sum(xlrobust.huberm(row) for row in factors)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        workbook = _write_workbook(folder / "factors.xlsx", factors.tolist())
        ours, standalone = Profile(folder / "xlrobust"), Profile(folder / "standalone")
        installation.install(ours)
        standalone.initialise()
        code = sources.written(sources.STANDALONE_FILE).partition("\n")[2]
        standalone.add_module("Standalone", scripts.module_file("Standalone", f"Option VBASupport 1\n{code}"))
        return Recalculation(cells, *(_seconds(profile, workbook, repeats, total) for profile in (ours, standalone)))


def _write_workbook(path: Path, factors: list[list[float]]) -> Path:
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for row, values in enumerate(factors, start=1):
            sheet.write_row(f"A{row}", values)
            sheet.write_formula(f"L{row}", f"=HUBERM(A{row}:K{row},1.5)", None, -1)
        sheet.write_formula("M1", "=SUM(L:L)", None, -1)
    return path


def _seconds(profile: Profile, workbook: Path, repeats: int, total: float) -> float:
    report = profile.folder / "report.txt"
    macro = _TIMING_MACRO.format(workbook=workbook.as_uri(), report=report.as_uri(), repeats=repeats)
    profile.add_module("Timing", scripts.module_file("Timing", macro))
    office.run(profile.folder, ["macro:///Standard.Timing.Measure"], timeout=900)
    *milliseconds, calculated = map(float, report.read_text().split())
    if not np.isclose(calculated, total, rtol=1e-9):
        raise AssertionError(f"The cells in the profile {profile.folder.name} sum to {calculated}, not {total}.")
    return min(milliseconds) / 1000
