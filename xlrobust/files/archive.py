"""Stream the XML inside an .xlsx or .ods file, within the limit on its unpacked size.

calamine reads an error cell or an uncalculated formula as a blank, which would drop a claim in silence, and openpyxl
cannot give a formula's stored result and tell that it has none in one pass. So the two formats are read from their XML.
"""

import io
import zipfile
from collections.abc import Callable
from functools import lru_cache
from xml.parsers import expat

from xlrobust.limits import MAX_UNPACKED_BYTES, check_limit

Attributes = dict[str, str]

_CHUNK_BYTES = 2**20
_MOST_ELEMENTS = 2_000_000
_REMEDY = "Save the one sheet that you need as a new workbook, or as CSV."


class Archive:
    """The parts of a zipped workbook."""

    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._zip.infolist()}
        self._unpacked = 0
        _check_unpacked(sum(part.file_size for part in self._zip.infolist()))

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def parse(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Call the handlers for each tag and text of the part `name`."""
        part = self._parts[name.lower()]
        # Only these two can be unpacked a piece at a time, and no spreadsheet program writes another.
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile(name)
        self._unpacked += part.file_size
        _check_unpacked(self._unpacked)
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = text
        with self._zip.open(part) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                parser.Parse(chunk)
        parser.Parse(b"", True)

    def elements(self, name: str) -> list[tuple[str, Attributes]]:
        """The tags of a small part in order, with their attributes, all without namespace prefixes."""
        found: list[tuple[str, Attributes]] = []

        choices = Alternatives()

        def add(tag: str, given: Attributes) -> None:
            if not choices.opens(local(tag)):
                found.append((local(tag), {local(key): given[key] for key in given}))
                check_limit(len(found), _MOST_ELEMENTS, "styles or names in the workbook", _REMEDY)

        self.parse(name, add, lambda tag: choices.closes(local(tag)))
        return found


class Alternatives:
    """A part may hold the same thing in several forms, under AlternateContent. Only the first form is read."""

    def __init__(self) -> None:
        self.ignored_depth = 0
        self._has_form = False

    def opens(self, tag: str) -> bool:
        """Follow an opening tag, and tell whether to ignore it."""
        if self.ignored_depth or (self._has_form and tag in ("Choice", "Fallback")):
            self.ignored_depth += 1
        elif tag == "AlternateContent":
            self._has_form = False
        return self.ignored_depth > 0

    def closes(self, tag: str) -> None:
        """Follow a closing tag."""
        if self.ignored_depth:
            self.ignored_depth -= 1
        elif tag == "Choice":
            self._has_form = True


@lru_cache(maxsize=512)
def local(tag: str) -> str:
    """`tag` without its namespace prefix."""
    return tag.rpartition(":")[2]


def _check_unpacked(size: int) -> None:
    check_limit(size, MAX_UNPACKED_BYTES, "bytes in the workbook once unpacked", _REMEDY)


def _refuse_doctype(*_: object) -> None:
    # Its entities could blow a small part up to any size.
    raise expat.ExpatError("a workbook has no document type")
