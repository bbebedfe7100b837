"""A table by origin whose total stands on top, where the spare rows cannot push it out of sight."""

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Table
from xlrobust.workbooks.writing.styles import Style


def total_of(column: Area) -> Area:
    """The cell with the total of a column of a `Totalled` table."""
    return column.cell(-1)


class Totalled:
    """Columns of amounts beside `origins`. Each is returned without its total. `size` decides their decimals."""

    def __init__(self, sheet: Sheet, origins: Area, size: Area, left: int = 0) -> None:
        self._size = size
        self.table = Table(sheet, origins.height + 1, grouped=True, beside=sheet.take(origins.height + 3, 1, left))
        self.origins = self.reserve("Origin", styles.LEFT)
        sheet.put(total_of(self.origins), ["Total"])
        sheet.fill(self.origins, f"{origins:cell}", {})

    def reserve(self, heading: str, style: Style = styles.AMOUNT) -> Area:
        """The next column, with only its heading written."""
        area = self.table.reserve(heading, style=style)
        self.table.sheet.paint(area.cell(), styles.TOTAL)
        return area.rows(1, area.height - 1)

    def fill(self, column: Area, formula: str, only_if: str, *, of_all: bool = False) -> Area:
        """Fill a column where `only_if` holds. A total `of_all` is shown only if no origin is missing from it."""
        sheet = self.table.sheet
        sheet.fill(column, f'IF({only_if},{formula},"")', {})
        needed = f'MAX(1,SUM(1*({self.origins}<>"")))' if of_all else "1"
        sheet.fill(total_of(column), f'IF(COUNT({column})<{needed},"",SUM({column}))', {})
        sheet.amounts(total_of(column).through(column), self._size)
        return column

    def column(self, heading: str, formula: str, only_if: str, *, of_all: bool = False) -> Area:
        """Add a column and fill it."""
        return self.fill(self.reserve(heading), formula, only_if, of_all=of_all)

    def copy(self, heading: str, source: Area) -> Area:
        """Add a column that repeats the numbers of `source`."""
        return self.column(heading, f"{source:cell}", f"ISNUMBER({source:cell})")

    def group(self, heading: str, first: Area) -> None:
        """Put `heading` over the columns from `first` to the latest."""
        self.table.group(heading, total_of(first))
