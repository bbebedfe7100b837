"""The built xlrobust.xlam, read back by other tools than the one that wrote it."""

import re
import subprocess
import sys
import warnings
import zipfile
from importlib import metadata
from pathlib import Path
from xml.etree import ElementTree

import olefile
import pyopenvba
import pytest
from pyvbaanalysis import analyze_workbook

from tests.support.availability import PROJECT
from tests.support.openxml import assert_valid_for_excel
from xlrobust.cli import main
from xlrobust.errors import InputError
from xlrobust.hosts.excel import addin, sources
from xlrobust.hosts.excel.backend import Backend
from xlrobust.sheet import catalogue
from xlrobust.workbooks.shipped import TEMPLATES

X14 = "{http://schemas.microsoft.com/office/spreadsheetml/2009/9/main}"


@pytest.fixture(scope="module")
def modules(addin_file):
    """The code of each module, as oletools reads it."""
    with warnings.catch_warnings(action="ignore"):
        from oletools.olevba import VBA_Parser  # it uses deprecated names of pyparsing

        parser = VBA_Parser(str(addin_file))
        found = {Path(name).stem: code.replace("\r\n", "\n") for _, _, name, code in parser.extract_macros()}
        parser.close()
    return found


def part(addin_file, name):
    with zipfile.ZipFile(addin_file) as package:
        return ElementTree.fromstring(package.read(name))


def declares(code):
    lines = re.findall(r"Declare PtrSafe Function XLPyDLLActivateAuto .*", code)
    return sorted(line.strip() for line in lines)


def test_oletools_reads_every_module_back(modules, backend):
    written = sources.standard_modules(backend, Path("templates"))
    assert set(modules) == {*written, "ThisWorkbook", "Sheet1"}
    assert {name: modules[name] for name in written} == written
    assert modules["ThisWorkbook"].endswith((PROJECT / "vba" / "ThisWorkbook.cls").read_text())
    assert {path.stem for path in (PROJECT / "vba").glob("*.bas")} - set(modules) == {"XlRobustStandalone"}


def test_linter_and_package_check_are_clean(addin_file):
    assert not any(analyze_workbook(addin_file).values())
    assert pyopenvba.check_file(addin_file).issues == ()


def test_openxml_audit_finds_nothing(addin_file):
    assert_valid_for_excel(addin_file)


def test_project_holds_no_compiled_code_as_ms_ovba_demands(addin_file):
    with zipfile.ZipFile(addin_file) as package, olefile.OleFileIO(package.read("xl/vbaProject.bin")) as project:
        assert project.openstream("VBA/_VBA_PROJECT").read() == bytes.fromhex("CC61 FFFF 00 0000")
        streams = [path for path in project.listdir() if path[0] == "VBA" and path[1] != "_VBA_PROJECT"]
        # Each starts with the signature of a compressed container, not with a performance cache.
        assert {project.openstream(path).read(3)[2] & 0x70 for path in streams} == {0x30}
        assert {project.openstream(path).read(1) for path in streams} == {b"\x01"}


def test_code_is_within_the_limits_of_vba(modules):
    functions = {function.name.lower() for function in catalogue.all_functions()}
    assert not functions & {name.lower() for name in modules}
    for code in modules.values():
        assert code.isascii()
        assert max(map(len, code.splitlines())) < 1024


def test_declares_are_those_of_the_installed_xlwings_for_32_and_64_bits(modules):
    stock = Path(metadata.distribution("xlwings").locate_file("xlwings/xlwings_custom_addin.bas")).read_text("latin-1")
    assert len(declares(stock)) == 2
    assert declares(modules["XlRobustDll"]) == declares(stock)


