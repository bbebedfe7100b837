"""The named ranges that the manual's formulas use, and a small evaluator for those formulas."""

import ast
import operator
import re
from functools import cache

from tests.support.cells import column
from xlrobust import udfs
from xlrobust.published import hurricanes, umbrella

_OPERATORS = {ast.Div: operator.truediv, ast.Mult: operator.mul, ast.Add: operator.add, ast.Sub: operator.sub}
_EXCEL_FUNCTIONS = {
    "INDEX": lambda table, row, place=1: table[0][row - 1] if len(table) == place == 1 else table[row - 1][place - 1],
    "COUNT": lambda table: sum(isinstance(cell, int | float) for row in table for cell in row),
}


@cache
def named_ranges():
    width = len(umbrella.INCURRED[0])
    triangle = [[*map(float, row), *[None] * (width - len(row))] for row in umbrella.INCURRED]
    claims = column(hurricanes.DAMAGES)
    return {
        "claims": claims,
        "factors": column(row[1] / row[0] for row in umbrella.INCURRED if len(row) > 1),
        "triangle": triangle,
        "paid": [[loss and round(loss * (age + 1) / (width + 1)) for age, loss in enumerate(row)] for row in triangle],
        "premium": column([25_000.0] * len(triangle)),
        "selected": udfs.LDF_SELECT(triangle),
        "fit": udfs.MTM_FIT(claims),
        "tail": udfs.TAIL_FIT(claims),
        "TRUE": True,
        "FALSE": False,
    }


def _parsed(formula):
    """A worksheet formula is a Python expression, but for its array constants and skipped arguments."""
    text = re.sub(r"\{(.*?)\}", lambda array: f"[[{array[1].replace(';', '], [')}]]", formula.strip().lstrip("="))
    return ast.parse(re.sub(r",(?=\s*,)", ", None", text), mode="eval").body


def _value(node):
    match node:
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return (_EXCEL_FUNCTIONS.get(name) or getattr(udfs, name))(*map(_value, arguments))
        case ast.Name(id=name):
            return named_ranges()[name]
        case ast.BinOp(left=left, op=sign, right=right):
            return _OPERATORS[type(sign)](_value(left), _value(right))
    return ast.literal_eval(node)


def evaluate(formula):
    return _value(_parsed(formula))


def example_arguments(function):
    """The arguments of a function's own example, with None for those that it leaves out."""
    given = [_value(argument) for argument in _parsed(function.example).args]
    return given + [None] * (len(function.arguments) - len(given))
