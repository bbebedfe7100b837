"""The two files that go into a LibreOffice profile: the Basic module, and the shim that it calls."""

import sys
from importlib import resources
from xml.sax.saxutils import escape

from xlrobust.hosts.interpreter import ISOLATING_FLAGS
from xlrobust.sheet import catalogue
from xlrobust.sheet.declaration import SheetFunction

MODULE_NAME = "XlRobust"
SHIM_NAME = "xlrobust_shim.py"
# No quotes or brackets: LibreOffice escapes those when it saves the module again.
MARK = "Written by xlrobust install. Changes are lost at the next installation."

_BRIDGE = f"""' {MARK}
Option Explicit

Global XlRobustShim As Object

Function XlRobustCall(functionName As String, arguments)
    Dim result, cells, r As Long, c As Long
    On Error GoTo Failed
    If IsNull(XlRobustShim) Then
        XlRobustShim = CreateUnoService("com.sun.star.script.provider.MasterScriptProviderFactory") _
            .createScriptProvider("") _
            .getScript("vnd.sun.star.script:{SHIM_NAME}$call?language=Python&location=user")
    End If
    result = XlRobustShim.invoke(Array(functionName, arguments), Array(), Array())
    If Not IsArray(result) Then
        XlRobustCall = result
        Exit Function
    End If
    Dim table(UBound(result), UBound(result(0)))
    For r = 0 To UBound(result)
        cells = result(r)
        For c = 0 To UBound(cells)
            table(r, c) = cells(c)
        Next c
    Next r
    XlRobustCall = table
    Exit Function
Failed:
    If functionName = "XLROBUST_ERRORS" Then
        XlRobustCall = "LibreOffice cannot run xlrobust's Python script. Run ""xlrobust doctor"". " & Error$
    Else
        ' Calc would show a Basic failure as 0. An array of three dimensions shows as #VALUE!.
        Dim noValue(0, 0, 0)
        XlRobustCall = noValue
    End If
End Function
"""


def worker_command() -> list[str]:
    """The command that starts a worker in this Python."""
    return [sys.executable, *ISOLATING_FLAGS, "-m", "xlrobust.hosts.libreoffice.worker"]


def shim_script(command: list[str]) -> str:
    """The shim, bound to the worker that `command` starts."""
    source = resources.files(__package__).joinpath("shim.py").read_text(encoding="utf-8")
    return f"# {MARK}\n{source}\n\n_connection = Connection({command!a})\n{_ENTRY_POINT}"


# LibreOffice calls plain functions only.
_ENTRY_POINT = """

def call(name, arguments):
    return _connection.call(name, arguments)
"""


def basic_module() -> str:
    """The Basic module with a wrapper for each worksheet function, as the XML that a profile stores."""
    return module_file(MODULE_NAME, "\n".join([_BRIDGE, *map(_wrapper, catalogue.all_functions())]))


def module_file(name: str, code: str) -> str:
    """Basic `code` as the content of a profile's .xba file."""
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<!DOCTYPE script:module PUBLIC "-//OpenOffice.org//DTD OfficeDocument 1.0//EN" "module.dtd">\n'
        f'<script:module xmlns:script="http://openoffice.org/2000/script" script:name="{name}"'
        f' script:language="StarBasic">{escape(code)}</script:module>\n'
    )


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
