"""Nothing becomes public by accident: each promise stands in a text file beside this."""

from pathlib import Path

import pytest

import xlrobust
from tests.contract.promises import PROMISES
from xlrobust import udfs
from xlrobust.sheet import catalogue


@pytest.mark.parametrize("file", PROMISES)
def test_the_promises_are_kept_and_complete(file):
    assert list(PROMISES[file]()) == Path(__file__).with_name(file).read_text(encoding="utf-8").splitlines()


def test_udfs_serves_every_function_and_python_has_its_twin():
    names = [function.name for function in catalogue.all_functions()]
    assert udfs.__all__ == names
    assert {name for name in names if not hasattr(xlrobust, name.lower())} == {"XLROBUST_INFO", "XLROBUST_ERRORS"}
