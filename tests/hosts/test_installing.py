"""`xlrobust install`, `uninstall` and `doctor`, in a home folder of the test's own."""

import re
import sys
from pathlib import Path

import pytest

from tests.support.libreoffice import require_libreoffice
from xlrobust.cli import main
from xlrobust.hosts.excel import machine
from xlrobust.hosts.libreoffice import installation, office, scripts
from xlrobust.hosts.libreoffice.profile import Profile


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, "".join(capsys.readouterr())

    return run


@pytest.fixture
def profile(tmp_path):
    require_libreoffice()
    profile = Profile.at(tmp_path / "my profile")
    profile.initialise()
    return profile


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the machine may have Excel, or must be told the host")
def test_without_a_host_the_usual_profile_is_made_checked_and_cleared(run, private_home):
    require_libreoffice()
    assert "not installed in the profile" in run("doctor")[1]
    status, output = run("install")
    assert status == 0
    assert str(private_home / "libreoffice" / "4") in output

    status, output = run("doctor")
    assert status == 0
    assert "HUBERM gave the right value in LibreOffice Calc" in output
    assert re.search(r"ok +indemnity.xlsx calculates in LibreOffice Calc, and all \d\d checks hold", output)
    assert "Removed the functions" in run("uninstall")[1]
    assert run("uninstall") == (0, "The functions are not installed, so there is nothing to remove.\n")


def test_install_is_safe_to_repeat_and_the_users_own_macros_stay(run, profile):
    profile.add_module("Mine", scripts.module_file("Mine", "Sub Hello\nEnd Sub"))
    before = contents(profile.folder)
    assert run("install", "libreoffice", "--profile", profile.folder)[0] == 0
    installed = contents(profile.folder)
    assert run("install", "--profile", profile.folder / "user")[0] == 0
    assert contents(profile.folder) == installed
    assert profile.module_names() == ["Module1", "Mine", "XlRobust"]

    assert run("uninstall", "libreoffice", "--profile", profile.folder)[0] == 0
    assert contents(profile.folder) == before
    assert "are not in" in run("uninstall", "--profile", profile.folder)[1]


def test_macro_that_the_user_runs_on_opening_keeps_its_event(run, profile):
    mine = "vnd.sun.star.script:Standard.Mine.Hello?language=Basic&location=application"
    profile.set_event_macro("OnLoadFinished", mine)
    assert run("install", "--profile", profile.folder)[0] == 0
    assert profile.event_macros() == {"OnLoadFinished": mine, "OnViewCreated": scripts.OPENING_MACRO}
    assert run("uninstall", "--profile", profile.folder)[0] == 0
    assert profile.event_macros() == {"OnLoadFinished": mine}

    profile.set_event_macro("OnViewCreated", mine)
    before = contents(profile.folder)
    assert "Tools > Customize > Events" in run("install", "--profile", profile.folder)[1]
    assert contents(profile.folder) == before


def test_doctor_finds_that_workbooks_are_not_adopted_on_opening(run, profile):
    installation.install(profile)
    profile.set_event_macro("OnLoadFinished", None)
    status, output = run("doctor", "--profile", profile.folder)
    assert status == 1
    assert re.search("its formulas do not reach the add-in.*\n.*Close LibreOffice and run: xlrobust install", output)


def test_users_module_of_our_name_is_neither_replaced_nor_removed(run, profile):
    profile.add_module("XlRobust", scripts.module_file("XlRobust", "Sub Hello\nEnd Sub"))
    before = contents(profile.folder)
    status, output = run("install", "--profile", profile.folder)
    assert status == 1
    assert "was not written by xlrobust" in output
    run("uninstall", "--profile", profile.folder)
    assert contents(profile.folder) == before


def test_damaged_library_is_named_and_nothing_is_written(run, profile):
    (profile.library / "script.xlb").write_text("<broken")
    before = contents(profile.folder)
    for command in ("install", "doctor"):
        status, output = run(command, "--profile", profile.folder)
        assert status == 1
        assert "script.xlb is damaged" in output
    assert contents(profile.folder) == before


def test_doctor_finds_a_python_that_has_moved(run, profile):
    installation.install(profile)
    installation.own_files(profile)[1].write_text(scripts.shim_script(["/gone/python"]))
    status, output = run("doctor", "--profile", profile.folder)
    assert status == 1
    assert "come from another Python" in output
    assert f'xlrobust install libreoffice --profile "{profile.folder}"' in output
    assert "Python did not start" in output


def test_doctor_notes_a_file_that_shadows_a_module(run, tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise SystemExit(1)")
    monkeypatch.chdir(tmp_path)
    output = run("doctor", "--profile", tmp_path / "none")[1]
    assert "its libraries load" in output
    assert f"note    {tmp_path / 'numpy.py'} bears the name of a Python module" in output


def test_python_that_a_host_could_not_use_is_not_installed(run, tmp_path, monkeypatch):
    monkeypatch.setattr(scripts, "worker_command", lambda: [sys.executable, "-c", "import not_installed"])
    status, output = run("install", "--profile", tmp_path / "profile")
    assert status == 1
    assert "Nothing was installed" in output
    assert not (tmp_path / "profile").exists()


def test_mac_user_is_given_the_choices(run, monkeypatch, private_home):
    monkeypatch.setattr(sys, "platform", "darwin")
    for arguments in (["install"], ["install", "excel"]):
        status, output = run(*arguments)
        assert status == 1
        assert all(choice in output for choice in ("install libreoffice", "xlwings Lite", "XlRobustStandalone.bas"))
    assert not list(private_home.iterdir())


def test_machine_without_a_host_is_told_so(run, monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(office, "find_program", lambda: None)
    assert "Neither Excel for Windows nor LibreOffice was found" in run("install")[1]
    assert "LibreOffice was not found" in run("install", "libreoffice")[1]


@pytest.mark.skipif(sys.platform == "darwin", reason="a Mac must be told the host")
def test_machine_with_excel_gets_the_add_in(run, monkeypatch, private_home):
    monkeypatch.setattr(machine, "find_excel", lambda: Path("EXCEL.EXE"))
    monkeypatch.setattr(office, "find_program", lambda: None)
    assert run("install")[0] == 0
    assert list(contents(private_home)) == [private_home / "Microsoft" / "Excel" / "XLSTART" / "xlrobust.xlam"]


def test_profile_is_refused_for_excel(run, tmp_path):
    assert run("install", "excel", "--profile", tmp_path) == (
        1,
        "xlrobust: --profile names a LibreOffice profile. Leave it out for Excel.\n",
    )
