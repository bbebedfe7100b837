"""A copy of the results as plain values, which stays as it was written whatever happens to the formulas."""

import datetime
from collections.abc import Sequence

import xlrobust
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.calc.values import ErrorValue
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Book, Sheet
from xlrobust.workbooks.writing.styles import Style

_PURPOSE = "The results as plain values, as of the time of writing. They follow no change."


class AsWritten:
    """Adds a sheet for copies of `pages`. Make it before the audit is finished, and `fill` it afterwards.

    Pages with different columns, such as a summary and its segments, get a sheet each.
    """

    def __init__(self, book: Book, pages: Sequence[Sheet]) -> None:
        alike: dict[tuple[float, ...], list[Sheet]] = {}
        for page in pages:
            alike.setdefault(tuple(page.widths), []).append(page)
        names = ["As written"] if len(alike) == 1 else [f"{pages[0].name} as written", *["As written"] * len(alike)]
        self._copies = [
            (book.add_sheet(name, _PURPOSE, widths, landscape=group[0].landscape), group)
            for name, (widths, group) in zip(names, alike.items(), strict=False)
        ]
        self._book = book

    def fill(self) -> None:
        """Calculate the workbook, and copy what the pages show."""
        self._book.cells.calculate()
        now = datetime.datetime.now().astimezone()
        stamp = (
            f"Plain values, as xlrobust {xlrobust.__version__} wrote them on {now:%Y-%m-%d at %H:%M %Z}. They need no "
            "add-in, and follow no later change to the data or the inputs."
        )
        for sheet, pages in self._copies:
            for page in pages:
                if sheet.next_row:
                    sheet.page_breaks.append(sheet.next_row)
                sheet.paragraph(stamp, styles.CALM | styles.BOLD)
                _copy(page, sheet)


def _copy(page: Sheet, sheet: Sheet) -> None:
    """Add the rows of `page` to `sheet`, but for those that its charts cover."""
    charted = {row for area, _ in page.charts for row in range(area.top, area.bottom + 1)}
    cells, looks = page.book.cells, _highlighted(page)
    filled = {row for row, column in looks if cells.value(page.name, (row, column)) not in (None, "")}
    last = page.printed_to.bottom if page.printed_to else page.next_row - 1
    moved = {row: sheet.take().top for row in range(last + 1) if row in filled or row not in charted}
    for (row, column), style in looks.items():
        if row in moved:
            value = cells.value(page.name, (row, column))
            cell = Area(sheet.name, moved[row], column)
            sheet.put(cell, ["no result" if isinstance(value, ErrorValue) else value], _not_an_input(style))
    sheet.heights.update({moved[row]: height for row, height in page.heights.items() if row in moved})
    sheet.merged += [area._replace(sheet=sheet.name, top=moved[area.top]) for area in page.merged if area.top in moved]


def _highlighted(page: Sheet) -> dict[tuple[int, int], Style]:
    """Each cell's style, with that of the first rule that holds for it."""
    added: dict[tuple[int, int], Style] = {}
    for area, condition, style in page.rules:
        for position, holds in page.book.cells.evaluate(condition, area).items():
            if holds is True:
                added.setdefault(position, style)
    return {position: style | added.get(position, {}) for position, style in page.styles.items()}


def _not_an_input(style: Style) -> Style:
    return {key: value for key, value in style.items() if styles.INPUT_COLOURS.get(key) != value}
