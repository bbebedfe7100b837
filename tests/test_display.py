"""Results as tables, in a terminal and a notebook."""

import math
import sys
from dataclasses import dataclass

import numpy as np
import pytest

import xlrobust
from xlrobust.display import ShownTable, Tabular, as_html, as_text, axes


def test_a_dataclass_shows_its_table_and_leaves_the_total_out_of_its_frame():
    @dataclass(frozen=True)
    class Result(Tabular):
        def _table(self):
            rows = [[2023.0, 12.5, None], [2024.0, 1300.0, math.nan]]
            return ShownTable(
                "Reserves", ["origin", "reserve", "se"], rows, total=["total", 1312.5, 7.0], notes=["Mind."]
            )

    assert [line.split() for line in repr(Result()).splitlines()] == [
        ["Reserves"],
        ["origin", "reserve", "se"],
        ["2023", "12.5"],
        ["2024", "1,300.0"],
        ["total", "1,312.5", "7.0000"],
        ["Mind."],
    ]
    assert Result().to_frame()["reserve"].to_dict() == {2023: 12.5, 2024: 1300}


def test_a_large_table_keeps_both_ends():
    lines = as_text(
        ShownTable("", [f"c{place}" for place in range(600)], np.arange(360_000).reshape(600, 600).tolist())
    )
    rows = [line.split() for line in lines.splitlines()]
    assert (len(rows), len(rows[0])) == (31, 14)
    assert (rows[1][0], rows[-1][-1]) == ("0", "359,999")


def test_a_small_figure_is_not_rounded_to_zero_beside_a_large_one():
    assert "0.0012000" in as_text(
        ShownTable("", ["layer", "premium", "upper"], [["a", 25_000.0, 1.0], ["b", 0.0012, 1.0]])
    )


def test_a_users_label_stays_text():
    table = ShownTable("<b>", ["<i>"], [["<script>\x1b[2J"]], notes=["<u>"])
    assert not any(tag in as_html(table) for tag in ("<b>", "<i>", "<script>", "<u>"))
    assert "\x1b" not in as_text(table)


def test_a_chart_without_matplotlib_names_the_remedy(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        axes()


def test_a_generator_as_seed_moves_on_and_the_recorded_seed_repeats_the_study():
    model, random = xlrobust.severity_model("exponential", scale=1), np.random.default_rng(5)
    first, second = (xlrobust.simulate(model, 10, "mean", samples=50, seed=random) for _ in range(2))
    assert first.estimators != second.estimators
    assert xlrobust.simulate(model, 10, "mean", samples=50, seed=first.seed) == first
    assert xlrobust.simulate(model, 10, "mean", samples=50, seed=np.random.default_rng(5)) == first
