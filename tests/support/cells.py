"""Build the arguments of worksheet functions, and check their results."""

from xlrobust.sheet.declaration import OWN_FAULT


def column(values):
    return [[value] for value in values]


def com_error(code):
    """An error cell as Excel's COM interface passes it: 2042 is #N/A."""
    return 0x800A0000 + code - 2**32


def shape(result):
    """Rows and columns of a table result; () for a single value."""
    if not isinstance(result, list):
        return ()
    assert len({len(row) for row in result}) == 1
    return len(result), len(result[0])


def assert_error(result, error, *words):
    """`result` is one of our own error texts, and mentions each of `words`."""
    assert isinstance(result, str), result
    assert result.startswith(f"{error} "), result
    assert OWN_FAULT not in result, result
    assert len(result) <= 255, result
    assert not result.endswith("..."), result
    for word in words:
        assert word in result, result
