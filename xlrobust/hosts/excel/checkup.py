"""Find out why the functions fail in Excel."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

from xlrobust.errors import InputError
from xlrobust.hosts.checkup import Finding, is_trial_result
from xlrobust.hosts.excel import addin, installation, machine
from xlrobust.hosts.excel.backend import Backend
from xlrobust.hosts.interpreter import NoAnswerError, ask_python

_INSTALL = 'Close Excel and run "xlrobust install excel".'
_ANTIVIRUS = "If that does not last, your antivirus program is removing it: ask IT to allow the file."
_OWN_BITS = 64 if sys.maxsize > 2**32 else 32


def check(template_folder: Path) -> Iterator[Finding]:
    """Check each link from Excel to Python, then try them together."""
    excel = machine.find_excel()
    yield _check_excel(excel)
    yield from _check_policies()
    yield _check_pywin32()

    path = installation.addin_path()
    if not path.is_file():
        yield Finding("FAILED", f"The add-in is not at {path}.", f"{_INSTALL} {_ANTIVIRUS}")
        return
    try:
        backend = addin.backend_of(path)
    except InputError as error:
        yield Finding("FAILED", str(error), f"{_INSTALL} {_ANTIVIRUS}")
        return
    yield _check_addin(path, backend, template_folder)

    bits = (excel and machine.bits_of(excel)) or _OWN_BITS
    yield (dll := _check_dll(backend, bits))
    if dll.status == "ok" and Path(backend.python).is_file():
        remedy = "Mend what failed above. If nothing did, ask IT whether a security program stops Python."
        yield _round_trip("xlwings' DLL and COM server", ["dll", *backend], remedy)
        if excel:
            remedy = "Mend what failed above. If nothing did, ask IT whether Excel may run macros and start programs."
            yield _round_trip("Excel", ["excel", str(path)], remedy)


def _check_excel(excel: Path | None) -> Finding:
    if excel is None:
        return Finding("note", "Excel was not found, so the add-in is checked without it.")
    if machine.is_from_store(excel):
        return Finding(
            "FAILED",
            "Excel is the Microsoft Store edition, which cannot reach xlwings' COM server.",
            "Install Office from office.com instead. The same licence covers it.",
        )
    return Finding("ok", f"Excel is at {excel}.")


def _check_policies() -> Iterator[Finding]:
    policies = machine.blocking_policies()
    for policy in policies:
        yield Finding(
            "FAILED",
            f'The policy "{policy}" is in force.',
            'Ask IT for an exception. Without one, "xlrobust build" writes HuberM, MADN and AXHL in plain VBA.',
        )
    if not policies:
        yield Finding("ok", "No known policy forbids Excel to run the add-in or start Python.")


def _check_pywin32() -> Finding:
    try:
        ask_python(sys.executable, ["-c", "import pywintypes, win32api, pythoncom, win32com.client"])
    except NoAnswerError as error:
        remedy = 'Run "python -m pip install --force-reinstall pywin32".'
        return Finding("FAILED", f"pywin32, which xlwings needs, does not load. {error}", remedy)
    return Finding("ok", "pywin32 loads.")


def _check_addin(path: Path, backend: Backend, template_folder: Path) -> Finding:
    try:
        current = Backend.current()
    except InputError as error:
        return Finding("FAILED", str(error))
    if not Path(backend.python).is_file():
        problem = f"starts {backend.python}, which is no longer there"
    elif backend.command != current.command:
        problem = f"starts {backend.python}, and not this Python"
    elif backend.xlwings_version != current.xlwings_version:
        problem = f"was built for xlwings {backend.xlwings_version}, but {current.xlwings_version} is installed"
    elif path.read_bytes() != addin.build(current, template_folder):
        problem = "differs from the one that this version of xlrobust writes"
    else:
        return Finding("ok", f"The add-in at {path} is up to date.")
    return Finding("FAILED", f"The add-in {problem}.", _INSTALL)


def _check_dll(backend: Backend, bits: int) -> Finding:
    dll = backend.dll(bits)
    if machine.bits_of(dll) == bits:
        return Finding("ok", f"The DLL for {bits}-bit Excel is at {dll}.")
    return Finding(
        "FAILED",
        f"The DLL for {bits}-bit Excel is {'damaged' if dll.exists() else 'missing'}: {dll}.",
        f'{_INSTALL} If that does not help, run "python -m pip install --force-reinstall --no-deps '
        f'xlwings=={backend.xlwings_version}".',
    )


def _round_trip(route: str, arguments: list[str], remedy: str) -> Finding:
    try:
        answer = json.loads(ask_python(sys.executable, ["-m", "xlrobust.hosts.excel.round_trip", *arguments]))
    except NoAnswerError as error:
        answer = error
    if is_trial_result(answer):
        return Finding("ok", f"HUBERM gave the right value through {route}.")
    return Finding("FAILED", f"HUBERM did not calculate through {route}: {answer}", remedy)
