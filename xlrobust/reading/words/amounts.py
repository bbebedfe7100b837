"""Headings that say what the numbers under them are: losses, limits, deductibles or something else."""

import re

from xlrobust.reading.words import words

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
