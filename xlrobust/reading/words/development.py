"""Labels of origins, ages and the rows that stand under a triangle."""

import re

from xlrobust.reading.words import words

_ORIGIN = re.compile(
    r"\b(origin|accident|acc|ay|uy|uw|uwy|py|underwriting|occurrence|cohort|anfalljahr|schadenjahr|survenance"
    r"|(policy|loss|report) (year|quarter|month|period))\b"
)
_PERIOD = re.compile(r"\b(year|yr|quarter|month|period|jahr|annee)\b")
_AGE = re.compile(
    r"\b(age|lag|dev|development|dy|maturity|delay|months|valuation|val|evaluation|eval|calendar|cy|as (of|at)|asof"
    r"|(payment|transaction) (year|quarter|month|period|date)|abwicklung\w*|developpement)\b"
)
_AVERAGE = re.compile(r"\b(averages?|avg|mean|median|weighted|wtd|selected|ldfs?|cdfs?|factors?|ratios?)\b")


def names_origin(heading: str) -> bool:
    """Whether `heading` names an accident, underwriting or report period."""
    return bool(_ORIGIN.search(words(heading)))


def names_period(heading: str) -> bool:
    """Whether `heading` names a period of any kind."""
    return bool(_PERIOD.search(words(heading)))


def names_age(heading: str) -> bool:
    """Whether `heading` names a development age or a valuation date."""
    return bool(_AGE.search(words(heading)))


def names_average(label: str) -> bool:
    """Whether `label` names one of the rows that stand under a triangle, such as "3-year average" or "Selected"."""
    return bool(_AVERAGE.search(words(label)))
