"""The structure of a table's rows: which are written like the claims, and which lack what every claim has."""

import re
import string
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from xlrobust.reading.grid import Cell, CellArray, Indices, Mask
from xlrobust.reading.kinds import is_missing, where
from xlrobust.reading.words.summaries import names_status

_LETTERS = string.ascii_letters.encode() + bytes(range(128, 256))
_ALIKE = bytes.maketrans(string.digits.encode() + _LETTERS, b"0" * 10 + b"a" * len(_LETTERS))
_REPEATS = re.compile(rb"(.)\1+")
_NUMBER = re.compile(rb"[-+(]?[.,]?0(?:[.,' ]0)*\)?")
_SAMPLE_ROWS = 200
_MOST_GROUPS = 20


class Shapes(NamedTuple):
    """`marks` are the columns that tell claims apart, such as the id and the date.

    A `complete` row has all of them, and is `named` if one is its own. A `nameless` one has none. A `worded` one has
    words in place of one. An `unlike` one has none in its usual form, or words for the first. The rows in each of
    `odd_groups` differ from the usual row in the same way.
    """

    marks: list[int]
    named: Mask
    complete: Mask
    has_usual_mark: Mask
    unlike: Mask
    nameless: Mask
    worded: Mask
    odd_groups: list[Indices]


def row_shapes(cells: CellArray, amount_columns: Collection[int]) -> Shapes:
    """The shapes of the rows of `cells`, which stand beside the losses. A total also fills `amount_columns`."""
    marks, is_distinct = [], False
    worded, has_usual_mark, unlike = np.zeros((3, len(cells)), dtype=np.bool_)
    patterns, departures, lacked = np.zeros((3, len(cells)), dtype=np.int64)
    for position, column in enumerate(cells.T):
        if position in amount_columns:
            forms, codes = [b"0", b""], (column == "").astype(np.int64)
        else:
            forms, codes = _forms(column.tolist())
        counts = np.bincount(codes, minlength=len(forms))
        # With many subtotals, blanks may outnumber the claims.
        blank = np.array([not form for form in forms])
        usual = int(np.where(blank, counts / 2, counts).argmax())
        odd = np.arange(len(forms)) != usual if 3 * counts[usual] >= len(cells) else blank
        patterns = 3 * patterns + (odd * (1 + blank))[codes]
        departures += odd[codes]
        is_phrase = np.array([b"a" in form and b" " in form for form in forms])
        is_mark = np.array([b"0" in form for form in forms])
        varies = 2 * len(set(sample := column[:_SAMPLE_ROWS].tolist())) > len(sample)
        # "Claim 17" is a mark among its like, but "Storm 2" as a cause or "Year 2021" among codes is none.
        if not varies or 2 * counts[is_mark & ~is_phrase].sum() > counts[is_mark].sum():
            is_mark &= ~is_phrase
        if position not in amount_columns and 5 * counts[is_mark].sum() > 2 * len(cells):
            marks.append(position)
            lacked += ~is_mark[codes]
            has_usual_mark |= (is_mark & ~odd)[codes]
            texts = np.flatnonzero(((~is_mark | (odd & is_phrase)) & ~blank)[codes])
            worded[texts] |= ~where(_holds_the_place, column[texts])
            unlike = worded.copy() if len(marks) == 1 else unlike
            is_distinct |= varies
    complete, nameless = lacked == 0, (lacked == len(marks)) & bool(marks)
    named = complete & has_usual_mark & is_distinct
    unlike |= ~has_usual_mark & bool(marks)
    return Shapes(marks, named, complete, has_usual_mark, unlike, nameless, worded, _odd_groups(patterns, departures))


def _holds_the_place(cell: Cell) -> bool:
    return is_missing(cell) or names_status(str(cell))


def _forms(cells: list[Cell]) -> tuple[list[bytes], Indices]:
    """The different forms among `cells`, such as "a-0" for "CL-1001", and the number of each cell's form."""
    try:
        joined = "\0".join(cells)  # type: ignore[arg-type]
    except TypeError:
        joined = "\0".join([cell if type(cell) is str else "0" if type(cell) is float else "0-0-0" for cell in cells])
    if joined.count("\0") >= len(cells):
        return _forms([cell.replace("\0", "") if isinstance(cell, str) else cell for cell in cells])
    alike = joined.encode(errors="replace").translate(_ALIKE) + b"\0"
    first = alike[: alike.index(0) + 1]
    is_uniform = len(alike) == len(first) * len(cells) == len(first) * alike.count(first)
    spelled = [first[:-1]] if is_uniform else alike[:-1].split(b"\0")
    forms: dict[bytes, int] = {}
    codes = {spelling: forms.setdefault(_form(spelling), len(forms)) for spelling in sorted(set(spelled))}
    if len(forms) == 1:
        return list(forms), np.zeros(len(cells), dtype=np.int64)
    return list(forms), np.fromiter(map(codes.__getitem__, spelled), np.int64, len(cells))


def _form(spelling: bytes) -> bytes:
    if b"0" not in spelling:
        return spelling and b"a"
    form = _REPEATS.sub(rb"\1", spelling[:60])
    return b"0" if _NUMBER.fullmatch(form) and form != b"0.0.0" else form


def _odd_groups(patterns: Indices, departures: Indices) -> list[Indices]:
    """Claims differ too, in the columns that only some fill. Totals differ in more, so those groups come first."""
    odd = np.flatnonzero(departures)
    ranks = Counter(dict(zip(patterns[odd].tolist(), departures[odd].tolist(), strict=True)))
    return [odd[patterns[odd] == pattern] for pattern, _ in ranks.most_common(_MOST_GROUPS)]
