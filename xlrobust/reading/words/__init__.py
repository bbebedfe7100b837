"""The one vocabulary. No list of words is complete, so a word only confirms or breaks a tie."""

import re
import unicodedata

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|#")


def words(text: str) -> str:
    """The Latin words of `text` in lower case.

    >>> words("CumPaidLoss_2024 (année)")
    'cum paid loss annee'
    """
    plain = unicodedata.normalize("NFKD", text[:200]).encode("ascii", "ignore").decode()
    return " ".join(_WORD.findall(plain)).lower()
