"""The two files that go into a LibreOffice profile: the Basic module, and the shim that it calls."""

import sys
from importlib import resources
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from xlrobust.hosts.interpreter import ISOLATING_FLAGS
from xlrobust.sheet import catalogue
from xlrobust.sheet.declaration import SheetFunction

MODULE_NAME = "XlRobust"
SHIM_NAME = "xlrobust_shim.py"
OPENING_MACRO = f"vnd.sun.star.script:Standard.{MODULE_NAME}.XlRobustOnOpening?language=Basic&location=application"
# No quotes or brackets: LibreOffice escapes those when it saves the module again.
MARK = "Written by xlrobust install. Changes are lost at the next installation."

# LibreOffice calls plain functions only.
_ENTRY_POINT = """

def call(name, arguments):
    return _connection.call(name, arguments)


if __name__ == "__main__":
    import sys

    relay(call, sys.argv[1])
"""


def worker_command() -> list[str]:
    """The command that starts a worker in this Python."""
    return [sys.executable, *ISOLATING_FLAGS, "-m", "xlrobust.hosts.libreoffice.worker"]


def shim_script(command: list[str]) -> str:
    """The shim, bound to the worker that `command` starts."""
    code = "\n\n".join(map(_source, ("shim.py", "relay.py")))
    return f"# {MARK}\n{code}\n\n_connection = Connection({command!a})\n{_ENTRY_POINT}"


def basic_module() -> str:
    """The Basic module with a wrapper for each worksheet function, as the XML that a profile stores."""
    functions = list(catalogue.all_functions())
    names = " ".join(function.name for function in functions)
    listing = f'Private Function XlRobustNames() As String\n    XlRobustNames = "{names}"\nEnd Function\n'
    parts = [f"' {MARK}", _source("bridge.bas"), _source("opening.bas"), listing, *map(_wrapper, functions)]
    return module_file(MODULE_NAME, "\n".join(parts))


def module_file(name: str, code: str) -> str:
    """Basic `code` as the content of a profile's .xba file."""
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<!DOCTYPE script:module PUBLIC "-//OpenOffice.org//DTD OfficeDocument 1.0//EN" "module.dtd">\n'
        f'<script:module xmlns:script="http://openoffice.org/2000/script" script:name="{name}"'
        f' script:language="StarBasic">{escape(code)}</script:module>\n'
    )


def module_code(content: str) -> str:
    """The Basic code in the content of an .xba file; empty if that is damaged."""
    try:
        return ElementTree.fromstring(content).text or ""
    except ElementTree.ParseError:
        return ""


def _source(file_name: str) -> str:
    return resources.files(__package__).joinpath(file_name).read_text(encoding="utf-8")


def _wrapper(function: SheetFunction) -> str:
    # Calc never shows these names, so a prefix keeps them all clear of Basic's keywords. Basic would drop a surplus
    # argument in silence; passing it on has it refused.
    names = [f"arg_{argument.name}" for argument in function.arguments]
    parameters = ", ".join(f"Optional {name}" for name in [*names, "surplus"])
    lines = [
        f"Dim arguments({len(names) - 1})" if names else "Dim arguments()",
        *(f"If Not IsMissing({name}) Then arguments({index}) = {name}" for index, name in enumerate(names)),
        "If Not IsMissing(surplus) Then",
        f"    ReDim Preserve arguments({len(names)})",
        "End If",
        f'{function.name} = XlRobustCall("{function.name}", arguments)',
    ]
    body = "".join(f"    {line}\n" for line in lines)
    return f"Function {function.name}({parameters})\n{body}End Function\n"
