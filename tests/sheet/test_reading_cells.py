import datetime
import math
from decimal import Decimal

import numpy as np
import pytest

from tests.support.cells import assert_error, column, com_error
from xlrobust import udfs


def average(cells):
    return udfs.AXHL(cells, 0)


@pytest.mark.parametrize(
    "cell", [None, "", "  ", True, False, "Claims", "n/a", "-", "12-24", "12m", "$000", "# claims"]
)
def test_blanks_logicals_and_labels_are_skipped(cell):
    assert average(column([cell, 1.0, 5.0])) == 3


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" 1250", 1250), ("$1,250.50", 1250.5), ("(300)", -300), ("$1,250", 1250), ("($1,250)", -1250),
        ("1.250,50 €", 1250.5), ("1\u00a0250,5", 1250.5), ("CHF 1'250.50", 1250.5), ("\u22124", -4), ("300-", -300),
        ("1,250,000", 1250000), ("1.250.000", 1250000), ("12,50,000", 1250000), ("0.995", 0.995), ("0,995", 0.995),
        ("1234.567", 1234.567), ("5%", 0.05), ("1.5E+3", 1500), ("1,5", 1.5), (".5", 0.5), ("007", 7), ("0", 0),
    ],
)  # fmt: skip
def test_a_number_stored_as_text_is_read(text, value):
    assert average(text) == value


def test_other_text_in_the_range_settles_the_decimal_mark():
    assert average(["1,250", "2.5"]) == (1250 + 2.5) / 2
    assert average(["1,250", "2,5"]) == (1.25 + 2.5) / 2


@pytest.mark.parametrize(
    "cells",
    [
        [1.0, "1,250"],
        [1.0, "1.250"],
        ["1.5", "2,5"],
        [1.0, "1.2.3"],
        [1.0, "(5"],
        [1.0, "1.2M"],
        [1.0, ">1000"],
        [1, "1e999"],
    ],
)
def test_text_with_no_single_reading_fails_with_its_position(cells):
    assert_error(average(column(cells)), "#VALUE!", "row 2 of data", cells[1])


@pytest.mark.parametrize(
    ("cell", "error", "named"),
    [
        (com_error(2042), "#N/A", "#N/A"),
        (com_error(2007), "#VALUE!", "#DIV/0!"),
        (com_error(2036), "#NUM!", "#NUM!"),
        (com_error(2045), "#VALUE!", "#SPILL!"),
        (com_error(2050), "#VALUE!", "#CALC!"),
        (com_error(2077), "#VALUE!", "#UNKNOWN!"),
        ("#NUM! Some cause.", "#NUM!", "#NUM!"),
        ("#REF!", "#VALUE!", "#REF!"),
        ("Err:502", "#VALUE!", "502"),
        (math.nan, "#NUM!", "#NUM!"),
        (math.inf, "#NUM!", "#NUM!"),
    ],
)
def test_an_error_value_fails_with_its_position(cell, error, named):
    assert_error(average([[1.0, 2.0], [3.0, cell]]), error, named, "row 2, column 2 of data")
    assert_error(udfs.HUBERM([1.0, 2.0], cell), error, named, " k.")


def test_a_float_that_equals_an_error_code_is_a_number():
    assert average(float(com_error(2042))) == com_error(2042)


def test_currency_and_date_cells_are_numbers():
    assert average(Decimal("1234.56789")) == 1234.56789
    assert average(datetime.datetime(2020, 1, 1, 12)) == 43831.5


@pytest.mark.parametrize(
    "cells",
    [
        [1, 2, 3, 6],
        ((1, 2, 3, 6),),
        column([1, 2, 3, 6]),
        ((1, 2), (3, 6)),
        [[1, 2, 3], [6]],
        3,
        np.array([[1, 2], [3, 6]]),
    ],
)
def test_every_shape_is_accepted(cells):
    assert average(cells) == 3


def test_a_whole_column_is_accepted():
    assert average([("Claims",), (1.0,), (5.0,)] + [(None,)] * (2**20 - 3)) == 3


def test_every_area_of_a_union_is_read():
    assert average([column([1, 2]), [[3, 6]]]) == 3
    assert_error(average([column([1, 2]), column([3, "#REF!"])]), "#VALUE!", "area 2, row 2 of data")


def test_a_union_is_refused_where_position_matters():
    assert_error(udfs.HUBER_OUTLIERS([column([1, 2]), column([3, 6])]), "#VALUE!", "union")


def test_rows_mixed_with_values_are_refused_not_misread():
    assert_error(average([[1, 2], "34"]), "#VALUE!", "list")


@pytest.mark.parametrize("blank", [None, "", [[None]], [[""]]])
def test_a_blank_optional_argument_takes_its_default(blank):
    values = [1.0, 1.1, 1.2, 1.3, 9.0]
    assert udfs.HUBERM(values, blank) == udfs.HUBERM(values, 1.5) != udfs.HUBERM(values, 0)


def test_a_name_skipped_in_libreoffice_takes_its_default():
    assert udfs.MTM_FIT([1.0, 2, 5], 0.0) == udfs.MTM_FIT([1.0, 2, 5], "lognormal")


def test_a_factor_with_a_footnote_mark_is_not_skipped():
    assert_error(udfs.HUBERM([1.1, 1.2, "1.9*", 1.3]), "#VALUE!", "column 3")
