import io
import math
import sys

import pytest

from xlrobust.cli.tables import print_notes, print_table
from xlrobust.display import figure


def test_a_table_keeps_every_digit_in_a_narrow_terminal(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "20")
    numbers = [f"{10**12 + step:,}" for step in range(12)]
    print_table("Reserves", ["origin", *"abcdefghijkl"], [["1981", *numbers]])
    title, _, _, row, _ = capsys.readouterr().out.splitlines()
    assert title == "Reserves"
    assert row.split() == ["1981", *numbers]


def test_text_is_neither_markup_nor_a_terminal_command(capsys):
    label = "[bold]A[/] :smile: \x1b[2J\u202e\nB"
    print_table(label, [label], [[label]])
    print_notes([label])
    assert capsys.readouterr().out.count(r"[bold]A[/] :smile: \x1b[2J\u202e B") == 4


def test_a_table_prints_on_a_console_that_has_only_ascii(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="ascii", write_through=True))
    print_table("Fit", ["name", "value"], [["mu", "1.5"]])
    assert b"1.5" in sys.stdout.buffer.getvalue()


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.0, "0"), (-1234.56, "-1,234.6"), (9.99999, "10.000"), (2e15, "2.0000e+15"), (math.nan, ""), (math.inf, "inf")],
)
def test_figures(value, text):
    assert figure(value) == text
