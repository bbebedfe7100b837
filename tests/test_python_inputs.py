"""What Python callers may pass as data."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import xlrobust


@pytest.mark.parametrize(
    "data",
    [
        (1, 2, 6),
        {1, 2, 6},
        (value for value in (1, 2, 6)),
        [Decimal(1), Fraction(2), np.float32(6), None],
        np.ma.array([1, 2, 6, 99], mask=[0, 0, 0, 1]),
        pd.Series([1, 2, pd.NA, 6], dtype="Int64"),
        pd.DataFrame([[1, 2], [6, np.nan]]),
    ],
    ids=lambda data: type(data).__name__,
)
def test_containers_and_gaps(data):
    assert xlrobust.axhl(data, 0) == 3


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ([1, "2"], "not a number"),
        ([True, False], "not a number"),
        ({"a": 1}, "not a number"),
        ([1, 2j], "not a number"),
        ([[1, 2], [3]], "differ in length"),
        (pd.to_datetime(["2020-01-01"]), "dates"),
        ([1, np.inf], "Value 2 of data is infinite"),
        ([1, 10**400], "too large"),
        ([None], "no numbers"),
        ([], "no numbers"),
    ],
)
@pytest.mark.parametrize("function", [xlrobust.huberm, xlrobust.mtm_fit])
def test_what_is_refused(function, data, words):
    with pytest.raises(xlrobust.XlRobustError, match=words):
        function(data)


def test_a_fit_is_needed_where_one_is_taken():
    with pytest.raises(xlrobust.InputError, match="A fit is needed"):
        xlrobust.fit_cdf({"mu": 1, "sigma": 1}, 2)
    with pytest.raises(xlrobust.InputError, match="has the parameters mu and sigma"):
        xlrobust.severity_model("lognormal", mean=1, sigma=1)
