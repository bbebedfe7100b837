"""The stand-alone VBA module against Python, in a VBA interpreter and in LibreOffice."""

import numpy as np
import pytest
import xlsxwriter
from pyopenvba.apps.excel import ExcelApplication
from pyvbaanalysis import analyze_loose_file

import xlrobust
from tests.hosts.interpreted_excel import NA, NUM, VALUE, to_vba
from tests.hosts.published_calls import FACTORS, first_factor
from tests.support import libreoffice
from tests.support.availability import PROJECT
from tests.support.cells import column
from xlrobust.hosts.excel.sources import STANDALONE_FILE, written
from xlrobust.hosts.libreoffice import scripts
from xlrobust.sheet.catalogue import find


@pytest.fixture
def excel():
    excel = ExcelApplication()
    excel.add_workbook()
    excel.add_module(written(STANDALONE_FILE))
    excel.call = lambda name, *cells: excel.run(name, *map(to_vba, cells))
    return excel


def fill(excel, values):
    excel.sheet(1).set_value(f"A1:A{len(values)}", to_vba(column(values)))


def seeded_sample(generator, kind):
    n = int(generator.integers(1, 25))
    shapes = (
        generator.lognormal(0, 1.5, n),
        generator.standard_cauchy(n),
        generator.integers(0, 4, n).astype(float),
        1 + generator.exponential(0.01, n) * (generator.random(n) < 0.5),
    )
    return (shapes[kind % len(shapes)] * generator.choice([1e-9, 1, 1e12])).tolist()


def test_linter_is_clean():
    assert not analyze_loose_file(PROJECT / "vba" / STANDALONE_FILE)


def test_agrees_with_python_on_200_samples(excel):
    generator = np.random.default_rng(2009)
    for index in range(200):
        sample = seeded_sample(generator, index)
        k = float(generator.choice([0, 0.05, 1, 1.5, 2.5, 40]))
        low, high = generator.integers(0, 4, 2).tolist()
        ours = [excel.call("HuberM", sample, k), excel.call("MADN", sample), excel.call("AXHL", sample, low, high)]
        python = [xlrobust.huberm(sample, k), xlrobust.madn(sample), xlrobust.axhl(sample, low, high)]
        assert ours == pytest.approx(python, rel=1e-9, abs=0), (sample, k, low, high)


def test_takes_the_old_macros_arguments_as_ranges_or_arrays(excel):
    fill(excel, FACTORS)
    excel.sheet(1).set_value("C1", 1.5)
    for call in ('Range("A1:A11"), 1.5', 'x:=Range("A:A"), KValue:=Range("C1")', 'Range("A1:A4,A5:A11"), Range("C2")'):
        assert excel.evaluate(f"HuberM({call})") == first_factor("huber")
    assert excel.call("HuberM", column(FACTORS)) == first_factor("huber")
    assert excel.evaluate('AXHL(Range("A1:A11"))') == first_factor("axhl")
    assert excel.evaluate("MADN(x:=Array(1, 2, 3, 4, 100))") == pytest.approx(1 / 0.6745)


def test_has_none_of_the_old_macros_faults(excel):
    assert excel.call("HuberM", [1, 1, 1, 1, 9]) == 1  # MAD is zero
    fill(excel, [10, None, 11, None, 12])
    assert excel.evaluate('HuberM(Range("A1:A5"))') == 11  # a blank is not 0
    assert excel.call("HuberM", [-2, -1, 0, 1, 2], 2 * 0.6745) == 0  # residuals of exactly k
    for unit in (1e-9, 1e12):  # no absolute tolerance, and no limit on rounds
        expected = unit * (10 + 1.5 / 0.6745) / 4
        assert excel.call("HuberM", [unit * x for x in (1, 2, 3, 4, 100)]) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("text", ["", " ", "loss", "n/a", "Year 1", " 1250", "-3.5", "0.125", "12.5", "Total 2024"])
def test_text_is_skipped_or_read_as_python_does(excel, text):
    cells = [1.0, 2.0, True, text]
    assert excel.call("AXHL", cells, 0) == pytest.approx(find("AXHL")(cells, 0))


@pytest.mark.parametrize("text", ["1,250", "1.250", "$1,250.50", "(300)", "USD 500", "1.2M", "5%", "1e3", "#DIV/0!"])
def test_text_that_may_be_an_amount_is_never_dropped(excel, text):
    assert excel.call("AXHL", [1.0, 2.0, text], 0) == VALUE


@pytest.mark.parametrize(
    ("name", "cells", "shown"),
    [
        ("HuberM", ([1, NA, 3],), NA),
        ("MADN", ([1, NUM, 3],), NUM),
        ("AXHL", ([1, VALUE, 3],), VALUE),
        ("HuberM", ([None, "label"],), NUM),
        ("HuberM", ([1, 2], -1), NUM),
        ("HuberM", ([1, 2], "wide"), VALUE),
        ("HuberM", ([1, 2], [1, 2]), VALUE),
        ("AXHL", ([1, 2, 3], 0.5), NUM),
    ],
)
def test_bad_input_is_an_error_value(excel, name, cells, shown):
    assert excel.call(name, *cells) == shown


def test_calculates_from_cells_in_libreoffice(tmp_path):
    profile = libreoffice.make_profile(tmp_path / "profile", with_xlrobust=False)
    code = f"Option VBASupport 1\n{written(STANDALONE_FILE).partition(chr(10))[2]}"
    profile.add_module("Standalone", scripts.module_file("Standalone", code))
    formulas = ["HuberM(A1:A11,1.5)", "HuberM(A1:A20)", "AXHL(A1:A11)", "MADN({1,2,3,4,100})", "AXHL(A1:A11,0,C9)"]
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", [*FACTORS, "a label"])
        for row, formula in enumerate(formulas):
            sheet.write_formula(row, 1, formula, None, -1)
    (copy,) = libreoffice.recalculate(profile, [tmp_path / "book.xlsx"], tmp_path / "out")
    values = libreoffice.read_values(copy)["Sheet1"]
    assert [values[f"B{row}"] for row in range(1, 6)] == [
        first_factor("huber"),
        first_factor("huber"),
        first_factor("axhl"),
        pytest.approx(1 / 0.6745),
        first_factor("simple"),
    ]
