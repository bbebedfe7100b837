"""The ways in which people number origins and ages."""

import operator
from itertools import pairwise

_AGE_STEPS = (0.25, 0.5, 1, 3, 6, 12)
_PERIOD_DAYS = ((28, 31), (89, 92), (181, 184), (365, 366))
# From one code to the next within a year and across its end: 2021.1, 2021.01, 2021.03 and 2021.25.
_DECIMAL_STEPS = (0.1, 0.7, 0.01, 0.89, 0.03, 0.91, 0.25, 0.5)


def are_ages(numbers: list[float]) -> bool:
    """Years, quarters or months of development, in even steps from the first or the second."""
    steps = set(_steps(numbers))
    return len(steps) == 1 and (step := steps.pop()) in _AGE_STEPS and 0 <= numbers[0] <= 2 * step


def are_years_in_months(numbers: list[float]) -> bool:
    """Ages such as 12, 24, 36, which no one gives to origins."""
    return len(numbers) > 2 and numbers[1] - numbers[0] == 12 and are_ages(numbers)


def may_be_ages(numbers: list[float]) -> bool:
    """Rarer ages: uneven months, or even steps of any size. The last may stand for ultimate, as 999 does."""
    in_quarters = numbers[0] <= 12 and all(number % 3 == 0 for number in numbers[:-1])
    return len(numbers) > 3 and (in_quarters or len(set(_steps(numbers[:-1]))) == 1)


def are_origins(numbers: list[float]) -> bool:
    """1, 2, 3, or years, or dates, in either order."""
    if len(numbers) < 2:
        return False
    if numbers[0] > numbers[-1]:
        numbers = numbers[::-1]
    return (numbers[0] in (0, 1) and set(_steps(numbers)) == {1}) or are_dates(numbers)


def may_be_origins(numbers: list[float]) -> bool:
    """Rarer origins: two-digit years, a count from any start, scattered years, or date serials days or weeks apart."""
    if len(numbers) < 3 or not all(map(float.is_integer, numbers)):
        return False
    pairs = list(pairwise(numbers))
    return (
        all(0 <= low < 100 and (high - low) % 100 == 1 for low, high in pairs)
        or all(1950 <= low < high <= 2100 for low, high in pairs)
        or all(30_000 <= low <= 60_000 and high - low in (1, 7, 14) for low, high in pairs)
    )


def are_dates(numbers: list[float]) -> bool:
    """Rising years, date serials, or codes such as 202103, 20211 and 2021.25. A few periods may be missing."""
    first, last = numbers[0], numbers[-1]
    if not 1900 <= first < last < 22_000_000 or min(steps := _steps(numbers)) <= 0:
        return False
    if last < 2200:
        return _mostly([step == 1 or step in _DECIMAL_STEPS for step in steps])
    if first >= 10_000 and last < 80_000:
        if last < 22_000 and all(number % 10 in (1, 2, 3, 4) for number in numbers) and set(steps) <= {1, 7, 9}:
            return True
        return any(_mostly([low <= step <= high for step in steps]) for low, high in _PERIOD_DAYS)
    codes = [number // 100 if first > 19_000_000 else number for number in numbers]
    if codes[0] < 190_000 or codes[-1] > 220_000 or not all(1 <= code % 100 <= 12 for code in codes):
        return False
    return _mostly([step in (1, 3, 6, 9, 12) for step in _steps([12 * (code // 100) + code % 100 for code in codes])])


def _steps(numbers: list[float]) -> list[float]:
    steps: list[float] = list(map(operator.sub, numbers[1:], numbers))
    return steps if all(map(float.is_integer, steps)) else [round(step, 6) for step in steps]


def _mostly(regular: list[bool]) -> bool:
    return sum(regular) >= 0.7 * len(regular)
