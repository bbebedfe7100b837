"""What the words of a heading or a row label say about the numbers beside it."""

import re
import unicodedata

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|#")

_LOSS = re.compile(
    r"\b(loss(es)?|sizes?|amounts?|amt|paid|incurred|incur|severity|damages?|costs?|indemnity|payments?|values?"
    r"|cum|cumulative|incremental|reported|schaden\w*|betrag|montant|sinistres?|importe|schade)\b"
)
_NOT_LOSS = re.compile(
    r"#|\b(id|no|nr|num|number|ref|reference|code|zip|index|rank|row|counts?|ratio|years?|yr|ay|uy|quarter|month|day"
    r"|date|origin|age|lag|censored|flag|premiums?|exposure|alae|unnamed|jahr|annee)\b"
)
# In "Paid to date" and "Loss net of deductible", only the first word says what the numbers are.
_QUALIFIER = re.compile(r"(?<=\w) (to date|as (of|at)|(net|gross|excess) of|incl\w*|excl\w*|after|before|in|at|by)\b.*")
_DEDUCTIBLE = re.compile(r"\b(deductibles?|ded|retention|threshold|truncation|franchise)\b")
_LIMIT = re.compile(r"\b(limits?|cap|censoring)\b")
_ORIGIN = re.compile(
    r"\b(origin|accident|acc|ay|uy|uw|uwy|py|underwriting|occurrence|cohort|anfalljahr|schadenjahr|survenance"
    r"|(policy|loss|report) (year|quarter|month|period))\b"
)
_PERIOD = re.compile(r"\b(year|yr|quarter|month|period|jahr|annee)\b")
_AGE = re.compile(
    r"\b(age|lag|dev|development|dy|maturity|delay|months|valuation|val|evaluation|eval|calendar|cy|as (of|at)|asof"
    r"|(payment|transaction) (year|quarter|month|period|date)|abwicklung\w*|developpement)\b"
)
_TOTAL = re.compile(
    r"\b((sub|grand)? ?totals?|sum|summe|gesamt\w*|insgesamt|zwischensumme|totaal|totale?|totalt|totaux|somme|suma"
    r"|summa|soma|i alt|razem|celkem)\b|^all( years| origins| claims)?$"
)
_TOTAL_IN_OTHER_SCRIPTS = re.compile("итого|всего|合計|合计|总计|総計|小計|小计|합계", re.IGNORECASE)
_STATISTIC = re.compile(
    r"(\w+ ){1,2}(average|mean|count)|"
    r"(mean|average|avg|median|count|n|number|min|minimum|max|maximum|largest|smallest|sd|std|stdev|std dev"
    r"|standard deviation|variance|mittelwert|anzahl|moyenne)( of)?( loss(es)?| claims?| rows| records| severity)?"
)
_AVERAGE = re.compile(r"\b(averages?|avg|mean|median|weighted|wtd|selected|ldfs?|cdfs?|factors?|ratios?)\b")


def words(text: str) -> str:
    """The Latin words of `text` in lower case.

    >>> words("CumPaidLoss_2024 (année)")
    'cum paid loss annee'
    """
    plain = unicodedata.normalize("NFKD", text[:200]).encode("ascii", "ignore").decode()
    return " ".join(_WORD.findall(plain)).lower()


def names_loss(heading: str) -> bool:
    """Whether `heading` says that its column holds losses."""
    return bool(_LOSS.search(words(heading))) and not names_other_than_loss(heading)


def names_other_than_loss(heading: str) -> bool:
    """Whether `heading` says that its numbers are something else, such as years, identifiers or limits."""
    return any(pattern.search(_subject(heading)) for pattern in (_NOT_LOSS, _DEDUCTIBLE, _LIMIT))


def _subject(heading: str) -> str:
    return _QUALIFIER.sub("", words(heading.partition("(")[0] or heading))


def names_deductible(heading: str) -> bool:
    """Whether `heading` names the amount under which a claim is not reported."""
    return bool(_DEDUCTIBLE.search(_subject(heading)))


def names_limit(heading: str) -> bool:
    """Whether `heading` names the amount at which a claim is capped."""
    return bool(_LIMIT.search(_subject(heading)))


def names_origin(heading: str) -> bool:
    """Whether `heading` names an accident, underwriting or report period."""
    return bool(_ORIGIN.search(words(heading)))


def names_period(heading: str) -> bool:
    """Whether `heading` names a period of any kind."""
    return bool(_PERIOD.search(words(heading)))


def names_age(heading: str) -> bool:
    """Whether `heading` names a development age or a valuation date."""
    return bool(_AGE.search(words(heading)))


def names_total(label: str) -> bool:
    """Whether `label` holds a word for a total."""
    return bool(_TOTAL.search(words(label)) or _TOTAL_IN_OTHER_SCRIPTS.search(label))


def names_statistic(label: str) -> bool:
    """Whether `label` is the name of a summary, such as "Average", "Number of claims" or "North Count"."""
    return not re.search(r"\d", label) and bool(_STATISTIC.fullmatch(words(label)))


def names_average(label: str) -> bool:
    """Whether `label` names one of the rows that stand under a triangle, such as "3-year average" or "Selected"."""
    return bool(_AVERAGE.search(words(label)))


def may_name_kind(label: str) -> bool:
    """Whether a `label` that reads as a summary could also be a kind of claim, as "Total loss" or "Below average"."""
    return not re.search(r"sub|grand|sum|zwischen", words(label)) and (names_total(label) or " " in words(label))
