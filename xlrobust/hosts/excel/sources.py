"""The add-in's VBA: the modules written in vba/, and those generated from the function declarations."""

import struct
from itertools import groupby
from pathlib import Path

import xlrobust
from xlrobust.hosts.excel.backend import Backend
from xlrobust.sheet import catalogue
from xlrobust.sheet.declaration import SheetFunction
from xlrobust.sheet.signatures import parameter_names

STANDALONE_FILE = "XlRobustStandalone.bas"
SETTINGS_MODULE = "XlRobustSettings"
_WRITTEN_MODULES = ("Bridge", "Cells", "Dll", "Formulas", "Links", "Opening", "Repair", "Ribbon")
# A line of VBA holds 1,023 characters, and one character can take 28 to spell.
_CHARACTERS_A_LINE = 32


def written(file_name: str) -> str:
    """A file of vba/, which is inside the package in a wheel and beside it in a checkout."""
    package = Path(xlrobust.__file__).resolve().parent
    folder = package / "vba" if (package / "vba").is_dir() else package.parent / "vba"
    return (folder / file_name).read_text(encoding="ascii")


def for_editor(code: str) -> str:
    """`code` with the line ends that the VBA editor needs."""
    return code.replace("\n", "\r\n")


def standard_modules(backend: Backend, template_folder: Path) -> dict[str, str]:
    """The code of each standard module, by name."""
    functions = list(catalogue.all_functions())
    modules = {f"XlRobust{name}": written(f"XlRobust{name}.bas") for name in _WRITTEN_MODULES}
    modules["XlRobustDll"] = modules["XlRobustDll"].replace("{xlwings_version}", backend.xlwings_version)
    settings = {
        "ServerCommand": backend.command,
        "DllFolder": backend.dll_folder,
        "XlwingsVersion": backend.xlwings_version,
        "TemplateFolder": str(template_folder),
    }
    names = [function.name for function in functions]
    generated = {
        "XlRobustFunctions": [_wrapper(function) for function in functions],
        SETTINGS_MODULE: ["Option Private Module\n", *(_constant(name, text) for name, text in settings.items())],
        "XlRobustCatalogue": [
            "Option Private Module\n",
            _constant("FunctionNames", " ".join(names)),
            _help_table(functions),
        ],
    }
    for name, parts in generated.items():
        head = f'Attribute VB_Name = "{name}"\n\' Written by xlrobust {xlrobust.__version__}.\nOption Explicit\n'
        modules[name] = "\n".join([head, *parts])
    return modules


def _wrapper(function: SheetFunction) -> str:
    names = parameter_names(function)
    parameters = [
        f"{'Optional ' if argument.optional else ''}ByVal {name} As Variant"
        for name, argument in zip(names, function.arguments, strict=True)
    ]
    lines = [
        f"Public Function {function.name}({', '.join(parameters)}) As Variant",
        f"Attribute {function.name}.VB_Description = {_quoted(function.summary)}",
        *(["    Application.Volatile"] if function.volatile else []),
        f'    {function.name} = CallPython("{function.name}", Array({", ".join(names)}))',
        "End Function\n",
    ]
    return "\n".join(lines)


def _constant(name: str, text: str) -> str:
    """A function that returns `text`. A Const could not hold a letter from outside the project's code page."""
    pieces = [text[start : start + _CHARACTERS_A_LINE] for start in range(0, len(text), _CHARACTERS_A_LINE)]
    body = "".join(f"    joined = joined & {_expression(piece)}\n" for piece in pieces)
    return f"Public Function {name}() As String\n    Dim joined As String\n{body}    {name} = joined\nEnd Function\n"


def _help_table(functions: list[SheetFunction]) -> str:
    rows = (", ".join(map(_expression, (each.usage, each.summary, each.example))) for each in functions)
    body = "".join(f"    entries.Add Array({row})\n" for row in rows)
    return (
        "Public Function FunctionHelp() As Collection\n    Dim entries As Collection\n"
        f"    Set entries = New Collection\n{body}    Set FunctionHelp = entries\nEnd Function\n"
    )


def _expression(text: str) -> str:
    """VBA for `text`, in printable ASCII."""
    terms = []
    for plain, characters in groupby(text, lambda character: " " <= character <= "~"):
        run = "".join(characters)
        if plain:
            terms.append(_quoted(run))
        else:
            units = struct.iter_unpack("<H", run.encode("utf-16-le", "surrogatepass"))
            terms.extend(f"ChrW({unit})" for (unit,) in units)
    return " & ".join(terms)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
