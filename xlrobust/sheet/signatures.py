"""A worksheet function's signature, as VBA and as the hosts that inspect a Python function need it."""

import inspect
import keyword
from collections.abc import Callable
from typing import Any

from xlrobust.sheet.declaration import SheetFunction
from xlrobust.sheet.results import Result

# The reserved identifiers of VBA (MS-VBAL 3.3.5.2), then the names that our wrappers and those of xlwings use.
_TAKEN_IN_VBA = """
    abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte ccur cdate cdbl cdec cdecl
    cint circle clng clnglng clngptr close const csng cstr currency cvar cverr date debug decimal declare defbool
    defbyte defcur defdate defdbl defdec defint deflng deflnglng deflngptr defobj defsng defstr defvar dim do doevents
    double each else elseif empty end endif enum eqv erase event exit false fix for friend function get global gosub
    goto if imp implements in input inputb int integer is lbound len lenb let like lineinput local lock long longlong
    longptr loop lset me mod new next not nothing null on open option optional or paramarray preserve print private
    pset public put raiseevent redim rem resume return rset scale seek select set sgn shared single spc static stop
    string sub tab then to true type typeof ubound unlock until variant wend while with withevents write xor

    activeworkbook application caller callpython err failed range thisworkbook xlpy
""".split()  # noqa: SIM905


def parameter_names(function: SheetFunction) -> list[str]:
    """The names of the arguments, with an underscore after any that VBA or Python would refuse or mistake."""
    taken = {*_TAKEN_IN_VBA, *keyword.kwlist, function.name.lower()}
    return [f"{argument.name}_" if argument.name.lower() in taken else argument.name for argument in function.arguments]


def plain_function(function: SheetFunction, calculate: Callable[..., Result], module: str) -> Callable[..., Result]:
    """A function of `module` with the name, help and arguments of `function`. It hands its cells to `calculate`."""
    signature = inspect.Signature(
        [
            inspect.Parameter(
                name,
                inspect.Parameter.POSITIONAL_OR_KEYWORD,
                default=None if argument.optional else inspect.Parameter.empty,
            )
            for name, argument in zip(parameter_names(function), function.arguments, strict=True)
        ]
    )

    def call(*cells: object, **named: object) -> Result:
        if named:
            given = signature.bind_partial(*cells, **named).arguments
            cells = tuple(given.get(name) for name in signature.parameters)
        return calculate(*cells)

    described: Any = call
    described.__name__ = described.__qualname__ = function.name
    described.__module__ = module
    described.__doc__ = function.summary
    described.__signature__ = signature
    described.__annotations__ = {}  # xlwings takes type hints for converters
    return call
