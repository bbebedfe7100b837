"""What the words of a label say about it."""

import re
from collections.abc import Iterable

from xlrobust.triangles.triangle import Entry

YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d")

_DIGIT = re.compile(r"\d")
_NUMBER = re.compile(r"\d{1,9}(?:[.,]\d{1,9})?")
_OLDER_ORIGINS = re.compile(
    r"(?<![a-z])(prior|previous|earlier|before|older)(?![a-z])|^(pre|up to|<=?|≤)[ -]?([a-z]y ?)?\d", re.IGNORECASE
)
_TOTAL = re.compile(r"((grand|sub)[ -]?)?(totals?|sum|all)\b", re.IGNORECASE)
_ORIGIN = re.compile(
    r"^([apu]y|uwy?|aq|acc(ident)?|origin|policy|underwriting)(?![a-z])"
    r"|^([1-4]q|q[1-4]\W|\d\d/|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W?)\d\d$",
    re.IGNORECASE,
)
_AGE = re.compile(r"^(dev(elopment)?|lag|age)(?![a-z])|^\d{1,3} ?(m|mos?|mths?|months?)\.?$", re.IGNORECASE)


def has_digit(entry: Entry) -> bool:
    """Whether `entry` is a number, or text with one in it."""
    return isinstance(entry, float) or (entry is not None and _DIGIT.search(entry) is not None)


def numbers_in(entry: Entry) -> list[float]:
    """The numbers that a label holds.

    >>> numbers_in(12.0), numbers_in("108-120 months"), numbers_in("Ult")
    ([12.0], [108.0, 120.0], [])
    """
    if isinstance(entry, str):
        return [float(number.replace(",", ".")) for number in _NUMBER.findall(entry[:100])]
    return [] if entry is None else [entry]


def same_pattern(first: Entry, second: Entry) -> bool:
    """Whether two entries are both numbers, or differ only as "1 year" and "2 years" do."""
    if isinstance(first, str) and isinstance(second, str):
        return re.sub(r"[\ds]", "", first) == re.sub(r"[\ds]", "", second)
    return isinstance(first, float) and isinstance(second, float)


def pools_origins(label: str) -> bool:
    """Whether `label` gathers older origins, as "2014 and prior" and "<2015" do."""
    return _OLDER_ORIGINS.search(label) is not None


def is_caption(entry: Entry) -> bool:
    """Whether `entry` is a word such as "Months", which names no origin."""
    return isinstance(entry, str) and not has_digit(entry) and not pools_origins(entry)


def is_total(label: str) -> bool:
    """Whether `label` names a total. "All prior years" does not."""
    return bool(_TOTAL.match(label)) and not pools_origins(label)


def is_origin_text(entry: Entry) -> bool:
    """Whether `entry` is text such as "AY 7", "2020Q1" or "Jan-20"."""
    return isinstance(entry, str) and bool(YEAR.search(entry) or _ORIGIN.search(entry)) and has_digit(entry)


def is_age_text(entry: Entry) -> bool:
    """Whether `entry` is text such as "12 months" or "Dev 3"."""
    return isinstance(entry, str) and bool(_AGE.search(entry)) and has_digit(entry)


def prior_labels(origins: Iterable[object]) -> set[str]:
    """The labels that pool the origins before the others, as in Schedule P. Labels that count back pool nothing.

    >>> prior_labels(["1980 & prior", 1981.0]), prior_labels(["2nd prior", "1st prior", "Current"])
    ({'1980 & prior'}, set())
    """
    labels = set(origins)
    pooling = {label for label in labels if isinstance(label, str) and pools_origins(label)}
    if 2 * len(pooling) > len(labels) or (pooling and any("current" in str(label).lower() for label in labels)):
        return set()
    return pooling
