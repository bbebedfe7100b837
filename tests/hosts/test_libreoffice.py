"""The worksheet functions in a real LibreOffice Calc."""

import csv
import os
import subprocess
import sys
import venv

import pytest
import xlsxwriter

from tests.hosts.published_calls import CLAIMS, FACTORS, assert_fit, assert_premium, first_factor
from tests.support import libreoffice
from tests.support.libreoffice import ErrorValue
from xlrobust.hosts.libreoffice import installation, office, scripts
from xlrobust.sheet import catalogue

WRONG = -999
FORMULAS = {
    "huber": "HUBERM(B1:B11)",
    "axhl": "AXHL(B1:B11)",
    "whole column": "HUBERM(B:B)",
    "lower case, with a blank k": "HuberM(B1:B20,Z1)",
    "constant": "AXHL({1,2,9})",
    "one cell": "AXHL(C1)",
    "caught": 'IFERROR(HUBERM(B1:B11,-1),"caught")',
    "not skipped by SUM": "SUM(1,HUBERM(B1:B11,-1))",
    "#NUM!": "HUBERM(B1:B11,-1)",
    "#VALUE!": 'HUBERM(B1:B11,"wide")',
    "#N/A": "HUBER_IMPLIED_K(B1:B11,99)",
    "error in": "HUBERM(C1:C2)",
    "surplus": "MADN(B1:B11,1)",
    "union": "AXHL((B1:B2,B4:B5))",
    "skipped argument": "AXHL({1,2,9},,0)",
}
TABLES = {
    "G1:H15": 'MTM_FIT(A1:A30,"lognormal",1/30,1/30)',
    "I1:J15": 'MWM_FIT(A1:A30,"lognormal",1/30)',
    "K1:M1": "LAYER_PREMIUM(G1:H15,20,5,0.95)",
    "K2:M2": "LAYER_PREMIUM(I1:J15,20,5,0.95)",
    "K3:M3": "LAYER_PREMIUM(A1:A30,20,5,0.95)",
    "N1:O3": "XLROBUST_INFO()",
    "P1": "IF(ISERROR(HUBERM(B1:B11,-7)),INDEX(XLROBUST_ERRORS(),2,3))",
}
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="this concerns LibreOffice on Linux")


def write_workbook(path, formulas, tables=None):
    """The claims in column A, the factors in B and `formulas` in E, each with a wrong stored value."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", CLAIMS)
        sheet.write_column("B1", [*FACTORS, "a label"])
        sheet.write("C1", 1.23456789, book.add_format({"num_format": "$0.00"}))
        sheet.write_formula("C2", "NA()")
        for row, formula in enumerate(formulas):
            sheet.write_formula(row, 4, formula, None, WRONG)
        for cells, formula in (tables or {}).items():
            sheet.write_array_formula(cells if ":" in cells else f"{cells}:{cells}", formula, None, WRONG)
    return path


def calculate(profile, folder, formulas, tables=None):
    book = write_workbook(folder / "book.xlsx", formulas, tables)
    (copy,) = libreoffice.recalculate(profile, [book], folder / "out")
    return libreoffice.read_values(copy)["Sheet1"]


def block(values, columns, rows):
    return [[values.get(f"{column}{row}", "") for column in columns] for row in rows]


@pytest.fixture
def profile(tmp_path):
    return libreoffice.make_profile(tmp_path / "Zoé's profile")


# One test for one workbook, since each start of LibreOffice takes seconds.
def test_workbook_with_wrong_stored_values_recalculates_to_the_published_ones(profile, tmp_path):
    blank_calls = [f"{function.name}()" for function in catalogue.all_functions() if function.arguments]
    values = calculate(profile, tmp_path, [*FORMULAS.values(), *blank_calls], TABLES)
    results = [values[f"E{row + 1}"] for row in range(len(FORMULAS) + len(blank_calls))]

    assert dict(zip(FORMULAS, results, strict=False)) == {
        "huber": first_factor("huber"),
        "axhl": first_factor("axhl"),
        "whole column": first_factor("huber"),
        "lower case, with a blank k": first_factor("huber"),
        "constant": 2,
        "one cell": 1.23456789,
        "caught": "caught",
        "not skipped by SUM": "#NUM!",
        "#NUM!": "#NUM!",
        "#VALUE!": "#VALUE!",
        "#N/A": "#N/A",
        "error in": "#N/A",
        "surplus": "#VALUE!",
        "union": "#VALUE!",
        "skipped argument": 4,  # Calc passes it as 0, as the manual warns
    }
    assert results[len(FORMULAS) :] == ["#VALUE!"] * len(blank_calls)  # not #NAME?: each function is bound
    assert all(isinstance(result, ErrorValue) for result in results if str(result).startswith("#"))

    assert_fit(block(values, "GH", range(1, 16)), "T2")
    assert_fit(block(values, "IJ", range(1, 16)), "W2")
    trimmed, winsorized, empirical = block(values, "KLM", range(1, 4))
    assert_premium(trimmed, "T2")
    assert_premium(winsorized, "W2")
    assert empirical == pytest.approx([5.41613, 3.11067, 7.72160], abs=1e-4)
    assert values["O3"] == sys.executable
    assert "k must be 0 or more, not -7" in values["P1"]


KILLING_SCRIPT = """
import os, pathlib, signal

