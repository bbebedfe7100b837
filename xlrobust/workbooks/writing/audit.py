"""The checks of a workbook, and the About sheet, which says what it shows and whether they all hold."""

from collections.abc import Sequence

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Book, Sheet
from xlrobust.workbooks.writing.layout import Inputs, Ledger, Table, above_zero

NOT_CHECKED = '"n/a"'
FAILING, DOUBTFUL = "Checks that fail", "Doubts to read before signing"
NO_ADD_IN = "The xlrobust add-in is not running here."
_BANNER_STYLES = ((FAILING, styles.BAD), (DOUBTFUL, styles.WARNING), (NO_ADD_IN, styles.CALM), ("All", styles.ALL_GOOD))
_BANNER_POINTS = 28
_TOLERANCE = 1e-6
_MOST_SHEETS_LISTED = 14
_KEY: tuple[tuple[str, styles.Style, str], ...] = (
    ("Input", styles.INPUT, "Yours to change. The Name Box lists the inputs by name."),
    ("Worked", {}, "Calculated step by step in plain formulas, which need no add-in."),
    ("xlrobust", styles.XLROBUST, "The result of one xlrobust formula. Without the add-in it is blank."),
    ("Printed", styles.PRINTED, "The figure in the source. It is shown while the inputs are the published ones."),
    ("Check", styles.GOOD, "TRUE where the figures beside it agree; n/a where there is nothing to compare."),
)


