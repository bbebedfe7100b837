"""The example of every worksheet function gives in each host what it gives in Python, with every argument passed."""

import pytest
import xlsxwriter
from xlsxwriter.utility import xl_range

from tests.hosts.interpreted_excel import Excel
from tests.support import samples
from xlrobust.sheet import catalogue
from xlrobust.sheet.error_values import error_in

FUNCTIONS = [function for function in catalogue.all_functions() if function.arguments]


def as_rows(value):
    return value if isinstance(value, list) else [[value]]


def about(cell):
    # A file holds 16 digits of each input, and a numerical inversion magnifies the difference.
    return cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-7)


@pytest.fixture(scope="module")
def examples():
    """Each function's arguments and its result. Those that its example leaves out are blank."""
    arguments = {function.name: samples.example_arguments(function) for function in FUNCTIONS}
    return {name: (passed, as_rows(catalogue.find(name)(*passed))) for name, passed in arguments.items()}


def test_from_cells_in_libreoffice(examples, calc, tmp_path):
    places = {}
    with xlsxwriter.Workbook(tmp_path / "examples.xlsx") as book:
        for name, (passed, result) in examples.items():
            sheet, top, ranges = book.add_worksheet(name), 0, []
            for rows in map(as_rows, passed):
                for down, row in enumerate(rows):
                    sheet.write_row(top + down, 0, row)
                ranges.append(xl_range(top, 0, top + len(rows) - 1, len(rows[0]) - 1))
                top += len(rows)
            extent = top, 0, top + len(result) - 1, len(result[0]) - 1
            sheet.write_array_formula(*extent, f"[1]!{name}({','.join(ranges)})")
            places[name] = f"{name}!{xl_range(*extent)}"
    with calc.open(tmp_path / "examples.xlsx") as book:
        for name, (_, result) in examples.items():
            expected = [[about(error_in(cell) or cell) for cell in row] for row in result]
            assert as_rows(book[places[name]]) == expected, name


def test_through_the_vba_wrappers(examples, addin_file, xlwings_on_windows):
    excel = Excel(addin_file, xlwings_on_windows.server)
    for name, (passed, result) in examples.items():
        shown = excel.call(name, *passed)
        shown = shown if isinstance(shown, list) else [shown]
        cells = [cell for row in shown for cell in (row if isinstance(row, list) else [row])]
        expected = [cell for row in result for cell in row]
        pairs = [pair for pair in zip(cells, expected, strict=True) if not error_in(pair[1])]
        assert [cell for cell, _ in pairs] == [about(cell) for _, cell in pairs], name
