"""Read numbers that are stored as text, without guessing whether "1,250" is a thousand or one and a quarter."""

import math
import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from xlrobust.errors import InputError
from xlrobust.names import quoted

DecimalMark = Literal[".", ","]

_LONGEST_NUMBER = 80
_PLAIN_CHARACTERS = str.maketrans(
    {
        **dict.fromkeys("\u2212\u2012\u2013\u2014", "-"),
        **dict.fromkeys("\u00a0\u2007\u2009\u202f\t\r\n", " "),
        **dict.fromkeys("\u200b\u200e\u200f\ufeff", ""),
        "\u2019": "'",
        # Full-width digits and signs, as East Asian keyboards type them.
        **{chr(code + 0xFEE0): chr(code) for code in range(ord("!"), ord("~") + 1)},
        "\uffe5": "¥",
        # Arabic digits, with their decimal mark and their separator of thousands.
        **{chr(0x660 + digit): str(digit) for digit in range(10)},
        "\u066b": ".",
        "\u066c": "'",
    }
)
_CURRENCY_CODES = (
    "USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|NOK|SEK|DKK|ISK|PLN|CZK|HUF|RON|BGN|RUB|UAH|TRY|ILS|AED|SAR|QAR|KWD|BHD|OMR|EGP"
    "|ZAR|NGN|KES|GHS|INR|PKR|LKR|BDT|NPR|CNY|RMB|HKD|TWD|KRW|SGD|MYR|THB|IDR|PHP|VND|BRL|MXN|ARS|CLP|COP"
    "|TZS|UGX|ZMW|BWP|MUR|MAD|TND|XOF|XAF|JOD|KZT|RSD|UYU|TTD|JMD|BMD|FJD"
)
_CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[£€¥₹₨₩₪₺₽₦₱₫₴฿¢円元원]|S?[Ff]r\.|[Kk]r\.?|R[sp]\.?|zł|Kč|Ft|lei|TL|[Ee]uros?|S/\.?"
    rf"|(?:RM?|KSh|Ksh|SFr|Fr)(?= ?\d{{1,3}}[ ,.']\d| \d)|R(?=\d+[,.]\d)|{_CURRENCY_CODES})"
)
# In "25.000,-", "Fr. 80.--" and "Rs. 500/-" the dash stands for no cents, and is no minus.
_NO_CENTS = re.compile(r"(?<=\d)(?:([.,]) ?(?:--?|=)|[/:][-=])(?=\)?(?: ?\D{1,4})?$)")
_NOT_DIGIT = re.compile(r"\D")
# "$000" and "(000)" name the unit of a column.
_THOUSANDS = re.compile(r"000(?:[., ]000)*")
_CURRENCY_SIGN = re.compile(_CURRENCY)
_AMOUNT = re.compile(
    rf"(?P<before>(?:[-+(] ?|{_CURRENCY} ?){{0,3}})"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.,])?)(?P<exponent>[eE][-+]?\d{1,4})?"
    rf"(?P<after>(?: ?[-%)]| ?{_CURRENCY}){{0,3}})"
)
# "1.2M", "5k", ">1000" and "1000+" are amounts, so skipping them as labels would lose a claim. "12m" is an age.
_ABBREVIATED = re.compile(
    rf"(?!\d+ ?m$)[-(]?{_CURRENCY}? ?"
    r"(?:\d[\d.,]* ?(?:k|m|mm|mn|bn|thousand|million|billion)\)?|[<>~≈≥≤]=? ?\$?\d[\d.,]*"
    r"|(?:\d[\d.,]{3,}|\d[.,]\d)[+*?])",
    re.IGNORECASE,
)


def _digits_pattern(mark: str, separator: str) -> re.Pattern[str]:
    grouped = "|".join(rf"[1-9]\d{{0,2}}(?:{re.escape(gap)}\d{{3}})+" for gap in (separator, " ", "'"))
    lakhs = rf"[1-9]\d?(?:{re.escape(separator)}\d\d)+{re.escape(separator)}\d{{3}}"
    return re.compile(rf"(?P<whole>\d*|{grouped}|{lakhs})(?:{re.escape(mark)}(?P<fraction>\d*))?")


_WITH_POINT = _digits_pattern(".", ",")
_WITH_COMMA = _digits_pattern(",", ".")


