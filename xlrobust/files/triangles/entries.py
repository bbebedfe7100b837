"""Put values that are labelled with an origin and an age, or a valuation date, in their places in a triangle."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from xlrobust.errors import InputError
from xlrobust.files.grid import Cell, CellArray, Indices, cell_text
from xlrobust.files.periods import DateOrder, Period, is_period, read_age, read_periods
from xlrobust.inputs import Floats
from xlrobust.limits import MAX_TRIANGLE_SIDE, check_limit
from xlrobust.names import quoted
from xlrobust.triangles.wording import pools_origins

_NUMBER = re.compile(r"\d{1,9}")


@dataclass(frozen=True)
class TriangleOptions:
    """Each field is the flag of the same name. `incremental` is False for --cumulative, and None for neither."""

    origin: str | None = None
    age: str | None = None
    dates: DateOrder | None = None
    incremental: bool | None = None


class Entries(NamedTuple):
    """`values`, each with its origin, its age or valuation date, and its row in the file."""

    origins: CellArray
    ages: CellArray
    values: Floats
    rows: Indices


# Each segment's name, and a function that gives its entries or fails for that segment alone.
Source: TypeAlias = list[tuple[str, Callable[[], Entries]]]


class Losses(NamedTuple):
    """`values` with a row per origin, oldest first, and a column per age. `times` grow with the origins."""

    values: Floats
    origins: list[str]
    ages: list[float]
    times: list[int]


def arrange(entries: Entries, order: DateOrder | None) -> Losses:
    """The rectangle that `entries` fill."""
    if not entries.values.size:
        raise InputError("The rows of this triangle hold no losses. Fill them in, or leave them out with --skip.")
    origins, origin_codes = _distinct(entries.origins)
    ages, age_codes = _distinct(entries.ages)
    periods = read_periods(origins, order)
    valuations = read_periods(ages, order)
    if valuations is None:
        entry_ages = np.array(_ages(ages, entries.rows, age_codes))[age_codes]
    elif periods is None:
        example = next((origin for origin in origins if not is_period(origin)), origins[0])
        raise InputError(
            f"The valuations are dates, but origin {quoted(example)} is no year or date, so its ages are unknown."
            " Correct it, or leave it out with --skip."
        )
    else:
        _check_even(ages, valuations)
        entry_ages = _ages_at(valuations, periods, age_codes, origin_codes)
        _check_nothing_before_origin(entries, entry_ages)
    wanted = (entry_ages > 0) | (valuations is None)
    if not wanted.any():
        raise InputError("Every valuation is earlier than its origin. Check the columns for --origin and --age.")

    times = _times(origins, order)
    distinct_times, firsts, ranks = np.unique(times, return_index=True, return_inverse=True)
    columns = np.unique(entry_ages[wanted])
    check_limit(len(columns), MAX_TRIANGLE_SIDE, "ages", "Use longer periods.")
    places = ranks[origin_codes[wanted]] * len(columns) + np.searchsorted(columns, entry_ages[wanted])
    _check_one_value_each(places, entries, np.flatnonzero(wanted))
    values = np.full((len(firsts), len(columns)), np.nan)
    values.flat[places] = entries.values[wanted]
    return Losses(values, [cell_text(origins[first]) for first in firsts], columns.tolist(), distinct_times.tolist())


def _distinct(cells: CellArray) -> tuple[list[Cell], Indices]:
    """The different values of `cells`, and which of them each cell holds."""
    labels = list(dict.fromkeys(cells.tolist()))
    check_limit(len(labels), 2 * MAX_TRIANGLE_SIDE, "different origins or ages", "Sum the losses to longer periods.")
    codes = {label: code for code, label in enumerate(labels)}
    return labels, np.fromiter(map(codes.__getitem__, cells.tolist()), np.int64, len(cells))


def _ages(labels: list[Cell], rows: Indices, codes: Indices) -> list[float]:
    ages = [age for age in map(read_age, labels) if age is not None]
    if len(ages) < len(labels):
        odd = [code for code, label in enumerate(labels) if read_age(label) is None]
        code = next((code for code in odd if not is_period(labels[code])), odd[0])
        row = rows[codes == code][0]
        raise InputError(
            f"The age or valuation of row {row} is {quoted(labels[code])}, which is not like the others."
            f" Correct it, or pass --skip {row}."
        )
    return ages


def _times(origins: list[Cell], order: DateOrder | None) -> Indices:
    """A number for each origin that grows with time: its month, the number in its label, or its place in the file."""
    texts = list(map(cell_text, origins))
    dated = np.array([not pools_origins(text) for text in texts])
    if periods := read_periods([text for text in texts if not pools_origins(text)], order):
        starts = np.array([period.start for period in periods], dtype=np.int64)
        times = np.full(len(texts), starts.min() - max(np.gcd.reduce(starts - starts[0]), 1))
        times[dated] = starts
        return times
    if 0 < 2 * len(odd := [text for text in texts if not is_period(text) and not pools_origins(text)]) < len(texts):
        raise InputError(f"Origin {quoted(odd[0])} is not a year or a date like the others. Correct it.")
    found = [_NUMBER.findall(text) for text in texts]
    if len({_NUMBER.sub("", text) for text in texts}) > 1 or set(map(len, found)) != {1}:
        return np.arange(len(origins))
    numbers = np.array([int(number) for (number,) in found], dtype=np.int64)
    if numbers.max() == 99 and numbers.min() == 0 and len(numbers) < 100:  # years such as 98, 99, 00
        numbers[numbers < 50] += 100
    return numbers


def _ages_at(valuations: list[Period], origins: list[Period], valuation_codes: Indices, codes: Indices) -> Floats:
    """The age at each entry's valuation: in years if all labels are years, and else in months."""
    starts = np.array([origin.start for origin in origins])
    length = int(np.gcd.reduce(starts - starts[0]))
    # 31 December names the year that it ends.
    if length and all(origin.is_date and origin.end > origin.start for origin in origins):
        starts += 1 - length
    months = np.array([valuation.end for valuation in valuations])[valuation_codes] - starts[codes]
    in_years = all(period.end - period.start == 12 for period in (*valuations, *origins))
    return np.asarray(months / (12 if in_years else 1))


