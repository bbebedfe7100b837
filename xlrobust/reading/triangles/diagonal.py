"""Find the valuation diagonal, which parts the losses that are known from the future.

A blank shows where a row ends, but a zero may be a loss or may fill the future. So each row votes for the straight
lines that pass through its last value, and zeros on or above the winning line are losses.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from xlrobust.errors import InputError

# The time between origins and the time between ages, in a common unit. (4, 1) is years by quarters.
_GRAINS = ((1, 1), (4, 1), (12, 1), (2, 1), (3, 1), (6, 1), (1, 4), (1, 12), (1, 2), (1, 3))
# This many rows do not end on one line by chance.
_CONVINCING = 3


class RowEnd(NamedTuple):
    """The origin's `period`, counted from the oldest, and the columns of its last number and its last but zero."""

    period: int
    number: int
    nonzero: int


class _Line(NamedTuple):
    origin_time: int
    age_time: int
    valuation: int
    votes: int

    def column(self, period: int) -> float:
        return (self.valuation - self.origin_time * period) / self.age_time


Points = Sequence[tuple[int, int]]


def find_diagonal(ends: Sequence[RowEnd], place: Callable[[int, int], str]) -> list[float]:
    """The column at which the diagonal crosses each row, oldest first. `place` names a row and column of `ends`."""
    # A blank row may be an origin without losses, or just a spacer.
    packed = [end._replace(period=period) for period, end in enumerate(ends)] if ends[-1].period >= len(ends) else ends
    if packed is not ends and _support(packed) > _support(ends):
        ends = packed
    numbers = [(end.period, end.number) for end in ends]
    nonzeros = [(end.period, end.nonzero) for end in ends if end.nonzero >= 0]
    line = _covering_line(numbers)
    straight = line.votes == len(ends)
    if numbers == nonzeros:
        if not straight:
            if all(upper.number >= lower.number for upper, lower in pairwise(ends)) and not _is_gappy(line, ends):
                return _staircase(ends)
            _check_support(line, numbers, ends, place)
    elif straight and ends[0].number > ends[-1].number:
        line = _line_of_blanks(line, nonzeros, ends)
    else:
        line = _line_among_zeros(nonzeros, ends, place)
    return [line.column(end.period) for end in ends]


def _support(ends: Sequence[RowEnd]) -> int:
    nonzeros = [(end.period, end.nonzero) for end in ends if end.nonzero >= 0]
    return _covering_line(nonzeros).votes if nonzeros else 0


def _covering_line(points: Points, handicap: int = 0) -> _Line:
    """Of the lines that leave no point in the future, the one on which most rows end.

    A line with unequal periods for origins and ages must win by more than `handicap` votes.
    """
    last = max(column for _, column in points)
    best = None
    for origin_time, age_time in _GRAINS:
        times = [origin_time * period + age_time * column for period, column in points]
        valuation = max(times)
        votes = sum(valuation - time < age_time or point[1] == last for time, point in zip(times, points, strict=True))
        if best is None or votes > best.votes + handicap * (best.origin_time == best.age_time):
            best = _Line(origin_time, age_time, valuation, votes)
        if best.votes == len(points):
            break
    assert best is not None
    return best


def _is_gappy(line: _Line, ends: Sequence[RowEnd]) -> bool:
    """Whether the rows that stop short of `line` are lone gaps in it, and not a bend."""
    short = [line.column(end.period) - end.number >= 1 and end.number < ends[0].number for end in ends]
    return 2 * line.votes > len(ends) and not any(upper and lower for upper, lower in pairwise(short))


def _staircase(ends: Sequence[RowEnd]) -> list[float]:
    """The diagonal of rows that shorten unevenly, as when an origin is left out: each one's own end."""
    mature = sum(end.number == ends[0].number for end in ends)
    return [float(end.number + max(mature - 1 - row, 0)) for row, end in enumerate(ends)]