def test_function_wizard_has_help_for_every_function_and_argument(addin_file, modules):
    names = part(addin_file, "xl/workbook.xml").iter(f"{X14}definedName")
    argument_help = {name.get("name"): [each.text for each in name.iter(f"{X14}argumentDescription")] for name in names}
    descriptions = dict(re.findall(r'Attribute (\w+)\.VB_Description = "(.*)"', modules["XlRobustFunctions"]))
    for function in catalogue.all_functions():
        texts = [descriptions[function.name].replace('""', '"'), *argument_help.get(function.name, [])]
        assert texts == [function.summary, *(argument.help for argument in function.arguments)]
        assert max(map(len, texts)) <= 255


def test_ribbon_is_linked_and_each_button_has_its_macro(addin_file, modules):
    (link,) = (each for each in part(addin_file, "_rels/.rels") if each.get("Type").endswith("/ui/extensibility"))
    controls = [each for each in part(addin_file, link.get("Target")).iter() if each.get("onAction")]
    macros = re.findall(r"Public Sub (\w+)\(ByVal control As Object\)", modules["XlRobustRibbon"])
    assert {control.get("onAction") for control in controls} == set(macros)
    assert {control.get("tag") for control in controls} - {None} == set(TEMPLATES)


def test_nothing_is_left_of_the_blank_add_in_that_it_starts_from(addin_file):
    properties = [each.text for each in part(addin_file, "docProps/core.xml")]
    assert properties == ["xlrobust", "Robust statistics for actuaries"]
    with pyopenvba.ExcelFile(addin_file) as book:
        assert book.vba_project().name == "xlrobust"
        assert b'Name="xlrobust"' in book.vba_project_bytes()


@pytest.mark.parametrize("folder", [r"C:\O'Neil & Co (100%)", 'C:\\" & Beep & "', "C:\\" + "\u738b\U00020bb7" * 100])
def test_paths_stay_text(tmp_path, folder):
    backend = Backend(f'"{folder}\\python.exe"\r\nEnd', folder, "0.37.8")
    (tmp_path / "a.xlam").write_bytes(addin.build(backend, Path(folder)))
    found = addin.backend_of(tmp_path / "a.xlam")
    assert found == backend


def test_command_quotes_the_interpreter_and_keeps_the_current_folder_off_the_path(backend):
    assert backend.command == (
        r'"C:\Users\Zoé Test\xlrobust\Scripts\python.exe" -E -P -c "import xlwings; xlwings.serve(' "'$(CLSID)')\""
    )


@pytest.mark.parametrize("python", [r"C:\$(x)\python.exe", "C:\\" + "long\\" * 420 + "python.exe"])
def test_path_that_the_dll_would_spoil_is_refused(python):
    with pytest.raises(InputError, match="plain folder"):
        Backend.at(python, "", "0.37.8")


def test_two_builds_are_identical_and_import_no_xlwings(tmp_path):
    assert main(["build", str(tmp_path / "first")]) == 0
    script = "import sys; from xlrobust.cli import main; main(sys.argv[1:]); assert 'xlwings' not in sys.modules"
    command = [sys.executable, "-c", script, "build", tmp_path / "second"]
    subprocess.run(command, cwd=PROJECT, check=True, capture_output=True)
    first, second = (
        {path.name: path.read_bytes() for path in (tmp_path / each).iterdir()} for each in ("first", "second")
    )
    assert first == second
    assert set(first) == {"xlrobust.xlam", "XlRobustStandalone.bas"}
    assert first["XlRobustStandalone.bas"].count(b"\n") == first["XlRobustStandalone.bas"].count(b"\r\n") > 0


def test_build_replaces_an_edited_file_only_when_forced(tmp_path, capsys):
    module = tmp_path / "XlRobustStandalone.bas"
    module.write_text("' mine")
    assert main(["build", str(tmp_path)]) == 1
    assert "--force" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["' mine"]
    assert main(["build", str(tmp_path), "--force"]) == 0
    assert main(["build", str(tmp_path)]) == 0
    assert "Function HuberM" in module.read_text()
    assert main(["build", str(module)]) == 1
    assert "Name a folder" in capsys.readouterr().err
