"""The repair of links and unbound names, in a VBA interpreter.

The interpreter has no links and binds no formula to VBA, so a model of both stands in for Excel.
"""

from types import SimpleNamespace

import pytest
from pyopenvba.apps.excel import Application, Range, Workbook
from pyopenvba.interpreter import EMPTY, VBAObject
from pyopenvba.interpreter._values import error

from tests.hosts.interpreted_excel import Excel, add_member, to_vba

COLLEAGUES = r"C:\Users\other\AppData\Roaming\Microsoft\Excel\XLSTART\XlRobust.xlam"
OURS = r"C:\Users\me\AppData\Roaming\Microsoft\Excel\XLSTART\xlrobust.xlam"


@pytest.fixture
def book(addin_file, xlwings_on_windows, monkeypatch):
    """A workbook's links, the cells that reach the add-in when calculated, and a record of what is changed."""
    excel = Excel(addin_file, xlwings_on_windows.server)
    book = SimpleNamespace(excel=excel, links=[], has_macros=False, bound=set(), changed_links=[], entered=[])
    target = excel.workbook
    addin = excel.add_workbook()
    excel.activate_workbook(target)

    def calculate(cell):
        if address(cell) in book.bound:
            excel.call("HUBERM", [1.0])

    add_member(monkeypatch, Application, "ThisWorkbook", lambda _: addin)
    add_member(monkeypatch, Workbook, "FullName", lambda _: OURS)
    add_member(monkeypatch, Workbook, "HasVBProject", lambda _: book.has_macros)
    add_member(monkeypatch, Workbook, "LinkSources", lambda *_: to_vba(book.links) if book.links else EMPTY, "Type")
    add_member(
        monkeypatch, Workbook, "ChangeLink", lambda _, *link: book.changed_links.append(link[:2]), "Old", "New", "Type"
    )
    add_member(monkeypatch, Range, "Calculate", calculate)

    def record(self, name, value, *rest, **named):
        book.entered.append((address(self), name, value))
        VBAObject.vba_set(self, name, value, *rest, **named)

    def enter(**formulas):
        for cell, formula in formulas.items():
            VBAObject.vba_set(excel.range(cell), "Formula2", formula)

    monkeypatch.setattr(Range, "vba_set", record)
    book.enter = enter
    book.open = lambda: excel.run("RepairOnOpening", target)
    book.press_repair = lambda: excel.run("XlRobustRepairFormulas", target)
    return book


def address(cell):
    return cell.vba_get("Address", [False, False])


def test_only_a_link_to_another_copy_of_the_add_in_is_changed(book):
    book.links = [COLLEAGUES, OURS.upper(), r"C:\data\claims.xlsx", r"C:\old_xlrobust.xlam", "/mac/xlrobust.xlam"]
    book.open()
    assert book.changed_links == [(COLLEAGUES, OURS), ("/mac/xlrobust.xlam", OURS)]
    assert book.excel.dialogs == []


def test_link_that_cannot_be_changed_is_reported(book, monkeypatch):
    def refuse(*_):
        raise error(1004)

    add_member(monkeypatch, Workbook, "ChangeLink", refuse, "Old", "New", "Type")
    book.links = [COLLEAGUES]
    book.press_repair()
    assert f"The link to {COLLEAGUES} could not be changed" in book.excel.dialogs[-1][1]


def test_unbound_formulas_are_entered_again_and_no_other_cell(book):
    book.enter(
        B1="=HUBERM(A1:A5)",
        B2="=1+axhl(A1:A5)",
        B3="=SUM(A1:A5)",
        B4='="HUBERM(A1)"',
        B5="=MYHUBERM(A1:A5)",
        B6="HUBERM(A1:A5)",
    )
    book.open()
    assert [entry[:2] for entry in book.entered] == [("B1", "Formula2"), ("B2", "Formula2")]
    assert book.entered[0][2] == "=HUBERM(A1:A5)"


def test_fault_that_a_value_hides_is_found(book):
    book.enter(B1="=IFERROR(HUBERM(A1:A5),0)")
    book.open()
    assert [entry[0] for entry in book.entered] == ["B1"]


