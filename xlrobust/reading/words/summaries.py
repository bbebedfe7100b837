"""Labels of totals and statistics."""

import re
from collections.abc import Sequence

from xlrobust.reading.words import words

_TOTAL = re.compile(
    r"\b((sub|grand)? ?totals?|sum|summe|gesamt\w*|insgesamt|zwischensumme|totaal|totale?|totalt|totaux|somme|suma"
    r"|summa|soma|i alt|razem|celkem"
    r"|\w*summe|delsum\w*|subtotaal|subtotale|yhteensa|toplam|osszesen|ukupno)\b|^all( years| origins| claims)?$"
)
_TOTAL_IN_OTHER_SCRIPTS = re.compile("итого|всего|合計|合计|总计|総計|小計|小计|합계", re.IGNORECASE)
_STATUS = re.compile(r"(re ?)?open(ed)?|closed|pending|new|tb[acd]|various|offen|ouvert|en cours|abierto")
_ONE_DIGIT = bytes.maketrans(b"123456789", b"0" * 9)
_STATISTIC = re.compile(
    r"(\w+ ){1,2}(average|mean|count)|"
    r"(mean|average|avg|median|count|n|number|min|minimum|max|maximum|largest|smallest|sd|std|stdev|std dev"
    r"|standard deviation|variance|mittelwert|anzahl|moyenne)( of)?( loss(es)?| claims?| rows| records| severity)?"
)


def names_total(label: str) -> bool:
    """Whether `label` holds a word for a total."""
    return bool(_TOTAL.search(words(label)) or _TOTAL_IN_OTHER_SCRIPTS.search(label))


def names_statistic(label: str) -> bool:
    """Whether `label` is the name of a summary, such as "Average", "Number of claims" or "North Count"."""
    return not re.search(r"\d", label) and bool(_STATISTIC.fullmatch(words(label)))


def names_status(text: str) -> bool:
    """Whether `text` stands for an id or a date that a claim does not have yet."""
    return bool(_STATUS.fullmatch(words(text)))


def summary_labels(cells: Sequence[object]) -> list[tuple[int, str]]:
    """The `cells` that name a total or a statistic, each with its position."""
    texts = [cell if type(cell) is str else "" for cell in cells]
    # With their digits all alike, a million claim numbers are a few labels to judge.
    joined = "\0".join(texts)
    if joined.count("\0") >= len(texts) > 0:
        return summary_labels([text.replace("\0", "") for text in texts])
    forms = joined.encode(errors="replace").translate(_ONE_DIGIT).split(b"\0")
    named = {form for form in set(forms) if _names_summary(form.decode())}
    return [(at, texts[at]) for at, form in enumerate(forms) if form in named] if named else []


def _names_summary(label: str) -> bool:
    # In a long text the word must come first, as in "Total for the policy period from ... to ...".
    opening = label if len(parts := label.split()) <= 6 else parts[0]
    return len(label) > 1 and (names_total(opening) or names_statistic(label))


def may_name_kind(label: str) -> bool:
    """Whether a `label` that reads as a summary could also be a kind of claim, as "Total loss" or "Below average"."""
    return not re.search(r"sub|grand|sum|zwischen", words(label)) and (names_total(label) or " " in words(label))
