"""Find out why the functions fail in LibreOffice Calc."""

import csv
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from xlrobust.errors import InputError
from xlrobust.hosts.checkup import TRIAL_FORMULA, TRIAL_RESULT, Diagnosis
from xlrobust.hosts.libreoffice import installation, office, scripts
from xlrobust.hosts.libreoffice.profile import Profile
from xlrobust.hosts.template_trial import CheckCount, judge

_PACKAGES = (
    "Mend what failed above. If nothing did, install LibreOffice's Calc and its Python scripting: on Debian and "
    "Ubuntu, the packages libreoffice-calc, python3-uno and libreoffice-script-provider-python."
)
_TEMPLATE = "indemnity.xlsx"


def check(profile: Profile, template_folder: Path) -> Iterator[Diagnosis]:
    """Check the program and the installed files, then calculate a formula and a template with them."""
    program = office.find_program()
    if program is None:
        yield Diagnosis("FAILED", "LibreOffice was not found.", "Install it, or put its soffice program on the PATH.")
        return
    yield Diagnosis("ok", f"LibreOffice is at {program}.")
    option = "" if profile.folder == Profile.at(None).folder else f' --profile "{profile.folder}"'
    install = f"Close LibreOffice and run: xlrobust install libreoffice{option}"
    try:
        listed = scripts.MODULE_NAME in profile.module_names()
    except InputError as error:
        yield Diagnosis("FAILED", str(error))
        return
    if not listed or not all(path.is_file() for path in installation.own_files(profile)):
        yield Diagnosis("FAILED", f"The functions are not installed in the profile {profile.folder}.", install)
        return
    if installation.is_current(profile):
        yield Diagnosis("ok", f"The functions in the profile {profile.folder} are up to date.")
    else:
        text = f"The functions in the profile {profile.folder} come from another Python or version of xlrobust."
        yield Diagnosis("FAILED", text, install)
    # A copy of the installed files is tried, as the profile may be busy.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        try:
            yield from _try_out(_copy_of(profile, Path(name)), template_folder / _TEMPLATE, install)
        except InputError as error:
            yield Diagnosis("FAILED", f"HUBERM did not calculate in LibreOffice Calc: {error}", _PACKAGES)


def _copy_of(profile: Profile, folder: Path) -> Profile:
    trial = Profile(folder / "profile")
    trial.initialise()
    trial.recalculate_on_load()
    module, shim = installation.own_files(profile)
    trial.add_module(scripts.MODULE_NAME, module.read_text(encoding="utf-8", errors="replace"))
    trial.python_scripts.mkdir(parents=True, exist_ok=True)
    shutil.copy(shim, trial.python_scripts)
    for event in installation.opening_events(profile):
        trial.set_event_macro(event, scripts.OPENING_MACRO)
    return trial


def _try_out(trial: Profile, template: Path, install: str) -> Iterator[Diagnosis]:
    folder = trial.folder.parent
    verdict = f'IF(ABS({TRIAL_FORMULA}-{TRIAL_RESULT!r})<1E-12,"right","The value is wrong.")'
    with xlsxwriter.Workbook(folder / "trial.xlsx") as book:
        book.add_worksheet().write_formula(
            "A1", f"=IFERROR({verdict},IFERROR(INDEX(XLROBUST_ERRORS(),2,3),XLROBUST_ERRORS()))"
        )
    (result,) = office.convert(trial.folder, [folder / "trial.xlsx"], folder, "csv")
    with result.open(newline="", encoding="utf-8", errors="replace") as file:
        answer = "".join(next(csv.reader(file), []))
    if answer != "right":
        raise InputError(answer)
    yield Diagnosis("ok", "HUBERM gave the right value in LibreOffice Calc.")
    (opened,) = office.convert(trial.folder, [template], folder, "xlsx")
    yield judge(template, CheckCount.stored_in(opened), "LibreOffice Calc", install)
