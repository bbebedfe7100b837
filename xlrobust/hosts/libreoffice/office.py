"""Find LibreOffice, and run it without a window."""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from xlrobust.errors import InputError


def find_program() -> Path | None:
    """LibreOffice's executable, if this machine has one."""
    on_path = (shutil.which(name) for name in ("soffice", "libreoffice"))
    windows_folders = (os.environ.get(name) for name in ("PROGRAMFILES", "PROGRAMFILES(X86)"))
    candidates = [
        *(Path(found) for found in on_path if found),
        *(Path(folder, "LibreOffice", "program", "soffice.exe") for folder in windows_folders if folder),
        *(root / "Applications/LibreOffice.app/Contents/MacOS/soffice" for root in (Path("/"), Path.home())),
        *sorted(Path("/opt").glob("libreoffice*/program/soffice"), reverse=True),
    ]
    return next((path for path in candidates if path.is_file()), None)


@contextmanager
def running(profile: Path, arguments: Sequence[str]) -> Iterator["subprocess.Popen[bytes]"]:
    """Start LibreOffice on the profile in the folder `profile`. It is killed if it outlasts the block."""
    program = find_program()
    if program is None:
        raise InputError("LibreOffice was not found. Install it, or put its soffice program on the PATH.")
    command = [str(program), f"-env:UserInstallation={profile.resolve().as_uri()}", "--headless", *arguments]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        command, stdin=quiet, stdout=quiet, stderr=quiet, env=_desktop_environment(), start_new_session=True
    ) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                _kill(process)


def run(profile: Path, arguments: Sequence[str], timeout: float = 180) -> None:
    """Run LibreOffice on the profile in the folder `profile`, and wait for it to end."""
    with running(profile, arguments) as process:
        try:
            status = process.wait(timeout)
        except subprocess.TimeoutExpired:
            raise InputError(f"LibreOffice did not finish in {timeout:g} seconds. Check that it starts.") from None
    if status:
        raise InputError(f"LibreOffice failed with status {status}. Check that it starts, and can write to {profile}.")


def convert(profile: Path, workbooks: Sequence[Path], out_folder: Path, to: str) -> list[Path]:
    """Open `workbooks` in one run, and save each in `out_folder` with the extension `to`."""
    copies = [out_folder / f"{path.stem}.{to}" for path in workbooks]
    if len(set(copies)) < len(copies) or any(copy.exists() for copy in copies):
        raise InputError(f"The copies in {out_folder} would replace each other or an older file. Use other names.")
    sources = [str(path.absolute()) for path in workbooks]
    run(profile, ["--convert-to", to, "--outdir", str(out_folder.absolute()), *sources])
    for source, copy in zip(sources, copies, strict=True):
        if not copy.exists():  # soffice reports success all the same
            raise InputError(f"LibreOffice could not open {source}. Check that LibreOffice Calc is installed.")
    return copies


def _desktop_environment() -> dict[str, str]:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    if sys.platform == "linux":
        # LibreOffice's Python takes its library from the first python3 on the PATH, and fails on another build's.
        environment["PATH"] = os.pathsep.join(["/usr/bin", os.environ.get("PATH", os.defpath)])
    return environment


def _kill(process: "subprocess.Popen[bytes]") -> None:
    if sys.platform == "win32":
        process.kill()
    else:
        os.killpg(process.pid, signal.SIGKILL)  # soffice is a launcher: the program itself is its child
