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
from xlrobust.hosts.template_trial import Tally, judge

_INSTALL = 'Close Excel and run "xlrobust install excel".'
_ANTIVIRUS = "If that does not last, your antivirus program is removing it: ask IT to allow the file."
_WITHOUT_ADDIN = (
    "Meanwhile xlwings Lite, from Excel's add-in store, needs no macros and serves every function (see "
    'docs/installing.md); and where a workbook may hold macros, "xlrobust build DIR" writes HuberM, MADN and AXHL as '
    "a stand-alone module."
)
_REPORT = 'Open it from the xlrobust tab, choose "Repair formulas", and report these lines with what you see.'
_TEMPLATES_SECONDS = 600
_OWN_BITS = 64 if sys.maxsize > 2**32 else 32


def check(template_folder: Path) -> Iterator[Finding]:
    """Check each link from Excel to Python, then try them together."""
    excel = machine.find_excel()
    yield _check_excel(excel)
    yield from _check_policies()
    yield _check_pywin32()
    if machine.is_arm_python() and (problem := installation.missing_dll(Backend.current())):
        yield Finding("FAILED", problem)
        return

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
            yield from _check_in_excel(path, template_folder)


def _check_in_excel(path: Path, template_folder: Path) -> Iterator[Finding]:
    remedy = (
        "Mend what failed above. If nothing did, look under File > Options > Trust Center, and ask IT whether Excel "
        f"may run macros from XLSTART and start programs. {_WITHOUT_ADDIN}"
    )
    yield (trial := _round_trip("Excel, under your security settings", ["excel", str(path)], remedy))
    if trial.status != "ok":
        return
    templates = sorted(template_folder.glob("[a-z]*.xlsx"))
    outcomes = _ask(["templates", str(path), *map(str, templates)], _TEMPLATES_SECONDS)
    if not isinstance(outcomes, list):
        yield Finding("FAILED", f"Excel did not calculate the templates: {outcomes}", _REPORT)
        return
    for template, outcome in zip(templates, outcomes, strict=True):
        if isinstance(outcome, str):
            yield Finding("FAILED", f"Excel did not calculate {template.name}: {outcome}", _REPORT)
        else:
            yield judge(template, Tally(*outcome), "Excel", _REPORT)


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
    policies = machine.blocking_policies(installation.addin_path().parent)
    for policy in policies:
        yield Finding("FAILED", f'The policy "{policy}" is in force.', f"Ask IT for an exception. {_WITHOUT_ADDIN}")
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
        f"{_INSTALL} If that does not help, run {installation.reinstall_xlwings(backend)}.",
    )


def _ask(arguments: list[str], timeout: float = 180) -> object:
    try:
        return json.loads(ask_python(sys.executable, ["-m", "xlrobust.hosts.excel.round_trip", *arguments], timeout))
    except NoAnswerError as error:
        return error


def _round_trip(route: str, arguments: list[str], remedy: str) -> Finding:
    answer = _ask(arguments)
    if is_trial_result(answer):
        return Finding("ok", f"HUBERM gave the right value through {route}.")
    return Finding("FAILED", f"HUBERM did not calculate through {route}: {answer}", remedy)
