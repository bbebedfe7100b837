"""Each cause that `xlrobust doctor` looks for on Windows, on a made-up machine."""

import json
import struct
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from xlrobust.errors import InputError
from xlrobust.hosts.excel import addin, checkup, installation, machine, round_trip
from xlrobust.hosts.excel.backend import Backend
from xlrobust.hosts.interpreter import NoAnswerError, ask_python

TEMPLATES = Path("templates")
EXCEL_KEY = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
RULES_KEY = r"SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
INTUNE_KEY = r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
NO_CHILDREN = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"


def write_program(path, bits):
    path.write_bytes(struct.pack("<60xI4sH", 64, b"PE\0\0", {32: 0x14C, 64: 0x8664}[bits]))
    return path


@pytest.fixture
def windows(tmp_path, monkeypatch):
    """A sound installation under 32-bit Excel. `answers` is what each of doctor's own processes prints."""
    backend = Backend.at(sys.executable, str(tmp_path), "0.37.8")
    right = json.dumps((10 + 1.5 / 0.6745) / 4)
    windows = SimpleNamespace(
        backend=backend,
        registry={(EXCEL_KEY, ""): str(write_program(tmp_path / "EXCEL.EXE", 32))},
        answers={"pywin32": "", "dll": right, "excel": right},
    )
    for bits in (32, 64):
        write_program(backend.dll(bits), bits)

    def answer(python, arguments):
        found = windows.answers["pywin32" if arguments[0] == "-c" else arguments[2]]
        if isinstance(found, Exception):
            raise found
        return found

    monkeypatch.setattr(machine, "registry_value", lambda hive, key, name: windows.registry.get((key, name), ""))
    monkeypatch.setattr(Backend, "current", lambda: windows.backend)
    monkeypatch.setattr(checkup, "ask_python", answer)
    windows.addin = installation.addin_path()
    windows.addin.parent.mkdir(parents=True)
    windows.addin.write_bytes(addin.build(backend, TEMPLATES))
    return windows


def the_failure():
    (failure,) = (finding for finding in checkup.check(TEMPLATES) if finding.status != "ok")
    assert failure.status == "FAILED"
    return f"{failure.text} {failure.remedy}"


def test_sound_installation_passes_both_round_trips(windows):
    findings = list(checkup.check(TEMPLATES))
    assert {finding.status for finding in findings} == {"ok"}
    assert findings[-1].text == "HUBERM gave the right value through Excel."


def test_add_in_removed_or_emptied_points_to_the_antivirus(windows):
    windows.addin.write_bytes(b"removed by policy")
    assert "damaged" in the_failure()
    assert "antivirus" in the_failure()
    windows.addin.unlink()
    assert "is not at" in the_failure()
    assert "antivirus" in the_failure()


def test_xlwings_upgraded_since_the_installation(windows):
    windows.backend = windows.backend._replace(xlwings_version="0.37.9")
    assert "built for xlwings 0.37.8, but 0.37.9 is installed" in the_failure()


def test_python_gone_or_another(windows, tmp_path):
    windows.addin.write_bytes(addin.build(Backend.at(str(tmp_path / "python.exe"), *windows.backend[1:]), TEMPLATES))
    assert "no longer there" in the_failure()
    (tmp_path / "python.exe").touch()
    assert "not this Python" in the_failure()


def test_add_in_of_another_version(windows):
    windows.addin.write_bytes(addin.build(windows.backend, Path("elsewhere")))
    assert "xlrobust install excel" in the_failure()


def test_dll_is_checked_for_the_bits_of_excel_not_of_python(windows):
    write_program(windows.backend.dll(32), 64)
    assert "32-bit Excel is damaged" in the_failure()
    windows.backend.dll(32).unlink()
    assert "32-bit Excel is missing" in the_failure()


def test_broken_pywin32(windows):
    windows.answers["pywin32"] = NoAnswerError("ImportError: DLL load failed")
    assert "--force-reinstall pywin32" in the_failure()


def test_excel_from_the_store(windows):
    windows.registry[EXCEL_KEY, ""] = r"C:\Program Files\WindowsApps\Microsoft.Office.Desktop.Excel\EXCEL.EXE"
    assert "Microsoft Store" in the_failure()


@pytest.mark.parametrize(
    ("key", "name", "value", "policy"),
    [
        (RULES_KEY, NO_CHILDREN, "1", "creating child processes"),
        (INTUNE_KEY, "ASRRules", f"other=2|{NO_CHILDREN.upper()}=1", "creating child processes"),
        (r"SOFTWARE\Policies\Microsoft\Office\16.0\Common", "VBAOff", "1", "Disable VBA"),
    ],
)
def test_policy_that_blocks(windows, key, name, value, policy):
    windows.registry[key, name] = value
    assert policy in the_failure()


def test_policy_that_only_audits_is_no_failure(windows):
    windows.registry[RULES_KEY, NO_CHILDREN] = "2"
    assert machine.blocking_policies() == []


@pytest.mark.parametrize("answer", ["3.0", '"xlrobust cannot reach Python."', NoAnswerError("There was no answer.")])
def test_wrong_value_or_none_from_excel(windows, answer):
    windows.answers["excel"] = answer
    assert str(answer).strip('"') in the_failure()


def test_own_excel_is_closed_even_if_the_add_in_does_not_open(monkeypatch):
    client = MagicMock()
    client.DispatchEx().Workbooks.Open.side_effect = OSError("blocked")
    monkeypatch.setitem(sys.modules, "win32com.client", client)
    with pytest.raises(OSError, match="blocked"):
        round_trip.through_excel(Path("xlrobust.xlam"))
    client.DispatchEx().Quit.assert_called_once()


def test_python_from_the_store_is_refused(monkeypatch):
    monkeypatch.setattr(sys, "base_prefix", r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12")
    with pytest.raises(InputError, match=r"python\.org"):
        installation.install(TEMPLATES)
    assert not installation.addin_path().exists()


def test_dll_is_found_where_pip_put_it_for_one_user(tmp_path, monkeypatch):
    record = tmp_path / "Python" / "Python311" / "site-packages" / "xlwings-0.37.9.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text("Name: xlwings\nVersion: 0.37.9\n")
    (record / "RECORD").write_text("../../xlwings64-0.37.9.dll,,\n")
    dll = write_program(tmp_path / "Python" / "xlwings64-0.37.9.dll", 64)
    monkeypatch.syspath_prepend(record.parent)
    assert Backend.current().dll(64) == dll.resolve()


def test_probe_that_hangs_or_cannot_start_has_a_reason(tmp_path):
    with pytest.raises(NoAnswerError, match=r"no answer in 0\.2 seconds"):
        ask_python(sys.executable, ["-c", "import time; time.sleep(600)"], timeout=0.2)
    with pytest.raises(NoAnswerError, match="did not start"):
        ask_python(str(tmp_path / "python"), [])