def _check_support(line: _Line, points: Points, ends: Sequence[RowEnd], place: Callable[[int, int], str]) -> None:
    _check_no_rival(line, line.votes / 2, points, ends, place)
    last = max(column for _, column in points)
    short = sum(line.column(period) - column >= 1 and column < last for period, column in points)
    if 2 * short >= len(points) and len(points) > 2:
        rising = all(upper.number <= lower.number for upper, lower in pairwise(ends))
        raise InputError(
            "The rows of the triangle get longer going down. Put the oldest origin first, or include the origin column."
            if rising
            else "The rows of the triangle do not end on one valuation diagonal, so it is no triangle. "
            "Select cumulative losses, with origins down and ages across."
        )


def _check_no_rival(
    line: _Line, least: float, points: Points, ends: Sequence[RowEnd], place: Callable[[int, int], str]
) -> None:
    """Refuse values that lie beyond an earlier line than `line`, on which at `least` so many rows end."""
    last = max(column for _, column in points)
    for origin_time in (time for time, age_time in _GRAINS if age_time == 1):
        short = Counter(
            origin_time * period + column
            for period, column in points
            if column < last and line.column(period) - column >= 1
        )
        for valuation, votes in short.most_common(1):
            beyond = [(period, column) for period, column in points if origin_time * period + column > valuation]
            if votes >= max(_CONVINCING, least) and beyond:
                period, column = max(beyond, key=lambda point: origin_time * point[0] + point[1])
                row = [end.period for end in ends].index(period)
                raise InputError(
                    f"The value in {place(row, column)} lies beyond the valuation diagonal on which {votes} other "
                    "origins end. Leave out what is not a loss to date, and clear the future cells."
                )


def _line_of_blanks(line: _Line, nonzeros: Points, ends: Sequence[RowEnd]) -> _Line:
    """The blanks draw `line`. It stands unless the losses all end on an earlier one, with only zeros between."""
    if len(nonzeros) < _CONVINCING:
        return line
    inner = _covering_line(nonzeros)
    if inner[:2] != line[:2] or inner.valuation >= line.valuation or inner.votes < len(nonzeros):
        return line
    if inner.column(ends[-1].period) >= 0:
        return inner
    if line.valuation - inner.valuation > line.origin_time or _ending_on(inner, nonzeros) < _CONVINCING:
        return line
    raise InputError(
        "The whole latest diagonal of the triangle is zero, so it could be losses or the future. "
        "Clear those cells if they are the future. If every origin has closed at zero, there is no reserve."
    )


def _line_among_zeros(nonzeros: Points, ends: Sequence[RowEnd], place: Callable[[int, int], str]) -> _Line:
    """Zeros fill the future, so only the other values show where the diagonal runs."""
    usual = _Line(1, 1, ends[-1].period, 0)  # the newest origin has one value
    if not nonzeros:
        return usual
    fits_usual = all(column <= usual.column(period) for period, column in nonzeros)
    line = _covering_line(nonzeros, handicap=1 if fits_usual else 0)
    if not fits_usual:
        _check_no_rival(line, line.votes / 2, nonzeros, ends, place)
        return line
    # In a sparse triangle a few rows can end on some other line by chance, so ask for a clear majority.
    clear_majority = 0.75 * len(nonzeros)
    if ends[-1].period == max(end.number for end in ends):
        if _ending_on(line, nonzeros) < _CONVINCING or line.votes < clear_majority:
            line = usual
    elif _ending_on(usual, nonzeros):
        line = line if line.votes >= clear_majority else usual
    elif _ending_on(line, nonzeros) < _CONVINCING or 2 * line.votes < len(nonzeros):
        raise InputError(
            "Too few values in the triangle differ from zero to show where its valuation diagonal runs. "
            "Clear the future cells, or select the triangle without spare rows and columns."
        )
    _check_no_rival(line, max(clear_majority, _CONVINCING + 1), nonzeros, ends, place)
    return line


def _ending_on(line: _Line, points: Points) -> int:
    """In how many columns a row ends on `line`."""
    return len({column for period, column in points if 0 <= line.column(period) - column < 1})