class Readings(NamedTuple):
    """What a text is worth with a decimal point and with a decimal comma; None where it cannot be read that way."""

    point: float | None
    comma: float | None


class UnreadableNumberError(InputError):
    """The text at `index` is meant as a number but has no single value. `problem` completes "The cell ..."."""

    def __init__(self, index: int, problem: str, *, ambiguous: bool) -> None:
        super().__init__(f"Value {index + 1} {problem}.")
        self.index = index
        self.problem = problem
        self.ambiguous = ambiguous


def readings(text: str) -> Readings | None:
    """Both readings of `text`, or None if it is a label and not meant as a number."""
    plain = text.translate(_PLAIN_CHARACTERS).strip().removeprefix("'")
    if plain.startswith('="'):  # how some exports keep Excel from changing a value
        plain = plain[2:].removesuffix('"')
    if len(plain) > _LONGEST_NUMBER:
        return None
    if "-" in plain or "=" in plain:
        plain = _NO_CENTS.sub(lambda ending: f"{ending[1]}00" if ending[1] else "", plain)
    amount = _AMOUNT.fullmatch(plain)
    if amount is None:
        return Readings(None, None) if _ABBREVIATED.fullmatch(plain) else None
    digits, signs = amount["digits"], amount["before"] + amount["after"]
    if _THOUSANDS.fullmatch(digits):
        return None
    negations = signs.count("-") + signs.count("(")
    if signs.count("(") != signs.count(")") or negations + signs.count("+") > 1 or signs.count("%") > 1:
        return Readings(None, None)
    exponent = int((amount["exponent"] or "e0")[1:]) - 2 * signs.count("%")
    point, comma = _value(_WITH_POINT, digits, exponent, negations), _value(_WITH_COMMA, digits, exponent, negations)
    # Dollars, pounds and rupees are written with a decimal point, so their comma separates thousands.
    if "," in digits and point is not None and amount["before"].strip("-+( ") in ("$", "US$", "£", "₹", "Rs", "Rs."):
        comma = None
    return Readings(point, comma)


def currency_of(text: str) -> str | None:
    """The currency sign or code in the amount `text`."""
    found = _CURRENCY_SIGN.search(text)
    return found[0] if found else None


def currency_in_format(code: str) -> str | None:
    """The currency that a workbook's number format shows. In [$€-407] and [$-409] the dollar sign is none."""
    return currency_of(re.sub(r'\[\$|[\\"]|_.|\[[^$\]]*\]', "", code))


def is_currency(text: str) -> bool:
    """Whether `text` is nothing but a currency's sign or code."""
    return bool(_CURRENCY_SIGN.fullmatch(text) or _CURRENCY_SIGN.fullmatch(text.upper()))


def _value(pattern: re.Pattern[str], digits: str, exponent: int, negations: int) -> float | None:
    parts = pattern.fullmatch(digits)
    if parts is None:
        return None
    whole = _NOT_DIGIT.sub("", parts["whole"])
    value = float(f"{whole or 0}.{parts['fraction'] or 0}e{exponent}")
    if math.isinf(value):
        return None
    return -value if negations else value


def read_numbers(texts: Sequence[str], decimal: DecimalMark | None = None) -> list[float | None]:
    """The value of each text, None for a label. All share one decimal mark: `decimal`, or the one that they allow."""
    found = [readings(text) for text in texts]
    numbers = [(index, reading) for index, reading in enumerate(found) if reading is not None]
    for index, reading in numbers:
        if reading.point is None and reading.comma is None:
            problem = f"holds {quoted(texts[index])}, which looks like a number but cannot be read as one"
            raise UnreadableNumberError(index, problem, ambiguous=False)
        if decimal is None and None in reading:
            decimal = "," if reading.point is None else "."

    values: list[float | None] = [None] * len(texts)
    for index, reading in numbers:
        if decimal is None and reading.point != reading.comma:
            problem = f"holds {quoted(texts[index])}, which could be {reading.point:.12g} or {reading.comma:.12g}"
            raise UnreadableNumberError(index, problem, ambiguous=True)
        values[index] = reading.comma if decimal == "," else reading.point
        if values[index] is None:
            mark = "comma" if decimal == "," else "point"
            problem = f"holds {quoted(texts[index])}, but the other numbers have a decimal {mark}"
            raise UnreadableNumberError(index, problem, ambiguous=False)
    return values
