"""Put the worksheet functions into a LibreOffice profile, and take them out."""

from contextlib import closing
from pathlib import Path

from xlrobust.errors import InputError
from xlrobust.hosts.interpreter import REINSTALL
from xlrobust.hosts.libreoffice import scripts
from xlrobust.hosts.libreoffice.profile import Profile
from xlrobust.hosts.libreoffice.shim import Connection, WorkerError
from xlrobust.saving import save

# Each is raised as any document is loaded, with or without a window. An event runs one macro, so take a free one.
_OPENING_EVENTS = ("OnLoadFinished", "OnViewCreated")


def install(profile: Profile) -> None:
    """Install or update the functions, making the profile if it is absent."""
    if problem := _worker_problem():
        raise InputError(f"Nothing was installed. {problem}")
    profile.initialise()
    for path in own_files(profile):
        if path.exists() and not _is_ours(path):
            raise InputError(f"{path} was not written by xlrobust. Rename that macro module, then install again.")
    event = _opening_event(profile)
    profile.add_module(scripts.MODULE_NAME, scripts.basic_module())
    profile.python_scripts.mkdir(parents=True, exist_ok=True)
    save(profile.python_scripts / scripts.SHIM_NAME, scripts.shim_script(scripts.worker_command()).encode())
    profile.set_event_macro(event, scripts.OPENING_MACRO)


def uninstall(profile: Profile) -> bool:
    """Remove the functions and nothing else. Returns whether they were there."""
    module, shim = own_files(profile)
    found = is_installed(profile)
    for event in opening_events(profile):
        profile.set_event_macro(event, None)
    if _is_ours(module) or not module.exists():
        profile.remove_module(scripts.MODULE_NAME)
    if _is_ours(shim):
        shim.unlink()
    return found


def own_files(profile: Profile) -> tuple[Path, Path]:
    """Where the Basic module and the shim go."""
    return profile.module_path(scripts.MODULE_NAME), profile.python_scripts / scripts.SHIM_NAME


def is_installed(profile: Profile) -> bool:
    """Whether any file of ours is in the profile."""
    return any(map(_is_ours, own_files(profile)))


def opening_events(profile: Profile) -> list[str]:
    """The events on which the profile makes a workbook's formulas live."""
    return [event for event, macro in profile.event_macros().items() if macro == scripts.OPENING_MACRO]


def _opening_event(profile: Profile) -> str:
    macros = profile.event_macros()
    usable = [*opening_events(profile), *(event for event in _OPENING_EVENTS if event not in macros)]
    if not usable:
        raise InputError(
            'Nothing was installed: your own macros run on both "Document loading finished" and "View created". '
            "Free one of them under Tools > Customize > Events, close LibreOffice, and install again."
        )
    return usable[0]


def is_current(profile: Profile) -> bool:
    """Whether the installed files say what `install` would write now. LibreOffice may have saved the module again."""
    module, shim = (path.read_text(encoding="utf-8", errors="replace") for path in own_files(profile))
    wrappers_agree = scripts.module_code(module).split() == scripts.module_code(scripts.basic_module()).split()
    return wrappers_agree and shim == scripts.shim_script(scripts.worker_command())


def _worker_problem() -> str | None:
    """Why a worker, started as LibreOffice will start it, does not answer; None if it does."""
    with closing(Connection(scripts.worker_command())) as connection:
        try:
            connection.ask("XLROBUST_INFO", [])
        except WorkerError as error:
            return f"{error} {REINSTALL}"
    return None


def _is_ours(path: Path) -> bool:
    return path.is_file() and scripts.MARK.encode() in path.read_bytes()
