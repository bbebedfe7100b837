"""Lists of the user's judgments. Each entry names its origin or age, so it stays with them when the data move."""

from collections.abc import Sequence
from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle.labels import TYPED_LABEL, as_key, first_where
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Table, Validation, mark_input
from xlrobust.workbooks.writing.styles import Style

# Two keys or values, the reason, the figure that is replaced, the status, and a gap before what stands beside the list.
WIDTHS = (9, 9, 32, 9, 14, 2)
FROM_THE_COMMAND = "Given to the command."
_APPLIED, _NO_REASON = "Applied", "Give a reason"


class Judged(NamedTuple):
    """Formulas for a list: a line of text for each entry, the number of entries, and a doubt about them or ""."""

    lines: str
    entries: str
    doubt: str


class Field(NamedTuple):
    """One of the two columns in which an entry is made."""

    heading: str
    style: Style = TYPED_LABEL
    allowed: Validation | None = None


class JudgmentList:
    """The cells that the user fills on `sheet`, and a table on `working` in which they are matched to the data."""

    def __init__(self, sheet: Sheet, working: Sheet, height: int, fields: tuple[Field, Field], replaced: str) -> None:
        self._sheet = sheet
        shown = Table(sheet, height)
        self.first, self.second = (
            mark_input(sheet, shown.reserve(field.heading, style=field.style), field.allowed) for field in fields
        )
        self._reasons = mark_input(sheet, shown.reserve("Reason", style=styles.INDENTED | {"shrink": True}))
        self._replaced = shown.reserve(replaced)
        self._status = shown.reserve("Status", style=styles.INDENTED)
        self.entries = self.first.through(self._reasons)
        self.matching = Table(working, height)
        self.matching.only_if = f'IFERROR({self.first:cell}&{self.second:cell}&{self._reasons:cell}<>"",TRUE)'
        self.key = self.matching.column(fields[0].heading, as_key(f"{self.first:cell}"), styles.LEFT)
        self._fault: Area | None = None

    def refuse(self, faults: Sequence[tuple[str, str]]) -> str:
        """Give each entry the status of the first condition that holds. Returns the condition that none does."""
        formula = '"none"'
        for condition, status in reversed(faults):
            formula = f'IF({condition},"{status}",{formula})'
        self._fault = self.matching.column("Fault", formula, styles.RIGHT | {"shrink": True})
        return f'{self._fault:cell}="none"'

    def finish(self, subject: str, outcome: str, replaced: str, style: Style) -> Judged:
        """Show each entry's status. Its line reads `subject`, then `outcome` or why it has none, then its reason."""
        sheet, status, fault = self._sheet, self._status, f"{self._fault:cell}"
        reason, sound = f'IFERROR(TRIM({self._reasons:cell}),"")', f'{fault}="none"'
        sheet.fill(self._replaced, f'IF({sound},{replaced},"")', style)
        sheet.fill(status, f'IF({sound},IF({reason}="","{_NO_REASON}","{_APPLIED}"),{fault})', {})
        sheet.highlight(status, f'{status:cell}="{_APPLIED}"', styles.GOOD)
        sheet.highlight(status, f'{status:cell}<>""', styles.BAD)
        unseen = {"align": "fill"}
        said = f'IF({sound},{outcome},"NOT APPLIED, "&LOWER({fault}))'
        sentences = self.matching.column("Sentence", f'{subject}&": "&{said}&". "', unseen)
        lines = self.matching.reserve("Lines so far", style=unseen)
        line = f'IF({fault}="","",{sentences:cell}&IF({reason}="","NO REASON GIVEN.",{reason})&CHAR(10))'
        above = f'IF(ROW()=ROW({lines.cell()}),"",{lines.cell(-1):cell})'
        self.matching.sheet.fill(lines, f"{above}&{line}", {})

        flagged = f'({status}<>"")*({status}<>"{_APPLIED}")'
        advice = f'IF({first_where(flagged, status)}="{_NO_REASON}","Give a reason","Mend or clear it")'
        others = f'IF(SUM({flagged})>1," Entries flagged there: "&SUM({flagged})&".","")'
        doubt = f'{first_where(flagged, sentences)}&{advice}&" on the sheet {sheet.name}."&{others}'
        return Judged(f"{lines.cell(lines.height - 1)}", f'SUM(1*({status}<>""))', f'IF(SUM({flagged})=0,"",{doubt})')
