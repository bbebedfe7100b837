"""Read the reference results in tests/expected."""

import csv

from tests.support.availability import PROJECT


def expected_rows(name):
    """The rows of a reference file, with numbers as floats and empty cells as None."""
    with (PROJECT / "tests" / "expected" / name).open(newline="") as file:
        return [{column: _value(text) for column, text in row.items()} for row in csv.DictReader(file)]


def _value(text):
    try:
        return float(text)
    except ValueError:
        return text or None
