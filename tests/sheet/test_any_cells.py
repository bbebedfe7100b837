"""Whatever is passed, every function gives finite numbers, text, or one of our errors.

Set XLROBUST_FUZZ to a number of examples for a longer run.
"""

import datetime
import math
import os
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.cells import column, com_error, shape
from tests.support.distributions import MEMBERS
from tests.support.samples import example_arguments, named_ranges
from xlrobust import udfs
from xlrobust.sheet import catalogue
from xlrobust.sheet.declaration import OWN_FAULT

EDGES = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    0.5,
    0.05,
    0.4999999,
    1 - 1e-16,
    2,
    3,
    5e-324,
    1e-300,
    1e-17,
    1e15,
    1e154,
    1.7e308,
    -1e308,
]
WORDS = [
    "",
    " ",
    "unlimited",
    "n/a",
    "1,250",
    "(3)",
    "5%",
    "1e999",
    "#N/A",
    "=1+1",
    "x" * 300,
    "Total",
    "family",
    "\x00",
]
METHODS = ["mtm", "mwm", "kuma", "cmtm", "volume", "simple", "median", "geometric", "axhl", "volume-axhl", "huber"]
ODDITIES = [None, True, False, com_error(2007), math.nan, math.inf, Decimal("1.5"), datetime.datetime(2020, 1, 1)]

numbers = (
    st.sampled_from(EDGES) | st.floats(0, 1) | st.floats(0, 100) | st.floats(allow_nan=False, allow_infinity=False)
)
names = st.sampled_from([member.family for member in MEMBERS] + METHODS + ["volume-huber", "inverse-power", "mu"])
cells = numbers | st.sampled_from(WORDS + ODDITIES) | names | st.text(max_size=4) | st.integers()
ranges = st.one_of(
    st.lists(numbers, min_size=1, max_size=12).map(column),
    st.lists(st.floats(0.01, 1000), min_size=2, max_size=12).map(column),
    st.lists(cells, max_size=4),
    st.integers(1, 4).flatmap(lambda width: st.lists(st.lists(cells, min_size=width, max_size=width), max_size=5)),
    st.lists(st.lists(st.lists(cells, max_size=2), max_size=2), max_size=2),
)


@st.composite
def models(draw):
    member = draw(st.sampled_from(MEMBERS))
    rows = {name: draw(st.just(value) | numbers) for name, value in member.params.items()}
    rows |= {f"se_{name}": draw(st.just(0.1) | numbers) for name in member.params}
    rows |= {"correlation": 0.3, "x0": draw(st.just(member.x0) | numbers), "truncation": draw(st.none() | numbers)}
    return [["family", member.family], *map(list, rows.items())]


@st.composite
def spoiled(draw, sound):
    """A sound range with a few cells changed, or in another unit, so that the calculation itself is reached."""
    unit = draw(st.sampled_from([1, 1, 1, -1, 1e-300, 1e-160, 1e150, 1e300]))
    rows = [[cell * unit if isinstance(cell, int | float) else cell for cell in row] for row in sound]
    for _ in range(draw(st.integers(0, 3))):
        row = rows[draw(st.integers(0, len(rows) - 1))]
        row[draw(st.integers(0, len(row) - 1))] = draw(numbers | cells)
    return rows[: draw(st.sampled_from([None, None, 1, 2, 3, 5]))]


@st.composite
def tail_models(draw):
    """A tail block with a few of its figures changed. Most of its rows are the body, so the others are favoured."""
    rows = [list(row) for row in named_ranges()["tail"]]
    for _ in range(draw(st.integers(0, 2))):
        rows[draw(st.integers(2, 27) | st.integers(0, len(rows) - 1))][1] = draw(numbers | cells)
    return rows


def plausible(argument, sound):
    if argument.name in ("fit", "source"):
        return models() | spoiled(sound) | tail_models()
    if isinstance(sound, list):
        return spoiled(sound) | ranges
    return names if argument.name in ("family", "method", "curve", "label") else numbers


@pytest.mark.parametrize("function", list(catalogue.all_functions()), ids=lambda function: function.name)
@settings(max_examples=int(os.environ.get("XLROBUST_FUZZ", "40")))
@given(choices=st.data())
def test_any_cells(function, choices):
    sound = example_arguments(function)
    passed = []
    for argument, example in zip(function.arguments, sound, strict=True):
        kind = choices.draw(st.integers(0, 9))
        strategy = st.just(example) if kind < 5 else plausible(argument, example) if kind < 9 else cells | ranges
        passed.append(choices.draw(strategy, label=argument.name))

    result = getattr(udfs, function.name)(*passed)

    assert 0 not in shape(result)
    for cell in (cell for row in result for cell in row) if isinstance(result, list) else [result]:
        if isinstance(cell, str):
            assert len(cell) <= 255
            assert OWN_FAULT not in cell or function.name == "XLROBUST_ERRORS"
        else:
            assert type(cell) in (float, int)
            assert math.isfinite(cell)
