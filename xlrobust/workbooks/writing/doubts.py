"""The sheet that lists what was read, skipped and doubted."""

from collections.abc import Sequence
from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area, Corner
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import LINE_POINTS, Sheet
from xlrobust.workbooks.writing.layout import Ledger, Table

PURPOSE = "What was read, skipped and doubted."
WIDTHS = (11, 100, 6)
DOUBT, REFUSED = "doubt", "refused"
_UNREADABLE = "The data cannot be checked. Look for a cell that shows an error among them or the inputs."


class Doubts(NamedTuple):
    """How many doubts there are; and columns of sentences, in which `numbers` marks the doubts from 1 up."""

    count: Area
    numbers: Area
    sentences: Area


def write_doubts(
    sheet: Sheet, audit: Audit, calls: Sequence[tuple[str, int]], own: Sequence[str] = (), failures: Sequence[str] = ()
) -> Doubts:
    """Fill `sheet`, which has its title, and count its doubts in the verdict.

    Each of `calls` is a formula that gives rows of a kind and a sentence, with the number of those rows. Each of `own`
    and `failures` is a plain formula that gives a sentence or "". A failure, like a refusal, also fails a check.
    """
    table = Table(sheet, len(failures) + sum(rows for _, rows in calls) + len(own))
    kinds = table.reserve("Kind", style=styles.LEFT | {"valign": "top"})
    sentences = table.reserve("Finding", style=styles.PROSE)
    numbers = table.reserve("No.", style=styles.RIGHT | {"valign": "top"})

    def plain(row: int, kind: str, formula: str) -> None:
        sentence = sheet.fill(sentences.cell(row), f'IFERROR({formula},"{_UNREADABLE}")', {})
        sheet.fill(kinds.cell(row), f'IF({sentence}="","","{kind}")', {})

    row = 0
    for formula in failures:
        plain(row, REFUSED, formula)
        row += 1
    for call, rows in calls:
        sheet.spill(kinds.through(sentences).rows(row, rows), audit.live(call), styles.XLROBUST)
        row += rows
    for formula in own:
        plain(row, DOUBT, formula)
        row += 1
    for down in range(row):
        sheet.heights[kinds.top + down] = 2 * LINE_POINTS

    so_far = f"COUNT({numbers.cell(-1)}:{Corner(numbers.top - 1, numbers.left, row_fixed=False)})"
    table.fill(numbers, f'IF(IFERROR(OR({kinds:cell}="{DOUBT}",{kinds:cell}="{REFUSED}"),FALSE),{so_far}+1,"")', {})
    sheet.highlight(kinds.through(sentences), f'{kinds:row}="{REFUSED}"', styles.BAD)
    sheet.highlight(kinds.through(sentences), f'{kinds:row}="{DOUBT}"', styles.WARNING)

    sheet.gap()
    ledger = Ledger(sheet, 1, left=2)
    count = ledger.row("Doubts and refusals", f"COUNT({numbers})", style=styles.WHOLE)
    accepted = f'AND(IFERROR({kinds}<>"{REFUSED}",FALSE))'
    audit.row(ledger, "Nothing is refused", accepted)
    audit.count_doubts(count)
    return Doubts(count, numbers, sentences)