class Audit:
    """Adds the About sheet. Make it first, write checks through it, and `finish` it last.

    A workbook that is `for_signing` opens on its results, and has the About sheet at the back.
    """

    def __init__(self, book: Book, *summary: str, for_signing: bool = False) -> None:
        self._book, self._for_signing = book, for_signing
        self._doubts: list[Area] = []
        self._checks: dict[str, list[Area]] = {}
        self._page = page = book.add_sheet("About", "", [24, 12, 12, 56])
        page.title(book.title)
        for paragraph in summary:
            page.paragraph(paragraph)
        page.section("Checks")
        self._verdict = book.name(page.take(1, 1), "verdict")
        ledger = Ledger(page, 1)
        version = ledger.reserve(["xlrobust version"], "Blank where the add-in is not running.")
        page.spill(version, 'IFERROR(INDEX(XLROBUST_INFO(),1,2),"")', styles.RIGHT | styles.XLROBUST)
        # An array formula, like the xlrobust cells: LibreOffice recalculates those on opening, and no others.
        answers = page.spill(ledger.reserve(["The add-in answers"]), f'IF({version}="","No","Yes")', styles.RIGHT)
        self.has_add_in = f'{book.name(answers, "add_in")}="Yes"'
        hint = "The gap allowed between worked and xlrobust; relative above 1."
        scientific = styles.RIGHT | {"num_format": "0E+00"}
        self.tolerance = Inputs(page).add("Tolerance", "tolerance", _TOLERANCE, above_zero(), hint, scientific)
        self._made = book.name(ledger.reserve(["Checks made"]), "checks_made")
        self._failed = book.name(ledger.reserve(["Checks that fail"]), "checks_failed")
        self._raised = book.name(ledger.reserve(["Doubts raised"]), "doubts_raised") if for_signing else None

    def live(self, call: str) -> str:
        """A formula that gives the result of an xlrobust `call`, or blanks where the add-in is not running."""
        return f'IF({self.has_add_in},{call},"")'

    def count_doubts(self, count: Area) -> None:
        """Let the verdict tell of the doubts that the cell `count` counts."""
        self._doubts.append(count)

    def agree(self, worked: str, ours: str) -> str:
        """A condition: wherever either of two cells or ranges has a number, the other has the same."""
        close = f"ABS({worked}-{ours})<={self.tolerance}*IF(ABS({worked})>1,ABS({worked}),1)"
        return f"AND(IF(ISNUMBER({worked}),IFERROR({close},FALSE),NOT(ISNUMBER({ours}))))"

    def comparison(self, same: str, printed: str = "", as_printed: str = "") -> str:
        """A check: `same` holds if the add-in answers, and `as_printed` holds if the cells `printed` show a figure."""
        if not printed:
            return f"IF({self.has_add_in},{same},{NOT_CHECKED})"
        with_print = f"AND(IFERROR({as_printed},FALSE),IF({self.has_add_in},{same},TRUE))"
        return f"IF(COUNT({printed})>0,{with_print},{self.comparison(same)})"

    def figure_check(self, worked: Area, ours: Area, printed: Area | None = None, within: float = 0) -> str:
        """The check of one figure, to fill beside it. The printed figure may be off by `within`."""
        same = f"AND(ISNUMBER({worked:cell}),{self.agree(f'{worked:cell}', f'{ours:cell}')})"
        if printed is None:
            return self.comparison(same)
        return self.comparison(same, f"{printed:cell}", f"ABS({worked:cell}-{printed:cell})<={within:g}")

    def column(self, table: Table, check: str | Sequence[str]) -> Area:
        """Add a column of checks to `table`."""
        return self.count(table.sheet, table.column("Check", check, styles.RIGHT))

    def row(self, ledger: Ledger, label: str, check: str, how: str = "") -> Area:
        """Add a row of checks to `ledger`."""
        return self.count(ledger.sheet, ledger.row(label, check, how, styles.RIGHT))

    def count(self, sheet: Sheet, checks: Area) -> Area:
        """Colour cells that hold TRUE or FALSE, and count them on the About sheet."""
        show_as_checks(sheet, checks)
        self._checks.setdefault(sheet.name, []).append(checks)
        return checks

    def failures(self, sheets: Sequence[Sheet]) -> str:
        """A formula for the number of checks that fail on `sheets`. A check that shows an error fails."""
        areas = [area for sheet in sheets for area in self._checks.get(sheet.name, ())]
        return "+".join(f"SUM(1-ISTEXT({area}))-COUNTIF({area},TRUE)" for area in areas) or "0"

    def banner(self, sheet: Sheet, doubts: Area | None = None, row: Area | None = None, remark: str = "") -> None:
        """Give the verdict in `row`, by default the next.

        If a cell counts this sheet's `doubts`, it tells of those, and of what the formula `remark` says of them.
        """
        verdict = f"{self._verdict}" if doubts is None else self._verdict_on(doubts, remark)
        self._show_verdict(sheet, row or sheet.take(), verdict)

    def _verdict_on(self, doubts: Area | None, remark: str = "") -> str:
        made, failed = self._made, self._failed
        holding = f'"All "&{made}&" checks hold."'
        absent = f'"{NO_ADD_IN} The figures shown are worked in plain formulas, and their "&{made}&" checks hold."'
        verdict = f"IF({self.has_add_in},{holding},{absent})"
        if doubts is not None:
            also = f'IF({self.has_add_in},"The "&{made}&" checks of the arithmetic hold.","{NO_ADD_IN}")'
            told = f'"{DOUBTFUL}: "&{doubts}&". "&{remark}&{also}' if remark else f'"{DOUBTFUL}: "&{doubts}&". "&{also}'
            verdict = f"IF({doubts}>0,{told},{verdict})"
        where = "The About sheet shows where." if doubts is None else "The doubts and the About sheet say why."
        failing = f'"{FAILING}: "&{failed}&" of "&{made}&". Do not rely on these figures. {where}"'
        return f"IF({failed}>0,{failing},{verdict})"

    def _show_verdict(self, sheet: Sheet, row: Area, formula: str) -> None:
        cell = sheet.fill(sheet.merge(row, styles.BOLD | styles.INDENTED | {"text_wrap": True}), formula, {})
        sheet.heights[row.top] = _BANNER_POINTS
        for opening, style in _BANNER_STYLES:
            sheet.highlight(row, f'LEFT({cell},{len(opening)})="{opening}"', style)

    def finish(self, sources: Sequence[str], notes: Sequence[str] = (), *, printed: bool = True) -> None:
        """Complete the About sheet. `notes` say what was read from a user's file."""
        page, sheets = self._page, self._book.sheets[1:]
        if self._for_signing:
            self._book.sheets[:] = [*sheets, page]
        if len(sheets) > _MOST_SHEETS_LISTED:
            self._describe(sources, notes, printed)
            self._list_sheets(sheets)
        else:
            self._list_sheets(sheets)
            self._describe(sources, notes, printed)
        if self._raised:
            page.fill(self._raised, "+".join(f"{count}" for count in self._doubts) or "0", styles.WHOLE)
        self._show_verdict(page, self._verdict.columns(0, page.text_columns), self._verdict_on(self._raised))

    def _list_sheets(self, sheets: Sequence[Sheet]) -> None:
        page = self._page
        page.section("Sheets")
        table = Table(page, len(sheets))
        names = table.constants("Sheet", [sheet.name for sheet in sheets], styles.LINK | styles.PROSE)
        top = styles.WHOLE | {"valign": "top"}
        holding, failing = table.reserve("Checks hold", style=top), table.reserve("Checks fail", style=top)
        purposes = table.reserve("What it shows", style=styles.INDENTED)
        for index, sheet in enumerate(sheets):
            page.links.append((names.cell(index), sheet))
            page.make_room(names.cell(index), sheet.name)
            page.paragraph(sheet.purpose, styles.INDENTED, purposes.cell(index))
            if areas := self._checks.get(sheet.name):
                counts = (f"COUNTIF({area},TRUE)" for area in areas)
                page.fill(holding.cell(index), "+".join(counts), top)
                page.fill(failing.cell(index), self.failures([sheet]), top)
        page.highlight(failing, f"{failing:cell}>0", styles.BAD)
        page.fill(self._made, f"SUM({holding},{failing})", styles.WHOLE)
        page.fill(self._failed, f"SUM({failing})", styles.WHOLE)

    def _describe(self, sources: Sequence[str], notes: Sequence[str], printed: bool) -> None:
        page = self._page
        page.section("Key")
        for label, style, meaning in _KEY:
            if printed or label != "Printed":
                row = page.take()
                page.put(row.cell(), [label], style)
                page.paragraph(meaning, styles.INDENTED | {"valign": "vcenter"}, row.columns(1, row.width - 1))
        page.section("Sources", *sources)
        if notes:
            page.section("The data as read", *notes)


def show_as_checks(sheet: Sheet, checks: Area) -> None:
    """Show TRUE in green and FALSE in red."""
    sheet.paint(checks, styles.CHECK)
    sheet.highlight(checks, f"{checks:cell}=TRUE", styles.GOOD)
    sheet.highlight(checks, f"{checks:cell}=FALSE", styles.BAD)
