"""Read an estimator from its name, such as "mle", "mtm:0.05:0.1" or "huber:2"."""

from collections.abc import Iterable
from typing import NamedTuple

from xlrobust.errors import InputError
from xlrobust.limits import MAX_ESTIMATORS, check_limit
from xlrobust.names import choose, quoted
from xlrobust.number_text import readings

DEFAULT_ESTIMATORS = ("mle", "mtm", "mwm")

# For each method, the settings that may follow its name, and an example.
_FITS = {
    "mle": ((), "mle"),
    "mtm": (("a", "b"), "mtm:0.05:0.1"),
    "mwm": (("a", "b"), "mwm:0.05:0.1"),
    "kuma": (("shape_a", "shape_b"), "kuma:1.1:1.2"),
    "cmtm": (("a", "b"), "cmtm:0.05,0.1,0.15"),
}
_AVERAGES = {
    "mean": ((), "mean"),
    "median": ((), "median"),
    "axhl": (("low", "high"), "axhl:1:2"),
    "huber": (("k",), "huber:1.5"),
}
_METHODS = _FITS | _AVERAGES
_MAY_BE_LISTS = ("a", "b")


class EstimatorRequest(NamedTuple):
    """An estimator's name as given, its method, and the numbers given for each of the method's settings."""

    name: str
    method: str
    settings: dict[str, list[float]]

    @property
    def is_average(self) -> bool:
        """Whether it estimates the mean, and not a model."""
        return self.method in _AVERAGES

    def number(self, setting: str, default: float) -> float:
        """A setting that takes one number."""
        return self.settings.get(setting, [default])[0]


def read_requests(estimators: str | Iterable[str]) -> list[EstimatorRequest]:
    """One request for each name."""
    names = list(estimators) if isinstance(estimators, Iterable) and not isinstance(estimators, str) else [estimators]
    if not names:
        raise InputError('There is no estimator to study. Give at least one, such as "mle" or "mtm:0.05".')
    check_limit(len(names), MAX_ESTIMATORS, "estimators", "Study fewer at once; the same seed gives the same samples.")
    requests = [_request(name) for name in names]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"The estimator {quoted(name)} is given twice. Give it once.")
    return requests


def _request(name: object) -> EstimatorRequest:
    if not isinstance(name, str):
        raise InputError(f'An estimator is a name, such as "mle" or "mtm:0.05:0.1", not {quoted(name)}.')
    stem, *parts = name.split(":")
    word, bracket, _ = stem.partition("(")
    method = choose(word, _METHODS, "estimator")
    settings, example = _METHODS[method]
    takes = " and ".join(settings) or "no settings"
    misread = InputError(f"Cannot read the estimator {quoted(name)}: {method} takes {takes}. Write it like {example}.")
    if bracket or len(parts) > len(settings) or (method == "cmtm" and not parts):
        raise misread
    given = {}
    for setting, part in zip(settings, parts, strict=False):
        found = [readings(text) for text in part.split(",")]
        numbers = [each.point for each in found if each is not None and each.point is not None]
        if len(numbers) < len(found) or (len(numbers) > 1 and setting not in _MAY_BE_LISTS):
            raise misread
        given[setting] = numbers
    return EstimatorRequest(name, method, given)