def _check_even(labels: Sequence[Cell], valuations: list[Period]) -> None:
    """A last valuation in mid-year would give every origin an age of its own."""
    ends = sorted({valuation.end for valuation in valuations})
    if len(ends) < 3:
        return
    usual = min(Counter(later - earlier for earlier, later in pairwise(ends)).most_common(1)[0][0], 12)
    phase = Counter(end % usual for end in ends).most_common(1)[0][0]
    for label, valuation in zip(labels, valuations, strict=True):
        if valuation.end % usual != phase:
            raise InputError(
                f"The valuations are {usual} months apart, but {quoted(cell_text(label))} is out of step, so no factor"
                " applies to it. Remove that valuation from the file, or value every year at the same date."
            )


def _check_nothing_before_origin(entries: Entries, ages: Floats) -> None:
    if (early := np.flatnonzero((ages <= 0) & (entries.values != 0))).size:
        origin, valuation = (quoted(cell_text(labels[early[0]])) for labels in (entries.origins, entries.ages))
        raise InputError(
            f"Row {entries.rows[early[0]]} has a loss for origin {origin} at {valuation}, before that origin began."
            " Correct the labels, or the columns for --origin and --age."
        )


def _check_one_value_each(places: Indices, entries: Entries, used: Indices) -> None:
    _, firsts, inverse = np.unique(places, return_index=True, return_inverse=True)
    if len(firsts) < len(places):
        again = int(np.flatnonzero(firsts[inverse] != np.arange(len(places)))[0])
        first, second = entries.rows[used[[firsts[inverse[again]], again]]]
        origin, age = (quoted(cell_text(labels[used[again]])) for labels in (entries.origins, entries.ages))
        if first == second:
            raise InputError(f"Two columns are both for {age}. Keep one triangle in the file, or one on each sheet.")
        raise InputError(
            f"Rows {first} and {second} both give a value for origin {origin} at {age}. If the file holds several"
            f" triangles, name the column that tells them apart with --by, or keep the first with --skip {second}-."
        )
