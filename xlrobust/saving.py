"""Write a file whole or not at all."""

import os
import shutil
from pathlib import Path

from xlrobust.errors import InputError


def refuse_existing(path: Path) -> None:
    """Fail if writing `path` would replace something."""
    if os.path.lexists(path):
        raise InputError(f"{path} already exists. Choose another name, or pass --force to replace it.")


def save(path: Path, content: bytes) -> None:
    """Put `content` at `path` in one step, so that a failure leaves what was there untouched."""
    target = path.resolve()
    draft = target.with_name(f".xlrobust-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        # Name the user's file, not the draft.
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)
