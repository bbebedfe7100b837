"""Run the Windows side of xlwings on any system, with stand-ins for pywin32."""

import importlib
import importlib.util
import sys
from contextlib import contextmanager
from types import SimpleNamespace
from unittest.mock import MagicMock, patch

import xlwings

_PYWIN32 = "pythoncom pywintypes win32api win32event win32com win32com.client win32com.server".split()  # noqa: SIM905
_PYWIN32 += [f"win32com.server.{name}" for name in ("dispatcher", "policy", "util")]


class ComRange:
    """A range as the stock wrappers pass it, with the Value2 of each of its areas."""

    def __init__(self, *areas):
        self.Areas = [SimpleNamespace(Value2=values) for values in areas]


def fresh_module(name):
    """A new copy of a module, decorated by whatever `xlwings.func` is now."""
    spec = importlib.util.find_spec(name)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@contextmanager
def xlwings_on_windows():
    """xlwings' real `udfs` module and COM server object, serving `xlrobust.udfs`."""
    pywin32 = {name: MagicMock() for name in _PYWIN32}
    pywin32["win32com"].server.util.unwrap = lambda value: value  # a plain value has no `obj`, so it stays as it is
    pywin32["win32com"].server.util.wrap = lambda value: value
    windows = SimpleNamespace(
        Range=lambda xl: MagicMock(api=xl), is_range_instance=lambda value: isinstance(value, ComRange)
    )
    engine = SimpleNamespace(name="excel", type="desktop", prepare_xl_data_element=lambda value, options: value)
    replaced = [*pywin32, "xlwings.udfs", "xlwings.com_server", "xlrobust.udfs"]
    originals = {name: sys.modules.pop(name) for name in replaced if name in sys.modules}
    try:
        with patch.dict(vars(xlwings), _xlwindows=windows, engines={"excel": xlwings.Engine(impl=engine)}):
            sys.modules.update(pywin32)
            com_server = importlib.import_module("xlwings.com_server")
            com_server.loop.close()
            udfs = sys.modules["xlwings.udfs"]
            xlwings.func, xlwings.arg = udfs.xlfunc, udfs.xlarg
            served = sys.modules["xlrobust.udfs"] = fresh_module("xlrobust.udfs")
            yield SimpleNamespace(udfs=udfs, server=com_server.XLPython(), served=served)
    finally:
        for name in replaced:
            sys.modules.pop(name, None)
        sys.modules.update(originals)
