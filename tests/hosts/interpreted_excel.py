"""The built add-in in pyOpenVBA's VBA interpreter. Only its two calls out of VBA, to Windows and the DLL, are replaced.

The interpreter is not Excel: a formula in one of its cells never calls VBA, so the tests call the wrappers as VBA does.
"""

import re

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter import EMPTY, VBAArray, VBAErrorValue, VBAObject, member, method
from pyopenvba.interpreter._objects import MemberSpec
from pyopenvba.interpreter._values import error

from tests.support.cells import com_error

NUM, VALUE, NA, NAME = (VBAErrorValue(code) for code in (2036, 2015, 2042, 2029))

_IN_PLACE_OF_DECLARES = """
Private Function XLPyDLLActivateAuto(ByRef Result As Variant, ByVal Config As String, ByVal mode As Long) As Long
    If Outside.Activates(Config, mode) Then
        Set Result = Outside.Server
    Else
        Result = "Python process exited before it was possible to create the interface object." & vbLf & Config
        XLPyDLLActivateAuto = -1
    End If
End Function

Private Function LoadLibraryW(ByVal fileName As String) As Long
    LoadLibraryW = Outside.Loads(fileName)
End Function
"""


def to_python(value):
    """A VBA value as pywin32 hands it to the COM server."""
    if isinstance(value, VBAArray):
        spans = [range(low, high + 1) for low, high in value.bounds]
        if len(spans) == 1:
            return tuple(map(to_python, value.elements()))
        return tuple(tuple(to_python(value.get([row, column])) for column in spans[1]) for row in spans[0])
    if isinstance(value, VBAErrorValue):
        return com_error(value.number)
    if value is EMPTY:
        return None
    assert isinstance(value, bool | int | float | str), f"{value!r} is no plain value"
    return value if isinstance(value, bool | float | str) else int(value)


def to_vba(value):
    """A Python value as a VBA one: a list of rows is an array of two dimensions, counted from 0."""
    if not isinstance(value, list | tuple):
        return EMPTY if value is None else float(value) if type(value) is int else value
    if not value or not isinstance(value[0], list | tuple):
        return VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
    by_column = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_column)


class Held(VBAObject):
    def __init__(self, content):
        self.content = content


class Server(VBAObject):
    """xlwings' COM server object, as VBA sees it."""

    def __init__(self, server):
        self.server = server
        self.calls = []
        self.exception = None

    @method
    def CallUDF(self, module, name, arguments):
        if self.exception:
            raise error(-2147467259, self.exception)
        self.calls.append((name, to_python(arguments)))
        return to_vba(self.server.CallUDF(module, name, to_python(arguments)))

    @method
    def Module(self, name):
        return Held(self.server.Module(name))

    @method
    def Tuple(self, item):
        return Held(self.server.Tuple(item))

    @method
    def Call(self, target, name, arguments):
        return Held(self.server.Call(target.content, name, arguments.content))


class Outside(VBAObject):
    """Windows and the DLL. It records what the add-in asks of them."""

    def __init__(self, server):
        self.server = Server(server)
        self.dll_loads, self.python_starts = True, True
        self.loaded, self.activations = [], []

    @method
    def Loads(self, path):
        self.loaded.append(path)
        return float(self.dll_loads)

    @method
    def Activates(self, command, mode):
        self.activations.append((command, int(mode)))
        return self.python_starts

    @member
    def Server(self):
        return self.server


class Excel(ExcelApplication):
    """One empty workbook, and the add-in's standard modules."""

    def __init__(self, addin_file, server):
        super().__init__()
        self.add_workbook()
        self.outside = Outside(server)
        host_object = self.interpreter.host.global_object
        self.interpreter.host.global_object = lambda name: self.outside if name == "outside" else host_object(name)
        with ExcelFile(addin_file) as addin:
            modules = addin.vba_modules()
        without_declares = re.sub(r".*Private Declare .*\n", "", modules["XlRobustDll"])
        modules["XlRobustDll"] = without_declares.replace("StrPtr(fullPath)", "fullPath") + _IN_PLACE_OF_DECLARES
        for name, code in modules.items():
            if name.startswith("XlRobust"):
                # The interpreter would try to run the attribute that holds a function's help.
                self.add_module(re.sub(r"Attribute \w+\.VB_Description .*\n", "", code), name=name)

    def fill(self, corner, rows, sheet=1):
        """Write `rows` with `corner` as their first cell."""
        target = self.range(corner, sheet).vba_get("Resize", [float(len(rows)), float(len(rows[0]))])
        target.vba_set("Value2", to_vba(rows))

    def range(self, address, sheet=1):
        return self.sheet(sheet).sheet.vba_get("Range", [address])

    def call(self, name, *cells):
        """Call a wrapper with plain values."""
        return self.run(name, *map(to_vba, cells))


def add_member(monkeypatch, model, name, getter, *parameters):
    """Give a class of the interpreter's object model a member of Excel's that it lacks."""
    spec = MemberSpec(name=name, kind="method" if parameters else "property", getter=getter, parameters=parameters)
    monkeypatch.setitem(model._vba_members, name.lower(), spec)
