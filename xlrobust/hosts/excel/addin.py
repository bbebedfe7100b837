"""Write xlrobust.xlam, the same bytes each time, and read back what one is bound to."""

import io
import re
import struct
import tempfile
import zipfile
import zlib
from pathlib import Path
from xml.sax.saxutils import escape

from pyopenvba import ExcelFile, PyOpenVBAError
from pyopenvba.cfb import CFB
from pyopenvba.interpreter import Interpreter
from pyopenvba.vba import compress, decompress

from xlrobust.errors import InputError
from xlrobust.hosts.excel import sources
from xlrobust.hosts.excel.backend import Backend
from xlrobust.sheet import catalogue
from xlrobust.sheet.declaration import SheetFunction

FILE_NAME = "xlrobust.xlam"
_PROJECT_NAME = b"xlrobust"
_PROJECT_NAME_RECORD = 4
# MS-OVBA 2.3.4.1: a writer gives the version 0xFFFF and no performance cache, so that Excel compiles the source.
_NO_COMPILED_CODE = struct.pack("<HHBH", 0x61CC, 0xFFFF, 0, 0)
_RIBBON_PART = "customUI/customUI14.xml"
_RIBBON_RELATIONSHIP = (
    '<Relationship Id="ribbon" Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"'
    f' Target="{_RIBBON_PART}"/>'
)
_PROPERTIES = "<dc:title>xlrobust</dc:title><dc:description>Robust statistics for actuaries</dc:description>"


def build(backend: Backend, template_folder: Path) -> bytes:
    """The add-in that calls `backend`, and whose ribbon opens the workbooks in `template_folder`."""
    parts = _parts_with(sources.standard_modules(backend, template_folder))
    parts["xl/vbaProject.bin"] = _finished(parts["xl/vbaProject.bin"])
    parts[_RIBBON_PART] = sources.written("customUI.xml").encode()
    parts["_rels/.rels"] = _inserted(parts["_rels/.rels"], _RIBBON_RELATIONSHIP, before="</Relationships>")
    parts["xl/workbook.xml"] = _inserted(parts["xl/workbook.xml"], _argument_help(), before="</extLst>")
    # These are the author and the dates of pyOpenVBA's blank add-in.
    anonymous = re.sub(rb"<(dc:\w+|dcterms:\w+|cp:lastModifiedBy)\b[^<]*</\1>", b"", parts["docProps/core.xml"])
    parts["docProps/core.xml"] = _inserted(anonymous, _PROPERTIES, before="</cp:coreProperties>")

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as package:
        for name, part in parts.items():
            package.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)  # a ZipInfo has a fixed date
    return content.getvalue()


def backend_of(path: Path) -> Backend:
    """The backend that the add-in at `path` calls, as its own VBA spells it."""
    try:
        with ExcelFile(path) as addin:
            settings = Interpreter()
            settings.add_module(addin.get_module(sources.SETTINGS_MODULE))
        texts = [str(settings.run(name, [])) for name in ("ServerCommand", "DllFolder", "XlwingsVersion")]
    except (PyOpenVBAError, zipfile.BadZipFile, zlib.error, KeyError):
        raise InputError(f"{path} is damaged, or has lost its macros.") from None
    # VBA spells a rare letter as two halves.
    return Backend(*(text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass") for text in texts))


def _parts_with(modules: dict[str, str]) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, FILE_NAME)
        with ExcelFile.create_new(path) as addin:
            addin.set_module("ThisWorkbook", sources.for_editor(sources.written("ThisWorkbook.cls")))
            addin.set_module("Sheet1", sources.for_editor("Option Explicit\n"))  # which drops its compiled code
            project = addin.vba_project()
            project.delete_module("Module1")
            for name, code in modules.items():
                project.add_module(name, sources.for_editor(code))
            addin.save()
        with zipfile.ZipFile(path) as package:
            return {name: package.read(name) for name in package.namelist()}


def _finished(project: bytes) -> bytes:
    """`project` with no compiled code, and under our name, which two streams hold (MS-OVBA 2.3.1.11, 2.3.4.2.1.6)."""

    def record(name: bytes) -> bytes:
        return struct.pack("<HI", _PROJECT_NAME_RECORD, len(name)) + name

    storage = CFB.from_bytes(project)
    directory = decompress(storage.get_stream_in_storage("VBA", "dir"))
    storage.write_stream_in_storage(
        "VBA", "dir", compress(directory.replace(record(b"VBAProject"), record(_PROJECT_NAME), 1))
    )
    storage.write_stream("PROJECT", storage.get_stream("PROJECT").replace(b'"VBAProject"', b'"%s"' % _PROJECT_NAME))
    storage.write_stream_in_storage("VBA", "_VBA_PROJECT", _NO_COMPILED_CODE)
    return bytes(storage.to_bytes())


def _argument_help() -> str:
    """The function wizard's help, where Excel stores it. MacroOptions, which also sets it, can fail at start-up."""
    entries = "".join(_described(function) for function in catalogue.all_functions() if function.arguments)
    return (
        '<ext uri="{8193D73E-4604-4355-AFF4-8A2333D13BE4}"'
        ' xmlns:x14="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main">'
        f"<x14:definedNames>{entries}</x14:definedNames></ext>"
    )


def _described(function: SheetFunction) -> str:
    descriptions = "".join(
        f'<x14:argumentDescription index="{index}">{escape(argument.help)}</x14:argumentDescription>'
        for index, argument in enumerate(function.arguments)
    )
    return (
        f'<x14:definedName name="{function.name}"><x14:argumentDescriptions count="{len(function.arguments)}">'
        f"{descriptions}</x14:argumentDescriptions></x14:definedName>"
    )


def _inserted(part: bytes, addition: str, *, before: str) -> bytes:
    position = part.rindex(before.encode())
    return part[:position] + addition.encode() + part[position:]
