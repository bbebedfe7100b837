"""What Windows records about Excel: where it is, its kind, and the policies that bind it."""

import contextlib
import os
import struct
import sys
from pathlib import Path

_MACHINE, _USER = "HKEY_LOCAL_MACHINE", "HKEY_CURRENT_USER"
_INTEL_386 = 0x14C
_DEFENDER_RULES = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
# Microsoft Defender's attack surface reduction rules that stop the add-in.
_BLOCKING_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "Block all Office applications from creating child processes",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
}
_BLOCK_OR_WARN = ("1", "6")
# Office 16.0 is every Excel since 2016.
_OFFICE_SWITCHES = {
    (r"Microsoft\Office\16.0\Common", "VBAOff"): "Disable VBA for Office applications",
    (
        r"Microsoft\Office\16.0\Excel\Security\Trusted Locations",
        "AllLocationsDisabled",
    ): "Disable all trusted locations",
}


def find_excel() -> Path | None:
    """Excel's executable, if this is Windows and has one."""
    for hive in (_MACHINE, _USER):
        found = registry_value(hive, r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe", "").strip('"')
        if found:
            return Path(os.path.expandvars(found))
    return None


def is_from_store(program: Path | str) -> bool:
    """Whether `program` is a Microsoft Store app. Windows gives those a private copy of the user's folders."""
    return "\\windowsapps\\" in str(program).lower().replace("/", "\\")


def bits_of(program: Path) -> int | None:
    """32 or 64, from the header of a Windows program; None if it cannot be read."""
    try:
        with program.open("rb") as file:
            file.seek(0x3C)
            file.seek(struct.unpack("<I", file.read(4))[0])
            signature, processor = struct.unpack("<4sH", file.read(6))
    except (OSError, struct.error):
        return None
    return None if signature != b"PE\0\0" else 32 if processor == _INTEL_386 else 64


def blocking_policies() -> list[str]:
    """The names of the policies in force that keep the add-in from running."""
    roots = ("SOFTWARE\\Policies", "SOFTWARE")
    # Intune lists the rules in one text, as id=mode|id=mode.
    managed = registry_value(_MACHINE, r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager", "ASRRules")
    managed_modes = dict(entry.partition("=")[::2] for entry in managed.lower().split("|"))
    found = []
    for rule, name in _BLOCKING_RULES.items():
        modes = [managed_modes.get(rule), *(registry_value(_MACHINE, rf"{r}\{_DEFENDER_RULES}", rule) for r in roots)]
        if next(filter(None, modes), None) in _BLOCK_OR_WARN:
            found.append(name)
    for (key, value), name in _OFFICE_SWITCHES.items():
        if any(registry_value(hive, rf"{root}\{key}", value) == "1" for hive in (_MACHINE, _USER) for root in roots):
            found.append(name)
    return found


def registry_value(hive: str, key: str, name: str) -> str:
    """A value of the Windows registry as text; empty if it is absent or closed to this user."""
    if sys.platform == "win32":
        import winreg

        with contextlib.suppress(OSError), winreg.OpenKey(getattr(winreg, hive), key) as opened:
            return str(winreg.QueryValueEx(opened, name)[0])
    return ""
