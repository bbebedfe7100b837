"""Choose how each formula is stored, so that no spreadsheet keeps a stored value that has gone stale.

On opening an .xlsx, LibreOffice trusts the stored value of a plain formula, and marks each array formula as awaiting
calculation. A cell so marked passes no change on, since whatever reads it is taken to be marked too. So until something
displays the array formula, an edit above it never reaches a plain formula below it. The cure is to store as an array
formula everything that depends on one. That also outlasts saving, in either program.
"""

from collections import defaultdict
from collections.abc import Iterator
from enum import Enum, auto

import numpy as np

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.calc.cells import Calculator, Entry
from xlrobust.workbooks.calc.parsing import Call, Name, Node, Reference
from xlrobust.workbooks.writing.addin_link import called_functions
from xlrobust.workbooks.writing.book import Book


class EntryForm(Enum):
    """How a formula is stored."""

    PLAIN = auto()
    # As by Ctrl+Shift+Enter. A call to xlrobust always is: Excel puts @ before one in a plain formula.
    ARRAY = auto()
    # An array formula to LibreOffice and Excel 2019, which later versions of Excel show without braces.
    DYNAMIC = auto()
    # For a merged cell, where Excel takes no array formula: LibreOffice is made to calculate it after every change.
    REFRESHED = auto()


def choose_forms(book: Book) -> list[EntryForm]:
    """The form of each of the book's entries."""
    entries = book.cells.entries
    merged = {(area.sheet, area.top, area.left) for sheet in book.sheets for area in sheet.merged}
    merging_sheets = {sheet for sheet, _, _ in merged}
    arrays = {index for index, entry in enumerate(entries) if _is_array(entry, book.cells)}
    dependents = _depending_on(arrays, book.cells)

    def form(index: int, entry: Entry) -> EntryForm:
        if index in arrays:
            return EntryForm.ARRAY
        if index not in dependents:
            return EntryForm.PLAIN
        sheet = entry.area.sheet
        is_merged = sheet in merging_sheets and any((sheet, *place) in merged for place in entry.area.positions())
        return EntryForm.REFRESHED if is_merged else EntryForm.DYNAMIC

    return [form(index, entry) for index, entry in enumerate(entries)]


def _is_array(entry: Entry, cells: Calculator) -> bool:
    return entry.spills or cells.needs_array_entry(entry.formula.tree) or bool(called_functions(entry.formula.source))


def _depending_on(sources: set[int], cells: Calculator) -> set[int]:
    """The entries that read one of `sources`, directly or through others. All go by their index."""
    readers = _readers(cells)
    found: set[int] = set()
    waiting = list(sources)
    while waiting:
        new = readers[waiting.pop()] - found
        found |= new
        waiting += new
    return found


def _readers(cells: Calculator) -> dict[int, set[int]]:
    on_sheet = defaultdict(list)
    for index, (area, _, _) in enumerate(cells.entries):
        on_sheet[area.sheet].append((index, area.top, area.left, area.bottom, area.right))
    extents = {sheet: np.array(rows).T for sheet, rows in on_sheet.items()}
    readers = defaultdict(set)
    for reader, entry in enumerate(cells.entries):
        for area in set(_areas_read(entry.formula.tree, entry, cells)):
            if area.sheet in extents:
                indices, top, left, bottom, right = extents[area.sheet]
                overlaps = (top <= area.bottom) & (area.top <= bottom) & (left <= area.right) & (area.left <= right)
                for index in indices[overlaps].tolist():
                    readers[index].add(reader)
    return readers


def _areas_read(node: Node, entry: Entry, cells: Calculator) -> Iterator[Area]:
    """What any copy of the formula reads."""
    if isinstance(node, Call):
        for argument in node.arguments:
            yield from _areas_read(argument, entry, cells)
    elif isinstance(node, Name):
        yield cells.names[node.name]
    elif isinstance(node, Reference):
        last_copy = (0, 0) if entry.spills else (entry.area.height - 1, entry.area.width - 1)
        yield node.area(0, 0).through(node.area(*last_copy))
