"""Skip a test, with the reason, when this machine lacks what it needs."""

import os
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]


def require_host(present, reason):
    """A missing host skips on a user's machine, and fails in CI, which installs every host."""
    if present:
        return
    if os.environ.get("CI"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def public_data(name):
    """The path of a larger public data set. These are not part of the project."""
    path = PROJECT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the public data set {name} is not in ../shared/data")
    return path
