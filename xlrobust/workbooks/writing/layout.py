"""The three arrangements that the sheets are made of: tables, ledgers and marked inputs."""

import datetime
from collections.abc import Iterable, Sequence
from typing import Any

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Constant, Sheet
from xlrobust.workbooks.writing.styles import Style

Validation = dict[str, Any]


def _guarded(formula: str, only_if: str) -> str:
    return f'IF({only_if},{formula},"")' if only_if else formula


class Table:
    """Columns under headings, added from left to right. Formulas show nothing in rows where `only_if` fails."""

    def __init__(self, sheet: Sheet, height: int, *, grouped: bool = False, beside: Area | None = None) -> None:
        """The table takes the sheet's next rows, or else starts at the cell `beside` what is already written."""
        self.sheet = sheet
        self.only_if = ""
        self._next = (beside or sheet.take(grouped + 1 + height, 1)).rows(grouped + 1, height)

    def reserve(self, *headings: Constant, style: Style | None = None) -> Area:
        """The next columns, with only their headings written."""
        area = self._next.columns(0, len(headings))
        self._next = area.columns(area.width)
        alignment = {key: value for key, value in (style or {}).items() if key in ("align", "indent")}
        self.sheet.put(area.rows(-1), headings, styles.HEADER | alignment)
        for index, heading in enumerate(headings):
            self.sheet.make_room(area.cell(-1, index), str(heading), font_size=11.5)  # bold is wider
        self.sheet.paint(area, styles.RULED | (style or {}))
        return area

    def constants(self, heading: str, values: Iterable[Constant], style: Style = styles.LEFT) -> Area:
        """A column of labels, data or printed figures."""
        return self.sheet.put(self.reserve(heading, style=style), values)

    def column(self, heading: str, formula: str | Sequence[str], style: Style) -> Area:
        """A column of one formula filled down, or of a formula for each row."""
        area = self.reserve(heading, style=style)
        parts = [(area, formula)] if isinstance(formula, str) else [(area.rows(i), f) for i, f in enumerate(formula)]
        for cells, text in parts:
            self.fill(cells, text, style)
        return area

    def fill(self, area: Area, formula: str, style: Style) -> Area:
        """Fill columns that were reserved."""
        return self.sheet.fill(area, _guarded(formula, self.only_if), style)

    def group(self, heading: str, first: Area) -> None:
        """Put `heading` over the columns from `first` to the latest."""
        span = first.through(self._next.columns(-1)).rows(-2)
        self.sheet.put(self.sheet.merge(span, styles.GROUP), [heading])


class Ledger:
    """Labelled rows, added from the top down, with a column for each case and an explanation at the right.

    Formulas show nothing in columns where `only_if` fails.
    """

    def __init__(self, sheet: Sheet, width: int, *, left: int = 1, only_if: str = "", labels_at: int = 0) -> None:
        self.sheet, self.width, self.left, self.only_if = sheet, width, left, only_if
        self._indent = left - labels_at

    def header(self, label: str, headings: str | Sequence[Constant], how: str = "") -> Area:
        """A row of headings: constants, or one formula filled across."""
        area = self.sheet.take(1, self.width, self.left)
        corner = area.columns(-self._indent, self._indent)
        self.sheet.put(corner, [label], styles.HEADER | styles.LEFT | {"text_wrap": False})
        if how:
            rest = area.columns(self.width, self.sheet.text_columns - area.right - 1)
            self.sheet.put(rest, [how], styles.HEADER | styles.INDENTED | {"text_wrap": False})
        if isinstance(headings, str):
            return self.sheet.fill(area, headings, styles.HEADER)
        return self.sheet.put(area, headings, styles.HEADER)

    def reserve(self, labels: Sequence[Constant], how: str = "") -> Area:
        """The next rows, with only their labels written."""
        area = self.sheet.take(len(labels), self.width, self.left)
        self.sheet.paint(area.columns(-self._indent, self._indent + self.width), styles.RULED)
        self.sheet.put(area.columns(-self._indent), labels, styles.LEFT)
        if how:
            rest = area.rows(0).columns(self.width, self.sheet.text_columns - area.right - 1)
            self.sheet.paragraph(how, styles.NOTE | styles.RULED | styles.INDENTED | {"valign": "vcenter"}, rest)
        return area

    def row(self, label: str, formula: str, how: str = "", style: Style = styles.STEP) -> Area:
        """A row of one formula filled across."""
        return self.fill(self.reserve([label], how), formula, style)

    def fill(self, area: Area, formula: str, style: Style = styles.STEP) -> Area:
        """Fill rows that were reserved."""
        return self.sheet.fill(area, _guarded(formula, self.only_if), style)


class Inputs:
    """Marked and named input cells, one to a row, each with its label and a hint."""

    def __init__(self, sheet: Sheet, *, suffix: str = "") -> None:
        self._sheet, self._suffix = sheet, suffix

    def add(
        self,
        label: str,
        name: str,
        value: Constant | tuple[float, ...],
        allowed: Validation | None,
        hint: str = "",
        style: Style = styles.RIGHT,
    ) -> Area:
        """One input. A tuple takes a cell for each of its values."""
        values = value if isinstance(value, tuple) else (value,)
        area = Ledger(self._sheet, len(values)).reserve([label], hint)
        mark_input(self._sheet, self._sheet.put(area, values, style), allowed)
        return self._sheet.book.name(area, name + self._suffix)


def mark_input(sheet: Sheet, area: Area, allowed: Validation | None = None) -> Area:
    """Colour `area` as an input, and refuse what is typed there unless it is `allowed`."""
    sheet.paint(area, styles.INPUT | {"bottom_color": styles.RULE})
    if allowed:
        sheet.validations.append((area, allowed))
    return area


def one_of(*choices: str | float, or_typed: bool = False) -> Validation:
    """A drop-down list."""
    message = "Choose from the list."
    return {"validate": "list", "source": list(choices), "error_message": message, "show_error": not or_typed}


def between(low: float, high: float, *, whole: bool = False) -> Validation:
    """A number from `low` to `high`."""
    message = f"Enter a {'whole ' * whole}number from {low:g} to {high:g}."
    kind = "integer" if whole else "decimal"
    return {"validate": kind, "criteria": "between", "minimum": low, "maximum": high, "error_message": message}


def at_least(low: float, *, whole: bool = False) -> Validation:
    """A number of `low` or more."""
    message = f"Enter a {'whole ' * whole}number of {low:g} or more."
    return {"validate": "integer" if whole else "decimal", "criteria": ">=", "value": low, "error_message": message}


def a_date() -> Validation:
    """Any date of this era."""
    first = datetime.date(1900, 3, 1)
    return {"validate": "date", "criteria": ">=", "value": first, "error_message": "Enter a date."}


def above_zero() -> Validation:
    """A positive number."""
    return {"validate": "decimal", "criteria": ">", "value": 0, "error_message": "Enter a number above 0."}
