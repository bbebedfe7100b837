"""Works a running LibreOffice for tests.support.calc: one line of JSON in, one out.

LibreOffice's own Python runs this file, since only that one has UNO.
"""

import json
import os
import sys
import time
import traceback

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.sheet.CellFlags import DATETIME, FORMULA, STRING, VALUE

CONNECT_SECONDS = 120
FILTERS = {"xlsx": "Calc MS Excel 2007 XML", "ods": "calc8", "pdf": "calc_pdf_Export"}


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Driver:
    def __init__(self, pipe_name):
        resolver = uno.getComponentContext().ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        deadline = time.monotonic() + CONNECT_SECONDS
        while True:
            try:
                context = resolver.resolve(f"uno:pipe,name={pipe_name};urp;StarOffice.ComponentContext")
                break
            except NoConnectException:
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.1)
        self.desktop = context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        self.books = []

    def open(self, url, options):
        book = self.desktop.loadComponentFromURL(url, "_blank", 0, properties(**options))
        if book is None:
            raise OSError(f"LibreOffice could not open {url}")
        self.books.append(book)
        return len(self.books) - 1

    def cells(self, book, place):
        book = self.books[book]
        if "!" not in place:
            return book.NamedRanges.getByName(place).ReferredCells
        sheet, _, address = place.rpartition("!")
        return book.Sheets.getByName(sheet.strip("'").replace("''", "'")).getCellRangeByName(address)

    def paste(self, book, place, rows):
        cells = self.cells(book, place)
        left, top = cells.RangeAddress.StartColumn, cells.RangeAddress.StartRow
        target = cells.Spreadsheet.getCellRangeByPosition(left, top, left + len(rows[0]) - 1, top + len(rows) - 1)
        target.setDataArray(tuple(map(tuple, rows)))
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                if value == "":
                    target.getCellByPosition(across, down).setFormula("")

    def enter(self, book, place, formula, as_array):
        cells = self.cells(book, place)
        if as_array:
            cells.setArrayFormula(formula)
        else:
            cells.getCellByPosition(0, 0).setFormula(formula)

    def clear(self, book, place):
        self.cells(book, place).clearContents(VALUE | DATETIME | STRING | FORMULA)

    def read(self, book, place):
        return shown(self.cells(book, place))

    def formula(self, book, place):
        return self.cells(book, place).getCellByPosition(0, 0).Formula

    def sheets(self, book):
        return {sheet.Name: shown(used_range(sheet)) for sheet in self.books[book].Sheets}

    def is_modified(self, book):
        return self.books[book].isModified()

    def recalculate(self, book):
        self.books[book].calculateAll()

    def save(self, book, url):
        self.books[book].storeToURL(url, properties(FilterName=FILTERS[url.rpartition(".")[2]]))

    def close(self, book):
        self.books[book].close(True)

    def quit(self):
        self.desktop.terminate()


def used_range(sheet):
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    return sheet.getCellRangeByPosition(0, 0, cursor.RangeAddress.EndColumn, cursor.RangeAddress.EndRow)


def shown(cells):
    """The rows of values, with each error as its text in a list."""
    rows = [list(row) for row in cells.getDataArray()]
    if any(None in row for row in rows):
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                if value is None:
                    row[across] = [cells.getCellByPosition(across, down).String]
    return rows


def serve(pipe_name):
    driver = Driver(pipe_name)
    for line in sys.stdin:
        action, *arguments = json.loads(line)
        try:
            reply = {"result": getattr(driver, action)(*arguments)}
        except Exception:
            reply = {"failure": traceback.format_exc()}
        print(json.dumps(reply), flush=True)
    os._exit(0)  # UNO's threads can hang an orderly exit


if __name__ == "__main__":
    serve(sys.argv[1])
