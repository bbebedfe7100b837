"""Whatever a file or a cell holds, the readers give finite numbers or one of our errors."""

import contextlib
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.files import test_claims, test_triangles
from tests.files.saving import FORMATS, saved
from xlrobust.errors import XlRobustError
from xlrobust.number_text import readings

PIECES = st.sampled_from(
    [
        "0", "1", "12", "250", "2020", "1e308", "1e-320", "9" * 400, ",", ".", " ", ";", "\t", "\n", '"', "-", "(", ")",
        "$", "%", "e",
        "²", "½", "\u0663", "\uff11", "_", "#N/A", "inf", "nan", "Total", "loss", "age", "prior", "Q5", "/",
    ]
)  # fmt: skip
TEXTS = st.lists(PIECES, max_size=6).map("".join)
PLACES = st.integers(0, 10_000)
READERS = [(module.read, rows) for module in (test_claims, test_triangles) for rows in module.LAYOUTS.values()]


@settings(max_examples=500)
@given(TEXTS)
def test_any_text_is_a_label_or_has_finite_readings(text):
    assert all(value is None or math.isfinite(value) for value in readings(text) or ())


@settings(max_examples=300)
@given(
    st.integers(-(10**14), 10**14),
    st.sampled_from([",.", ".,", " ,", "\u00a0,", "\u202f,", "'.", "\u2019."]),
    st.sampled_from(["{}", "€{}", "{} €", "CHF {}", "{} kr", "'{}"]),
    st.sampled_from(["-{}", "({})", "{}-", "\u2212{}"]),
)
def test_an_amount_is_read_back_from_any_format(cents, marks, currency, negative):
    digits = f"{abs(cents) // 100:,}.{abs(cents) % 100:02}".translate(str.maketrans(",.", marks))
    found = readings(currency.format(negative.format(digits) if cents < 0 else digits))
    assert found == ((cents / 100, None) if marks[1] == "." else (None, cents / 100))


@pytest.mark.parametrize("text", ["10²", "1_000", "0x10", "1e999", "1,23,4", "--5", "(5", "1.2.3", "nan"])
def test_text_that_python_or_a_person_might_misread_has_no_value(text):
    assert readings(text) in (None, (None, None))


def assert_sound(read, path):
    with contextlib.suppress(XlRobustError):
        for segment in read(path)[0]:
            if segment.problem is None:
                values = segment.losses if hasattr(segment, "losses") else segment.triangle.latest
                assert values.size
                assert np.isfinite(values).all()


@settings(max_examples=300)
@given(st.sampled_from(READERS), st.lists(st.tuples(PLACES, PLACES, TEXTS), max_size=5), st.integers(1, 80))
def test_any_cells(tmp_path, reader, changes, height):
    read, rows = reader[0], [list(row) or [None] for row in reader[1][:height]]
    for down, across, text in changes:
        row = rows[down % len(rows)]
        row[across % len(row)] = text
    assert_sound(read, saved(tmp_path, rows))


@settings(max_examples=150)
@given(
    st.sampled_from(READERS), st.sampled_from(FORMATS), st.lists(st.tuples(PLACES, st.binary(max_size=3)), max_size=4)
)
def test_any_bytes(tmp_path, reader, form, changes):
    path = saved(tmp_path, reader[1], form)
    content = bytearray(path.read_bytes())
    for place, replacement in changes:
        content[place % len(content) : place % len(content) + 1] = replacement
    path.write_bytes(content)
    assert_sound(reader[0], path)


@pytest.mark.parametrize("encoding", ["\0", "hex", "klingon", "utf-32"])
def test_a_wrong_encoding_is_explained(tmp_path, encoding):
    with pytest.raises(XlRobustError, match="encoding"):
        test_claims.read(saved(tmp_path, "loss\n5\n"), encoding=encoding)
