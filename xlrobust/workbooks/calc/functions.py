"""The spreadsheet functions that a workbook may use. Excel 2016 has them all, and any other stops the build."""

import math
import operator
import statistics
from collections.abc import Callable
from typing import Any

from xlrobust.workbooks.calc.values import (
    Block,
    ErrorValue,
    FormulaError,
    Scalar,
    Value,
    as_block,
    as_number,
    as_text,
    checked,
    compare,
)


def _of_numbers(function: Callable[..., float]) -> Callable[..., Scalar]:
    def on_cells(*values: Scalar) -> Scalar:
        # Half of a triangle is text, so return its errors instead of raising them, which is slow.
        for value in values:
            if type(value) is ErrorValue:
                return value
            if type(value) is str:
                return ErrorValue.VALUE
        return function(*[value or 0.0 for value in values])

    return on_cells


def _comparison(holds: Callable[[int, int], bool]) -> Callable[..., Scalar]:
    return lambda left, right: left if type(left) is ErrorValue else holds(compare(left, right), 0)


def _normal(z: float, cumulative: float) -> float:
    return math.erfc(-z / math.sqrt(2)) / 2 if cumulative else math.exp(-z * z / 2) / math.sqrt(2 * math.pi)


def _round(number: float, digits: float) -> float:
    scale = math.pow(10, digits)
    return math.copysign(math.floor(abs(number) * scale + 0.5) / scale, number)


def _if(condition: Scalar, if_true: Scalar, if_false: Scalar = False) -> Scalar:
    if type(condition) is ErrorValue:
        return condition
    return if_true if condition is True or as_number(condition) else if_false


# Functions of single values. Given a range, they work cell by cell, and the formula must be an array formula.
OF_VALUES: dict[str, Callable[..., Scalar]] = {
    "+": _of_numbers(operator.add),
    "-": _of_numbers(operator.sub),
    "*": _of_numbers(operator.mul),
    "/": _of_numbers(operator.truediv),
    "^": _of_numbers(math.pow),
    "&": lambda left, right: as_text(left) + as_text(right),
    "=": _comparison(operator.eq),
    "<>": _comparison(operator.ne),
    "<": _comparison(operator.lt),
    ">": _comparison(operator.gt),
    "<=": _comparison(operator.le),
    ">=": _comparison(operator.ge),
    "ABS": _of_numbers(abs),
    "COSH": _of_numbers(math.cosh),
    "EXP": _of_numbers(math.exp),
    "IF": _if,
    "IFERROR": lambda value, instead: instead if isinstance(value, ErrorValue) else value,
    "IFNA": lambda value, instead: instead if value is ErrorValue.NA else value,
    "INT": _of_numbers(math.floor),
    "ISERROR": lambda value: isinstance(value, ErrorValue),
    "ISNUMBER": lambda value: type(value) is float,
    "ISTEXT": lambda value: isinstance(value, str),
    "LN": _of_numbers(math.log),
    "NA": lambda: ErrorValue.NA,
    "NORM.S.DIST": _of_numbers(_normal),
    "NORM.S.INV": _of_numbers(statistics.NormalDist().inv_cdf),
    "NOT": lambda value: not as_number(value),
    "PI": lambda: math.pi,
    "ROUND": _of_numbers(_round),
    "SIGN": _of_numbers(lambda number: (number > 0) - (number < 0)),
    "SINH": _of_numbers(math.sinh),
    "SQRT": _of_numbers(math.sqrt),
    "TANH": _of_numbers(math.tanh),
}


def _aggregate(function: Callable[[list[float]], float]) -> Callable[..., Value]:
    return lambda *ranges: function([number for cells in ranges for number in as_block(cells).numbers])


def _logical(function: Callable[[list[Any]], bool]) -> Callable[..., Value]:
    def combined(*ranges: Value) -> bool:
        values = [checked(value) for cells in ranges for value in as_block(cells).flat]
        return function([value for value in values if isinstance(value, bool | float)])

    return combined


def _counting(counts: Callable[[Scalar], bool]) -> Callable[..., Value]:
    return lambda *ranges: sum(sum(map(counts, as_block(cells).flat)) for cells in ranges)


def _mean(numbers: list[float]) -> float:
    return math.fsum(numbers) / len(numbers)


def _small(cells: Value, rank: Scalar) -> float:
    ascending, position = as_block(cells).ascending, int(as_number(rank))
    if not 1 <= position <= len(ascending):
        raise FormulaError(ErrorValue.NUM)
    return ascending[position - 1]


def _sumproduct(*ranges: Value) -> float:
    rows = zip(*(map(checked, as_block(cells).flat) for cells in ranges), strict=True)
    return math.fsum(math.prod(value if type(value) is float else 0.0 for value in row) for row in rows)


def _equal_to(cells: Value, wanted: Scalar) -> list[bool]:
    checked(wanted)
    return [type(value) is type(wanted) and compare(value, wanted) == 0 for value in as_block(cells).flat]


def _sumif(cells: Value, wanted: Scalar, amounts: Value) -> float:
    pairs = zip(_equal_to(cells, wanted), as_block(amounts).flat, strict=True)
    return math.fsum(Block([amount for equal, amount in pairs if equal]).numbers)


def _match(wanted: Scalar, cells: Value, kind: Scalar) -> Scalar:
    if kind != 0:
        raise SyntaxError("Write MATCH with 0: the workbooks use exact matches only")
    equal = _equal_to(cells, wanted)
    return equal.index(True) + 1 if any(equal) else ErrorValue.NA


def _index(cells: Value, *position: Scalar) -> Scalar:
    if isinstance(cells, ErrorValue):
        return cells
    table = as_block(cells).cells
    table = table.ravel() if len(position) == 1 else table
    indices = tuple(int(as_number(index)) - 1 for index in position)
    inside = all(0 <= index < size for index, size in zip(indices, table.shape, strict=True))
    value: Scalar = table[indices] if inside else ErrorValue.REF
    return value


# Functions that take whole ranges. COUNTIF and SUMIF take a value to equal, not a comparison.
OF_RANGES: dict[str, Callable[..., Value]] = {
    "AND": _logical(all),
    "AVERAGE": _aggregate(_mean),
    "COUNT": _counting(lambda value: type(value) is float),
    "COUNTA": _counting(lambda value: value is not None),
    "COUNTIF": lambda cells, wanted: sum(_equal_to(cells, wanted)),
    "INDEX": _index,
    "MATCH": _match,
    "MAX": _aggregate(lambda numbers: max(numbers, default=0.0)),
    "MEDIAN": _aggregate(statistics.median),
    "MIN": _aggregate(lambda numbers: min(numbers, default=0.0)),
    "OR": _logical(any),
    "PRODUCT": _aggregate(lambda numbers: math.prod(numbers) if numbers else 0.0),
    "SMALL": _small,
    "STDEV.P": _aggregate(statistics.pstdev),
    "SUM": _aggregate(math.fsum),
    "SUMIF": _sumif,
    "SUMPRODUCT": _sumproduct,
}
