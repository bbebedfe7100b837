"""Judge a template that a host has opened and calculated, by the counts on its About sheet."""

import zipfile
from pathlib import Path
from typing import NamedTuple, Self
from xml.etree import ElementTree

from xlrobust.hosts.checkup import Diagnosis


class CheckCount(NamedTuple):
    """What the cells of these names show. They hold an error's code or text if they fail."""

    add_in: object
    checks_made: object
    checks_failed: object

    @classmethod
    def stored_in(cls, workbook: Path) -> Self:
        """The values in an .xlsx file."""
        with zipfile.ZipFile(workbook) as package:
            contents = ElementTree.fromstring(package.read("xl/workbook.xml"))
            sheets = [sheet.get("name") for sheet in contents.iterfind(".//{*}sheet")]

            def value(name: str) -> object:
                place = contents.findtext(f".//{{*}}definedName[@name='{name}']", "")
                sheet, _, address = place.replace("$", "").replace("'", "").rpartition("!")
                cells = ElementTree.fromstring(package.read(f"xl/worksheets/sheet{sheets.index(sheet) + 1}.xml"))
                text = cells.findtext(f".//{{*}}c[@r='{address}']/{{*}}v", "")
                return float(text) if text[:1].isdigit() else text

            return cls(*map(value, cls._fields))


def judge(template: Path, found: CheckCount, host: str, remedy: str) -> Diagnosis:
    """Whether `host` found the add-in, and made and passed every check that the template was shipped with."""
    expected = CheckCount.stored_in(template)
    if found == expected:
        return Diagnosis("ok", f"{template.name} calculates in {host}, and all {expected.checks_made:g} checks hold.")
    if found.add_in != expected.add_in:
        problem = "its formulas do not reach the add-in"
    else:
        made, failed = (f"{count:g}" if isinstance(count, float) else "an error" for count in found[1:])
        problem = f"checks made: {made} of {expected.checks_made:g}; checks that fail: {failed}"
    return Diagnosis("FAILED", f"{template.name} opens in {host}, but {problem}.", remedy)