def test_workbook_whose_formulas_reach_the_add_in_is_left_as_saved(book):
    book.enter(B1="=IFERROR(HUBERM(A1:A5),0)", B2="=IFERROR(HUBERM(A1:A4),0)")
    book.bound = {"B1"}
    book.excel.workbook.vba_set("Saved", True)
    book.open()
    assert book.entered == []
    assert book.excel.workbook.vba_get("Saved") is True
    assert len(book.excel.outside.server.calls) == 1


def test_array_formula_is_entered_once_over_its_whole_range(book):
    VBAObject.vba_set(book.excel.range("B1:B5"), "FormulaArray", "=HUBER_OUTLIERS(A1:A5)")
    book.open()
    assert book.entered == [("B1:B5", "FormulaArray", "=HUBER_OUTLIERS(A1:A5)")]


def test_array_formula_too_long_for_vba_is_read_again_or_reported(book, monkeypatch):
    def too_long(self, name, value, *rest, **named):
        raise error(1004)

    for cells in ("B1:B5", "C1"):
        VBAObject.vba_set(book.excel.range(cells), "FormulaArray", "=IFERROR(HUBER_OUTLIERS(A1:A5),0)")
    replaced = []
    parameters = ("What", "Replacement", "MatchCase", "LookAt", "SearchFormat", "ReplaceFormat")
    add_member(
        monkeypatch, Range, "Replace", lambda cells, *given: replaced.append((address(cells), *given[:2])), *parameters
    )
    monkeypatch.setattr(Range, "vba_set", too_long)
    book.press_repair()
    assert replaced == [("B1:B5", "HUBER_OUTLIERS(", "HUBER_OUTLIERS(")]
    assert book.excel.dialogs[-1][1] == "Links and formulas entered again: 1.\n\nEnter the formula in Sheet1!C1 again."


def test_excel_without_spills_gets_a_plain_formula(book, monkeypatch):
    def absent(_):
        raise error(438)

    book.enter(B1="=HUBERM(A1:A5)")
    add_member(monkeypatch, Range, "Formula2", absent)
    book.open()
    assert book.entered == [("B1", "Formula", "=HUBERM(A1:A5)")]


@pytest.mark.parametrize(
    ("formula", "called"),
    [
        ('=IF(A1="MADN(",_xludf.HUBERM(A:A),Axhl(B:B))', ["HUBERM", "AXHL"]),
        ("=PERSONAL.XLSB!HuberM(A1:A5,1.5)+Module1.MADN(A1:A5)", []),
        ("=@HUBERM(A1:A5)", ["HUBERM"]),
        ("=HUBERM+MADN*(1)", []),
    ],
)
def test_calls_are_found_by_their_text(book, formula, called):
    assert list(book.excel.run("CalledFunctions", formula).vba_iterate()) == called


def test_unknown_prefix_is_removed_from_our_calls_only(book):
    formula = '=_xludf.HUBERM(A:A)&_xludf.OTHER(1)&"_xludf.MADN("'
    assert book.excel.run("WithoutUnknownPrefix", formula) == '=HUBERM(A:A)&_xludf.OTHER(1)&"_xludf.MADN("'


@pytest.mark.parametrize(("has_macros", "links"), [(True, []), (False, [r"C:\tools\reserving.xlam"])])
def test_old_macro_keeps_its_formulas_until_the_user_asks(book, has_macros, links):
    book.has_macros, book.links = has_macros, links
    book.enter(B1="=HuberM(A1:A5,1.5)", B2="=HUBER_IMPLIED_K(A1:A5,2)")
    book.open()
    assert [entry[0] for entry in book.entered] == ["B2"]
    book.press_repair()
    assert [entry[0] for entry in book.entered] == ["B2", "B1", "B2"]


def test_protected_sheet_is_reported_and_left(book, monkeypatch):
    book.enter(B1="=HUBERM(A1:A5)")
    book.excel.sheet(1).sheet.vba_get("Protect")
    add_member(monkeypatch, Application, "Visible", lambda _: True)
    book.open()
    assert book.entered == []
    assert "Sheet Sheet1 is protected" in book.excel.dialogs[-1][1]


def test_settings_of_excel_are_put_back(book):
    book.enter(B1="=HUBERM(A1:A5)")
    before = book.excel.evaluate("Array(Application.Calculation, Application.EnableEvents)")
    book.press_repair()
    assert book.excel.evaluate("Array(Application.Calculation, Application.EnableEvents)") == before
    assert book.excel.dialogs[-1][1] == "Links and formulas entered again: 1."
