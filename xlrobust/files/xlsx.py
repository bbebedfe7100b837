"""Read the sheets of an .xlsx or .xlsm workbook."""

import datetime
import math
import posixpath
import re
from functools import cached_property, lru_cache, partial

from xlrobust.files.archive import Archive, Attributes, local
from xlrobust.reading.grid import UNCALCULATED, Cell, Grid, GridBuilder, Sheet, serial_date

_TRUE = ("1", "true")
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_FORMAT_LITERALS = re.compile(r'"[^"]*"|\[[^\[\]]*\]|[\\_*].|general', re.IGNORECASE)
_ESCAPED_CHARACTER = re.compile(r"_x(00[0-9A-F]{2})_")


class Workbook:
    """The parts of a workbook that all its sheets share."""

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        main = _related(archive, "")["officeDocument"][0][1]
        self._related = _related(archive, main)
        self._elements = archive.elements(main)
        self.from_1904 = self._setting("workbookPr", "date1904")
        self.asks_for_calculation = self._setting("calcPr", "fullCalcOnLoad")

    def _setting(self, element: str, name: str) -> bool:
        return any(tag == element and given.get(name) in _TRUE for tag, given in self._elements)

    def sheets(self) -> list[Sheet]:
        """The worksheets, in the order of their tabs."""
        parts = dict(self._related.get("worksheet", ()))
        return [
            Sheet(given["name"], given.get("state", "visible") != "visible", partial(self._load, parts[given["id"]]))
            for tag, given in self._elements
            if tag == "sheet" and given.get("id") in parts
        ]

    def _load(self, part: str) -> Grid:
        reader = _SheetReader(self, trust_formulas=True)
        grid = reader.read(part)
        # Programs that write formulas without calculating them store 0 for each, and ask Excel to do the work.
        if self.asks_for_calculation and reader.formula_results == {True}:
            return _SheetReader(self, trust_formulas=False).read(part)
        return grid

    @cached_property
    def strings(self) -> list[str]:
        """The texts that cells refer to by number."""
        strings: list[str] = []
        collector = _TextCollector()

        def end(tag: str) -> None:
            if local(tag) == "si":
                strings.append(collector.take())
            collector.close(local(tag))

        for _, part in self._related.get("sharedStrings", ()):
            self.archive.parse(part, lambda tag, _: collector.open(local(tag)), end, collector.add)
        return strings

    @cached_property
    def date_styles(self) -> set[str]:
        """The numbers of the cell styles that show a number as a date or a time."""
        is_date = dict.fromkeys(map(str, _BUILT_IN_DATES), True)
        styles: list[bool] = []
        for _, part in self._related.get("styles", ()):
            section = ""
            for tag, given in self.archive.elements(part):
                if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                    section = tag
                elif (section, tag) == ("numFmts", "numFmt"):
                    code = _FORMAT_LITERALS.sub("", given.get("formatCode", "")).lower()
                    is_date[given["numFmtId"]] = bool(re.search("[dmyh]", code)) and not re.search("[0#]", code)
                elif (section, tag) == ("cellXfs", "xf"):
                    styles.append(is_date.get(given.get("numFmtId", ""), False))
        return {str(number) for number, shows_date in enumerate(styles) if shows_date}


def _related(archive: Archive, part: str) -> dict[str, list[tuple[str, str]]]:
    """The id and the name of each part that `part` refers to, by kind."""
    folder, name = posixpath.split(part)
    related: dict[str, list[tuple[str, str]]] = {}
    for tag, given in archive.elements(posixpath.join(folder, "_rels", f"{name}.rels")):
        if tag == "Relationship":
            target = posixpath.normpath(posixpath.join(folder, given["Target"])).lstrip("/")
            kind = posixpath.basename(given["Type"])
            if kind == "worksheet" or target in archive:
                related.setdefault(kind, []).append((given["Id"], target))
    return related


class _TextCollector:
    """Gathers a value, or the runs of a text without its phonetic guide."""

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._inside = self._phonetic = False

    def open(self, tag: str) -> None:
        self._phonetic |= tag == "rPh"
        self._inside = tag in ("v", "t") and not self._phonetic

    def close(self, tag: str) -> None:
        self._phonetic &= tag != "rPh"
        self._inside = False

    def add(self, text: str) -> None:
        if self._inside:
            self._pieces.append(text)

    def take(self) -> str:
        text = "".join(self._pieces)
        self._pieces.clear()
        if "_x" in text:
            text = _ESCAPED_CHARACTER.sub(lambda match: chr(int(match[1], 16)), text)
        return text.strip()


class _SheetReader:
    def __init__(self, book: Workbook, *, trust_formulas: bool) -> None:
        self._book = book
        self._trust_formulas = trust_formulas
        self._builder = GridBuilder()
        self._text = _TextCollector()
        self._row, self._column = 0, -1
        self._cells: dict[int, Cell] = {}
        self._cell: Attributes = {}
        self._hidden = self._has_formula = False
        # Holds True if a formula stores 0, and False if one stores anything else.
        self.formula_results: set[bool] = set()

    def read(self, part: str) -> Grid:
        self._book.archive.parse(part, self._start, self._end, self._text.add)
        return self._builder.grid()

    def _start(self, tag: str, given: Attributes) -> None:
        tag = local(tag)
        if tag == "c":
            self._cell, self._has_formula = given, False
            self._column = _column_number(given["r"].rstrip("0123456789")) if "r" in given else self._column + 1
        elif tag == "f":
            self._has_formula = True
        elif tag == "row":
            self._row, self._column = int(given.get("r", self._row + 1)), -1
            self._hidden = given.get("hidden") in _TRUE
        else:
            self._text.open(tag)

    def _end(self, tag: str) -> None:
        tag = local(tag)
        if tag == "c":
            if (cell := self._value(self._text.take())) != "":
                self._cells[self._column] = cell
        elif tag == "row":
            self._builder.add(self._row, self._cells, hidden=self._hidden)
            self._cells = {}
        else:
            self._text.close(tag)

    def _value(self, stored: str) -> Cell:
        kind = self._cell.get("t", "n")
        if self._has_formula:
            if not self._trust_formulas or (not stored and kind != "str"):
                return UNCALCULATED
            self.formula_results.add(stored == "0")
        if not stored:
            return ""
        if kind == "n":
            number = float(stored)
            if self._cell.get("s") in self._book.date_styles:
                return serial_date(number, from_1904=self._book.from_1904)
            return number if math.isfinite(number) else "#NUM!"
        if kind == "s":
            return self._book.strings[int(stored)]
        if kind == "b":
            return "TRUE" if stored in _TRUE else "FALSE"
        return datetime.date.fromisoformat(stored[:10]) if kind == "d" and "-" in stored else stored


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum(26**place * (ord(letter) - ord("A") + 1) for place, letter in enumerate(reversed(letters))) - 1
