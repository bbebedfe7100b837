"""The worksheet functions as xlwings serves them: ``xlrobust.udfs.HUBERM(cells, 1.5)``.

A range is a list of rows. A failure is returned as text that starts with the error value it stands for.
"""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings

from xlrobust.sheet import catalogue
from xlrobust.sheet.declaration import SheetFunction
from xlrobust.sheet.results import Result


def _served(function: SheetFunction) -> Callable[..., Result]:
    signature = inspect.Signature(
        [
            inspect.Parameter(
                argument.name,
                inspect.Parameter.POSITIONAL_OR_KEYWORD,
                default=None if argument.optional else inspect.Parameter.empty,
            )
            for argument in function.arguments
        ]
    )

    def call(*cells: object, **named: object) -> Result:
        if named:
            given = signature.bind_partial(*cells, **named).arguments
            cells = tuple(given.get(name) for name in signature.parameters)
        return function(*cells)

    served: Any = call
    served.__name__ = served.__qualname__ = function.name
    served.__doc__ = function.summary
    served.__signature__ = signature
    served.__annotations__ = {}  # xlwings takes type hints for converters
    served = xlwings.func(category="xlrobust", volatile=function.volatile)(served)
    for argument in function.arguments:
        # The default converter would turn #N/A into a blank.
        served = xlwings.arg(argument.name, "raw", doc=argument.help)(served)
    return call


_FUNCTIONS = {function.name: _served(function) for function in catalogue.all_functions()}
globals().update(_FUNCTIONS)
__all__ = list(_FUNCTIONS)
