"""Headings that say what the numbers under them are: losses, limits, deductibles or something else."""

import re

from xlrobust.reading.words import words

_LOSS = re.compile(
    r"\b(loss(es)?|sizes?|amounts?|amt|paid|incurred|incur|severity|damages?|costs?|indemnity|payments?|values?"
    r"|cum|cumulative|incremental|reported|schaden\w*|betrag|montant|sinistres?|importe|schade)\b"
)
# These decide only where no heading has one of the words above.
_MAYBE_LOSS = re.compile(
    r"\b(totals?|gross|net|ultimate|fgu|settlement|settled|aufwand|zahlung\w*|\w+betrag|gesamt\w*|cout|charge"
    r"|schadelast|importo|monto|valor|bedrag|\w*belop+|belob|kwota|\w+ claims?)\b"
)
_PART_OF_LOSS = re.compile(r"\b(reserves?|outstanding|recover\w+|salvage|subrogation|expenses?|fees?)\b")
_INSURED = re.compile(
    r"\b(insured (value|amount|sum)|(sums?|amount|value) [ia][ns]sured|"
    r"tiv|tsi|eml|pml|versicherungssumme|asegurad[oa]|assicurat[oa]|verzekerde?|payroll|turnover"
    r"|(vehicle|veh|building|property|contents|market|replacement|declared|insurable|asset) values?|coverage amount)\b"
)
_ID = r"(id|no|nr|num|number|ref|reference|code|#)"
_MARK = re.compile(rf"(\b|(?=#))({_ID}|years?|yr|ay|uy|quarter|month|date|jahr|annee|datum)(\b|$)")
_CLAIM_ID = re.compile(
    rf"(claim|clm|loss|file|schaden|sinistre|dossier)s? ?({_ID}|nummer)|"
    r"schadens?(nr|nummer)|(no|n|numero) (de )?(sinistre|siniestro)"
)
_BARE_ID = re.compile(r"claim|dossier|file|id|ref|reference|sinistre|siniestro|sinistro")
_SOME_AMOUNT = re.compile(r".+ (amounts?|amt|values?|sizes?|costs?)|values?( .+)?|(amount|montant|importe) .+")
_OF_A_CLAIM = re.compile(r"loss|claim|paid|incur|damage|indemn|payment|settle|total|gross|net|ultimate|sini[se]")
_VALUATION = re.compile(r"\b(e?valuation|valued|val date|as (of|at)|asof|stichtag|peildatum|arrete)\b")
_HOLDER = re.compile(r"\b(pol|polic\w+|treaty|contract|account|insured|event|cat|location|class|post\w*|vertrag\w*)\b")
_COUNT = re.compile(
    r"((claims?|loss) )?(counts?|cnt|freq|frequency)|(n|no|nr|num|number|count|#) (of )?(claims|losses)|n|claims"
    r"|\w*anzahl( \w+)?|haufigkeit|nombre( de)? sinistres|nombre|nb( \w+)?|aantal( \w+)?|antall?|cantidad|frecuencia"
    r"|stuck(zahl)?|qty|quantity|occurrences"
)
_CURRENCY = re.compile(r"\b(currency|ccy|curr?|wahrung|waehrung|devise|monnaie|moneda|moeda|valuta|waluta)\b")
_NOT_LOSS = re.compile(
    r"#|\b(id|no|nr|num|number|ref|reference|code|zip|index|rank|row|counts?|ratio|years?|yr|ay|uy|quarter|month|day"
    r"|date|datum|origin|age|lag|censored|flag|premiums?|exposure|unnamed|\w*jahr|annee|\w*nummer)\b"
)
# In "Paid to date" and "Loss net of deductible", only the first word says what the numbers are.
_QUALIFIER = re.compile(r"(?<=\w) (to date|as (of|at)|(net|gross|excess) of|incl\w*|excl\w*|after|before|in|at|by)\b.*")
_DEDUCTIBLE = re.compile(r"\b(deductibles?|ded|retention|threshold|truncation|franchise|sir|selbstbehalt)\b")
_LIMIT = re.compile(r"\b(limits?|cap|censoring|deckungssumme)\b")


def names_loss(heading: str) -> bool:
    """Whether `heading` says that its column holds losses."""
    return bool(_LOSS.search(words(heading))) and not names_other_than_loss(heading)


def names_other_than_loss(heading: str) -> bool:
    """Whether `heading` says that its numbers are something else, such as years, identifiers or limits."""
    return names_no_amount(heading) or "alae" in _subject(heading).split()


def names_no_amount(heading: str) -> bool:
    """Whether `heading` rules out that its numbers are any measure of the loss, with its expenses or without."""
    return any(pattern.search(_subject(heading)) for pattern in (_NOT_LOSS, _INSURED, _DEDUCTIBLE, _LIMIT))


def hints_at_loss(heading: str) -> bool:
    """Whether `heading` has a word for a loss, or one that often stands for it, such as "Gross" or "Total"."""
    return bool(_LOSS.search(text := words(heading)) or _MAYBE_LOSS.search(text))


def names_part_of_loss(heading: str) -> bool:
    """Whether `heading` names only a part of a claim, such as its reserve."""
    return bool(_PART_OF_LOSS.search(_subject(heading))) and not re.search("paid|incurred|loss", words(heading))


def names_mark(heading: str) -> bool:
    """Whether `heading` names an id, a date or a period."""
    return bool(_MARK.search(_subject(heading)))


def names_date(heading: str) -> bool:
    """Whether `heading` names a date. "Paid to date" does not."""
    return not {"date", "datum", "fecha"}.isdisjoint(_subject(heading).split())


def names_claim_id(heading: str) -> bool:
    """Whether `heading` names the claim's own number."""
    return bool(_CLAIM_ID.fullmatch(words(heading)))


def may_name_claim_id(heading: str) -> bool:
    """Whether `heading` is a bare word such as "Claim" or "Ref"."""
    return bool(_BARE_ID.fullmatch(words(heading)))


def names_some_amount(heading: str) -> bool:
    """Whether `heading` names the amount of something, without saying that it is a claim's, as "Loan amount" does."""
    return bool(_SOME_AMOUNT.fullmatch(text := words(heading))) and not _OF_A_CLAIM.search(text)


def names_paid(heading: str) -> bool:
    """Whether `heading` names what has been paid so far."""
    return "paid" in words(heading).split()


def names_valuation(heading: str) -> bool:
    """Whether `heading` names the date at which claims were valued."""
    return bool(_VALUATION.search(words(heading)))


def names_holder(heading: str) -> bool:
    """Whether `heading` names what several claims may share, such as a policy or an event."""
    return bool(_HOLDER.search(words(heading)))


def names_count(heading: str) -> bool:
    """Whether `heading` names a number of claims."""
    return bool(_COUNT.fullmatch(words(heading)))


def names_currency(heading: str) -> bool:
    """Whether `heading` names the currency of each amount."""
    return bool(_CURRENCY.search(words(heading)))


def _subject(heading: str) -> str:
    return _QUALIFIER.sub("", words(heading.partition("(")[0] or heading))


def names_deductible(heading: str) -> bool:
    """Whether `heading` names the amount under which a claim is not reported."""
    return bool(_DEDUCTIBLE.search(_subject(heading)))


def names_limit(heading: str) -> bool:
    """Whether `heading` names the amount at which a claim is capped."""
    return bool(_LIMIT.search(_subject(heading)))
