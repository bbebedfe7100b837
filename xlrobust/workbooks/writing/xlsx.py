"""Save a book as an .xlsx file in which every formula stores its value."""

import datetime
import io
import math
import re
import zipfile
from typing import Any

import xlsxwriter

from xlrobust.workbooks.calc.areas import Area, sheet_prefix
from xlrobust.workbooks.calc.cells import Cells, Entry, Position
from xlrobust.workbooks.calc.values import ErrorValue, Scalar
from xlrobust.workbooks.writing import charts, styles
from xlrobust.workbooks.writing.book import Book, Sheet
from xlrobust.workbooks.writing.styles import Style

# Fixed, so that two builds are the same file.
_CREATED = datetime.datetime(2000, 1, 1)
_ROW_POINTS = 15
_A4 = 9
_PAGE_PIXELS = 690, 1000
_SMALLEST_SCALE = 0.55
_WIDEST_PAGE = 260
# XlsxWriter guesses from a text what it is: "" is no value, "#N/A" an error, "<r>...</r>" raw XML. And it can store
# only numbers in the later cells of an array. So text gets this mark in front, and those cells get it as their
# formula; it is taken out of the finished file.
_MARK = "XLROBUSTMARK"
_UNMARKED = {f"<f>{_MARK}</f>": "", f"<v>{_MARK}": "<v>", f"<t>{_MARK}": "<t>"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def to_bytes(book: Book) -> bytes:
    """The finished file."""
    book.cells.calculate()
    file = io.BytesIO()
    workbook = xlsxwriter.Workbook(file, {"in_memory": True})
    workbook.set_properties({"title": book.title, "author": "xlrobust", "created": _CREATED})
    workbook.set_size(2200, 1300)
    workbook.set_tab_ratio(85)
    formats = _Formats(workbook)
    for sheet in book.sheets:
        worksheet = workbook.add_worksheet(sheet.name)
        _lay_out(sheet, worksheet, formats)
        _write_cells(sheet, worksheet, formats)
        _set_up_page(sheet, worksheet)
        for area, chart in sheet.charts:
            drawn = charts.draw(chart, workbook, book.cells)
            drawn.set_size(_pixels(sheet, area))
            worksheet.insert_chart(area.top, area.left, drawn, {"x_offset": 2, "description": chart.title})
    for name, area in book.cells.names.items():
        workbook.define_name(name, f"={area}")
    workbook.close()
    return _unmarked(file)


class _Formats:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._made: dict[tuple[tuple[str, Any], ...], Any] = {}

    def of(self, style: Style, base: Style = styles.BASE) -> Any:
        key = tuple((base | style).items())
        if key not in self._made:
            self._made[key] = self._workbook.add_format(dict(key))
        return self._made[key]


def _corners(area: Area) -> tuple[int, int, int, int]:
    return area.top, area.left, area.bottom, area.right


def _lay_out(sheet: Sheet, worksheet: Any, formats: _Formats) -> None:
    worksheet.hide_gridlines(2)
    for column, width in enumerate(sheet.widths):
        worksheet.set_column(column, column, width, formats.of(sheet.column_styles.get(column, {})))
    for row, height in sheet.heights.items():
        worksheet.set_row(row, height)
    if sheet.frozen:
        worksheet.freeze_panes(sheet.frozen.top, sheet.frozen.left)
    for area in sheet.merged:
        worksheet.merge_range(*_corners(area), "", formats.of(sheet.styles[area.top, area.left]))
    for area, target in sheet.links:
        worksheet.write_url(area.top, area.left, f"internal:{sheet_prefix(target.name)}A1")
    for area, condition, style in sheet.rules:
        rule = {"type": "formula", "criteria": f"={condition.text(sheet.name)}", "format": formats.of(style, {})}
        worksheet.conditional_format(*_corners(area), rule)
    for area, validation in sheet.validations:
        worksheet.data_validation(*_corners(area), validation)
    # Steps differ from their neighbours on purpose; green corners would only alarm the reader.
    worksheet.ignore_errors({"formula_differs": "A1:XFD1048576"})


def _write_cells(sheet: Sheet, worksheet: Any, formats: _Formats) -> None:
    cells = sheet.book.cells
    for position, style in sheet.styles.items():
        worksheet.write_blank(*position, None, formats.of(style))
    for position, value in cells.constants[sheet.name].items():
        style = sheet.styles.get(position) or sheet.column_styles.get(position[1], {})
        if isinstance(value, str):
            # The quote keeps the text from becoming a formula when someone edits the cell.
            style = style | {"quote_prefix": True} if value[0] in "=+-@" else style
            text = _MARK + value if value.startswith(("<r>", _MARK)) and value == value.strip() else value
            worksheet.write_string(*position, text, formats.of(style))
        elif value is not None:
            worksheet.write(*position, value, formats.of(style))
    for entry in cells.entries:
        if entry.area.sheet == sheet.name:
            _write_entry(entry, sheet.styles, cells, worksheet, formats)


def _write_entry(entry: Entry, looks: dict[Position, Style], cells: Cells, worksheet: Any, formats: _Formats) -> None:
    area, formula, spills = entry
    is_array = spills or cells.needs_array_entry(formula.tree)
    for row, column in area.positions():
        down, across = row - area.top, column - area.left
        rest = formats.of(looks[row, column]), _stored(cells.value(area.sheet, (row, column)))
        if spills and (down or across):
            worksheet.write_formula(row, column, _MARK, *rest)
        elif is_array:
            extent = _corners(area) if spills else (row, column, row, column)
            worksheet.write_array_formula(*extent, formula.text(area.sheet, down, across), *rest)
        else:
            worksheet.write_formula(row, column, formula.text(area.sheet, down, across), *rest)


def _stored(value: Scalar) -> object:
    if isinstance(value, str):
        return _MARK + _NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
    return value.value if isinstance(value, ErrorValue) else value


def _set_up_page(sheet: Sheet, worksheet: Any) -> None:
    worksheet.set_paper(_A4)
    if sheet.landscape:
        worksheet.set_landscape()
    worksheet.set_margins(left=0.55, right=0.55, top=0.55, bottom=0.7)
    worksheet.set_footer("&L&8&F: &A&R&8Page &P of &N")
    last = sheet.printed_to or Area(sheet.name, sheet.next_row - 1, len(sheet.widths) - 1)
    pages_across = math.ceil(sum(sheet.widths[: last.right + 1]) / _WIDEST_PAGE)
    worksheet.fit_to_pages(pages_across, 1 if _nearly_fits_a_page(sheet, last) else 0)
    worksheet.center_horizontally()
    worksheet.set_h_pagebreaks(sheet.page_breaks)
    if sheet.frozen and sheet.frozen.top:
        worksheet.repeat_rows(sheet.frozen.top - 1)
    if pages_across > 1:
        worksheet.repeat_columns(0)
    if not sheet.grows:
        worksheet.print_area(0, 0, last.bottom, last.right)


def _nearly_fits_a_page(sheet: Sheet, last: Area) -> bool:
    if sheet.page_breaks or sheet.grows:
        return False
    size = _pixels(sheet, Area(sheet.name, 0, 0).through(last))
    page_width, page_height = _PAGE_PIXELS[::-1] if sheet.landscape else _PAGE_PIXELS
    return page_height / size["height"] >= min(page_width / size["width"], _SMALLEST_SCALE)


def _pixels(sheet: Sheet, area: Area) -> dict[str, int]:
    width = sum(int(7 * width + 0.5) + 5 for width in sheet.widths[area.left : area.right + 1])
    points = sum(sheet.heights.get(row, _ROW_POINTS) for row in range(area.top, area.bottom + 1))
    return {"width": width - 6, "height": int(points * 4 / 3) - 4}


def _unmarked(file: io.BytesIO) -> bytes:
    finished = io.BytesIO()
    with zipfile.ZipFile(file) as source, zipfile.ZipFile(finished, "w") as target:
        for part in source.infolist():
            content = source.read(part)
            for marked, plain in _UNMARKED.items():
                content = content.replace(marked.encode(), plain.encode())
            target.writestr(part, content)
    return finished.getvalue()
