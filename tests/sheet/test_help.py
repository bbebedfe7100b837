import sys

import xlrobust
from tests.support.cells import assert_error, shape
from xlrobust import udfs
from xlrobust.sheet import error_log
from xlrobust.sheet.declaration import OWN_FAULT, declare


def test_info_names_the_version_and_the_interpreter():
    info = dict(udfs.XLROBUST_INFO())
    assert list(info) == ["version", "python", "executable"]
    assert (info["version"], info["executable"]) == (xlrobust.__version__, sys.executable)


def test_errors_lists_the_newest_failure_first():
    for _ in range(25):
        udfs.MADN("no number")
    udfs.HUBERM([1, 2], -1)
    error_log.name_cell("Sheet1!B2")
    table = udfs.XLROBUST_ERRORS()
    assert shape(table) == (21, 3)
    assert table[0] == ["function", "cell", "message"]
    assert table[1] == ["HUBERM", "Sheet1!B2", "k must be 0 or more, not -1. The usual choice is 1.5. (#NUM!)"]
    assert table[2][:2] == ["MADN", ""]


def test_a_fault_of_our_own_is_error_text_not_a_traceback():
    result = declare("Test", "Divides by zero.", example="")(lambda: 1 / 0)()
    assert result.startswith(f"#VALUE! {OWN_FAULT}")


def test_a_result_that_is_not_finite_is_an_error():
    assert_error(declare("Test", "Overflows.", example="")(lambda: [[1.0, float("inf")]])(), "#NUM!", "too large")
