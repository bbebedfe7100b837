"""Read the years, quarters, months and dates that label a triangle, and its ages."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple

from xlrobust.errors import InputError
from xlrobust.files.grid import Cell, cell_text, serial_date
from xlrobust.names import fold, quoted

DateOrder = Literal["dmy", "mdy"]

_YEAR = r"(?P<year>1[89]\d\d|2[01]\d\d)"
_SHORT_YEAR = r"(?P<year>\d{4}|\d\d)"
_MONTH_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_PART = r"(?P<kind>[QHM])(?P<part>\d\d?)"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_YEAR}(?:\.0+)?年?",
        rf"{_YEAR}[-/ ]?{_PART}",
        rf"{_PART}[-/ ]{_SHORT_YEAR}",
        rf"(?P<part>[1-4])(?P<kind>[QH])[-/ ]?{_SHORT_YEAR}",
        rf"{_YEAR}[-/.](?P<month>\d\d?)(?:[-/.](?P<day>\d\d?))?",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)?",
        rf"(?P<month>\d\d?)[-/.]{_YEAR}",
        rf"(?:(?P<day>\d\d?)\.?[-/ ]?)?{_MONTH_NAME}[-/ ]?{_SHORT_YEAR}",
        rf"{_MONTH_NAME} (?P<day>\d\d?),? {_YEAR}",
        rf"(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)[-/.]{_SHORT_YEAR}",
    )
]
_PREFIX = re.compile(r"(?:[acfpu]y|uwy?|x|@|as (?:of|at)|(?:[a-z]+ )?year)[ _]?(?=\d)", re.IGNORECASE)
_TIME = re.compile(r"[T ]\d\d?:\d\d[\d:.]*(?: ?[AP]M|Z|[-+]\d\d:?\d\d)?$")
_SPLIT_YEAR = re.compile(rf"{_YEAR} ?[-/\u2013] ?(?:\d\d)?(?P<next>\d\d)")
_EXPONENT = re.compile(r"\d(?:\.\d+)?[eE]\+0?\d")
_GROUPED_YEAR = re.compile(r"^([12])[,.' ]((?<=1.)9\d\d|(?<=2.)0\d\d)(?:[.,]0+)?$")
_QUARTER_CODE = re.compile(r"(?P<year>(?:19|20)\d\d)(?:(?P<part>[1-4])|(?P<fraction>\.(?:25|50?|75)))")
_SERIAL = re.compile(r"[1-6]\d{4}(?:\.0+)?")
# English, German, French, Spanish and Dutch.
_MONTH_NAMES = (
    "jan|ene", "feb|fev", "mar|mrz|mrt|maa", "apr|avr|abr", "may|mai|mei", "jun|juin",
    "jul|juil", "aug|aou|ago", "sep", "oct|okt", "nov", "dec|dez|dic",
)  # fmt: skip
_MONTHS_IN = {"q": 3, "h": 6, "m": 1}
_AGE = re.compile(
    r"(?:[^\W\d]{1,30}[ .:]{1,2}){0,3}[^\W\d]{0,30}(?!000)(\d{1,4}(?:[.,]\d{1,2})?) ?(?:[^\W\d]{1,12}\.?|\+)?"
)
_OLDEST_AGE = 1500


class Period(NamedTuple):
    """The first month of a period and the first after it, counted from year 0. A date is no period in itself."""

    start: int
    end: int
    is_date: bool = False


def read_age(cell: Cell) -> float | None:
    """The development age that `cell` names.

    >>> [read_age(cell) for cell in (12.0, "24 months", "Dev 3", "X48", "12-24", "1995")]
    [12.0, 24.0, 3.0, 48.0, None, None]
    """
    found = _AGE.fullmatch(_plain(cell))
    age = float(found[1].replace(",", ".")) if found else None
    return age if age is not None and age <= _OLDEST_AGE else None


def is_period(cell: Cell) -> bool:
    """Whether `cell` names a period or a date in any reading."""
    return bool(_period(cell, "dmy") or _period(cell, "mdy") or _split_year(cell))


def read_periods(cells: Sequence[Cell], order: DateOrder | None) -> list[Period] | None:
    """The period of each of `cells`, which all differ, or None unless every one names a period."""
    split_years = list(filter(None, map(_split_year, cells)))
    if len(split_years) == len(cells):
        return split_years
    orders: list[DateOrder] = [order] if order else ["dmy", "mdy"]
    readings = [list(filter(None, (_period(cell, each) for cell in cells))) for each in orders]
    complete = [periods for periods in readings if len(periods) == len(cells)]
    if len(complete) < 2 or complete[0] == complete[1]:
        return complete[0] if complete else None
    # Read the wrong way round, the first days of a year's quarters all fall in January.
    apart = [periods for periods in complete if len(set(periods)) == len(cells)]
    if len(apart) == 1:
        return apart[0]
    example = next(cell for cell, one, other in zip(cells, *complete, strict=True) if one != other)
    raise InputError(f"The date {quoted(example)} could have the day or the month first. Pass --dates dmy or mdy.")


def _plain(cell: Cell) -> str:
    """A label without the number format that it may share with the losses: 1,981 is a year."""
    text = unicodedata.normalize("NFKC", cell_text(cell)[:60])
    if _EXPONENT.fullmatch(text):
        return cell_text(float(text))
    return _GROUPED_YEAR.sub(r"\1\2", text)


def _bare(cell: Cell) -> str:
    text = _TIME.sub("", _plain(cell)).rstrip("*")
    return text[prefix.end() :] if (prefix := _PREFIX.match(text)) else text


def _split_year(cell: Cell) -> Period | None:
    """A year such as 2019/20."""
    found = _SPLIT_YEAR.fullmatch(_bare(cell))
    if found is None or (int(found["year"]) + 1) % 100 != int(found["next"]):
        return None
    return Period(12 * int(found["year"]), 12 * int(found["year"]) + 12)


def _period(cell: Cell, order: DateOrder) -> Period | None:
    text = _bare(cell)
    if quarter := _QUARTER_CODE.fullmatch(text):
        text = f"{quarter['year']}Q{quarter['part'] or int(4 * float(quarter['fraction'])) + 1}"
    elif _SERIAL.fullmatch(text):
        text = str(serial_date(float(text)))
    found = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if found is None:
        return None
    parts = {name: value for name, value in found.groupdict().items() if value}
    year = int(parts["year"])
    if year < 100:
        year += 2000 if year < 50 else 1900
    if "kind" in parts:
        length = _MONTHS_IN[parts["kind"].lower()]
        end = length * int(parts["part"])
        return Period(12 * year + end - length, 12 * year + end) if 0 < end <= 12 else None
    if "first" in parts:
        day_first = order == "dmy" or parts["mark"] == "."
        parts["day"], parts["month"] = (parts["first"], parts["second"])[:: 1 if day_first else -1]
    if "name" in parts:
        named = (str(month) for month, names in enumerate(_MONTH_NAMES, 1) if re.match(names, fold(parts["name"])))
        parts["month"] = next(named, "0")
    if "month" not in parts:
        return Period(12 * year, 12 * year + 12)
    try:
        date = datetime.date(year, int(parts["month"]), int(parts.get("day", 28)))
    except ValueError:
        return None
    month = 12 * year + date.month - 1
    # A valuation on 1 January closes the year before.
    return Period(month, month + (date.day > 15), is_date="day" in parts)
