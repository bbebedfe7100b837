"""Print tables and notes. Text is never taken for markup, and a table keeps its width however narrow the terminal."""

import sys
import unicodedata
from collections.abc import Iterable, Sequence

_NO_WRAPPING = 1_000_000
_HIDDEN_CATEGORIES = ("Cc", "Cs", "Zl", "Zp")
_DIRECTION_CONTROLS = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


def printable(text: str) -> str:
    r"""`text` on one line, with anything that could steer a terminal spelled out.

    >>> print(printable("North\n\x1b[2J"))
    North \x1b[2J
    """
    return text if text.isprintable() else "".join(map(_printable_character, text))


def _printable_character(character: str) -> str:
    if character.isspace():
        return " "
    if unicodedata.category(character) in _HIDDEN_CATEGORIES or character in _DIRECTION_CONTROLS:
        return character.encode("unicode_escape").decode()
    return character


def figure(value: float | None, digits: int = 5) -> str:
    """`value` to at least `digits` significant digits, with every digit of its whole part. Empty for None and NaN.

    >>> [figure(value) for value in (0.123456, 2.0, 1234567.8, 1e-9, None)]
    ['0.12346', '2.0000', '1,234,568', '1.0000e-09', '']
    """
    if value is None or value != value:
        return ""
    if value == 0:
        return "0"
    scientific = f"{value:.{digits - 1}e}"
    if not 1e-5 <= abs(value) < 1e15:
        return scientific
    exponent = int(scientific.partition("e")[2])
    return f"{value:,.{max(digits - 1 - exponent, 0)}f}"


def print_table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[str]], *, labels: int = 1, remark: bool = False
) -> None:
    """Print `rows` under `title` and `header`, then an empty line.

    The first `labels` columns are set to the left, and so is the last if it is a `remark`.
    """
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for position, heading in enumerate(header):
        is_text = position < labels or (remark and position == len(header) - 1)
        table.add_column(Text(printable(heading)), justify="left" if is_text else "right", no_wrap=True)
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))

    console = Console(file=sys.stdout, width=_NO_WRAPPING, height=_NO_WRAPPING)
    with console.capture() as captured:
        if title:
            console.print(Text(printable(title), style="bold"))
        console.print(table)
    print(*map(str.rstrip, captured.get().splitlines()), "", sep="\n")


def print_notes(notes: Iterable[str]) -> None:
    """Print each note on a line of its own, then an empty line if there were any."""
    lines = [printable(note) for note in notes if note]
    if lines:
        print(*lines, "", sep="\n")
