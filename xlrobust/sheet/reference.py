"""The manual's function reference, from the declarations.

Run: python -m xlrobust.sheet.reference docs/functions.md
"""

import sys
from itertools import groupby
from pathlib import Path

from xlrobust.sheet import catalogue
from xlrobust.sheet.declaration import SheetFunction

_INTRODUCTION = """\
<!-- Written by: python -m xlrobust.sheet.reference docs/functions.md -->
# Function reference

An argument in brackets is optional. [Cells and errors](cells.md) says how ranges are read. The examples use these
named ranges:

| Name | Holds |
|---|---|
| `claims` | The 30 hurricane losses of `hurricane.xlsx`, in billions |
| `fit` | The fit block `=MTM_FIT(claims)` |
| `triangle` | The cumulative losses of `blumsohn_laufer.xlsx` |
| `factors` | Its age-to-age factors from the first age to the second |
| `selected` | The row `=LDF_SELECT(triangle)` |
"""


def reference_page() -> str:
    """The page, in Markdown."""
    groups = [(name, list(members)) for name, members in groupby(catalogue.all_functions(), lambda f: f.category)]
    contents = ["| Group | Functions |", "|---|---|"]
    sections = []
    for category, functions in groups:
        contents.append(f"| {category} | {', '.join(f'[{f.name}](#{f.name.lower()})' for f in functions)} |")
        sections += [f"## {category}\n", *map(_entry, functions)]
    return "\n".join([_INTRODUCTION, *contents, "", *sections])


def _entry(function: SheetFunction) -> str:
    lines = [f"### {function.name}\n", f"`{function.usage}`\n", f"{function.summary}\n"]
    if function.arguments:
        rows = (f"| `{argument.name}` | {argument.help} |" for argument in function.arguments)
        lines += ["| Argument | Meaning |", "|---|---|", *rows, ""]
    return "\n".join([*lines, "```excel", function.example, "```\n"])


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(reference_page(), encoding="utf-8", newline="\n")
