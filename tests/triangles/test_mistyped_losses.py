"""Text that may be a loss is no gap."""

import pytest

from tests.support.cells import assert_error
from tests.support.samples import named_ranges
from xlrobust import udfs


@pytest.mark.parametrize("text", ["13l12", "about 900", "4,1OO"])
@pytest.mark.parametrize(("row", "column"), [(3, 3), (0, 11), (5, 6), (11, 0)])
def test_it_is_refused_with_its_place(text, row, column):
    rows = [[1991.0 + number, *losses] for number, losses in enumerate(named_ranges()["triangle"])]
    rows[row][column + 1] = text
    table = [[None, *(f"{12 * age} months" for age in range(1, 13))], *rows]
    assert_error(udfs.LDF_SELECT(table), "#VALUE!", f"row {row + 2}, column {column + 2}")