def kill_worker():
    tasks = pathlib.Path("/proc/self/task").glob("*/children")
    children = [child for task in tasks for child in task.read_text().split()]
    (worker,) = [c for c in children if b"libreoffice.worker" in pathlib.Path("/proc", c, "cmdline").read_bytes()]
    os.kill(int(worker), signal.SIGKILL)
    return float(worker)
"""
KILLING_MACRO = """
Function KILLWORKER(after)
    KILLWORKER = CreateUnoService("com.sun.star.script.provider.MasterScriptProviderFactory").createScriptProvider("") _
        .getScript("vnd.sun.star.script:killing.py$kill_worker?language=Python&location=user") _
        .invoke(Array(), Array(), Array())
End Function
"""


@linux_only
def test_killed_worker_comes_back_at_the_next_call(profile, tmp_path):
    (profile.python_scripts / "killing.py").write_text(KILLING_SCRIPT)
    profile.add_module("Killing", scripts.module_file("Killing", KILLING_MACRO))
    formulas = ["HUBERM(B1:B11)", "KILLWORKER(E1)", "HUBERM(B1:B11,1.5+0*E2)", "KILLWORKER(E3)", "AXHL(B1:B11,1+0*E4)"]
    before, first_worker, after, second_worker, last = (
        row[0] for row in block(calculate(profile, tmp_path, formulas), "E", range(1, 6))
    )
    assert 0 < first_worker != second_worker > 0
    assert (before, after, last) == (first_factor("huber"), first_factor("huber"), first_factor("axhl"))


@linux_only
def test_functions_work_from_a_terminal_with_a_virtual_environment(profile, tmp_path):
    venv.create(tmp_path / "environment", symlinks=True)
    book = write_workbook(
        tmp_path / "book.xlsx", ["AXHL({1,2,9})", "HUBERM(B1:B11,-1)"], {"F1:F2": "HUBER_OUTLIERS(B1:B2)"}
    )
    command = [office.find_program(), f"-env:UserInstallation={profile.folder.as_uri()}", "--headless"]
    environment = {**os.environ, "PATH": f"{tmp_path / 'environment' / 'bin'}:{os.environ['PATH']}"}
    subprocess.run(
        [*command, "--convert-to", "csv", book], env=environment, cwd=tmp_path, capture_output=True, timeout=180
    )
    rows = list(csv.reader((tmp_path / "book.csv").read_text().splitlines()))
    assert [row[4:6] for row in rows[:2]] == [["2", "0"], ["#NUM!", "0"]]


@pytest.mark.parametrize(("broken", "cause"), [("python", "Python did not start"), ("shim", "cannot run xlrobust's")])
def test_broken_installation_shows_an_error_and_its_cause_never_a_zero(profile, tmp_path, broken, cause):
    _, shim = installation.own_files(profile)
    if broken == "python":
        shim.write_text(scripts.shim_script([str(tmp_path / "gone" / "python")]))
    else:
        shim.unlink()
    values = calculate(profile, tmp_path, ["HUBERM(B1:B11)"], {"F1:H2": "XLROBUST_ERRORS()"})
    assert isinstance(values["E1"], ErrorValue)
    assert cause in values["H2"]
    assert "xlrobust doctor" in values["H2"]
