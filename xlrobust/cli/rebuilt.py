"""The published analyses as xlrobust calculates them, each result paired with the printed figure."""

import math
from collections.abc import Iterator, Sequence
from statistics import NormalDist
from typing import NamedTuple

import xlrobust
from xlrobust.published import hurricanes, umbrella
from xlrobust.published.figures import Printed


class Result(NamedTuple):
    """A value, and the printed figure if there is one. That figure is `offset` higher, for being in other units."""

    value: float
    printed: Printed | None
    offset: float = 0.0

    @property
    def agrees(self) -> bool | None:
        """Whether the two agree; None if there is no printed figure, or it is known to differ."""
        if self.printed is None or self.printed.differs:
            return None
        return abs(self.value + self.offset - self.printed.value) <= self.printed.within


class Row(NamedTuple):
    """One line of a table."""

    labels: tuple[str, ...]
    results: tuple[Result, ...]


def _fit(family: str, estimator: str, damages: Sequence[float]) -> "xlrobust.Fit":
    method, low, high = hurricanes.ESTIMATORS[estimator]
    if method == "mle":
        return xlrobust.mle_fit(damages, family)
    fit = xlrobust.mtm_fit if method == "mtm" else xlrobust.mwm_fit
    return fit(damages, family, low / len(damages), high / len(damages))


def hurricane_fits() -> Iterator[Row]:
    """By family and estimator: mu and sigma on the original data, then on the modified data."""
    in_dollars = math.log(hurricanes.DOLLARS_PER_UNIT)
    for case, printed in hurricanes.PRINTED_FITS.items():
        results = []
        for damages, (mu, sigma, _) in ((hurricanes.DAMAGES, printed[:3]), (hurricanes.MODIFIED_DAMAGES, printed[3:])):
            params = _fit(*case, damages).params
            results += [Result(params["mu"], mu, in_dollars), Result(params["sigma"], sigma)]
        yield Row(case, tuple(results))


def hurricane_premiums() -> Iterator[Row]:
    """By family and estimator: the layer's premium and the ends of its interval, from the paper with more digits."""
    for case, printed in (hurricanes.MWM_PREMIUMS | hurricanes.MTM_PREMIUMS).items():
        source = hurricanes.DAMAGES if case == hurricanes.EMPIRICAL else _fit(*case, hurricanes.DAMAGES)
        interval = xlrobust.layer_premium(source, hurricanes.LIMIT, hurricanes.ATTACHMENT, hurricanes.CONFIDENCE)
        yield Row(case, tuple(map(Result, interval, printed[1:])))


def umbrella_selections() -> Iterator[Row]:
    """By method and k: the reserve, then the selected factors."""
    for probability, reserve in umbrella.PRINTED_HUBER_RESERVES.items():
        k = NormalDist().inv_cdf((1 + probability) / 2)
        selected = xlrobust.ldf_select(umbrella.INCURRED, "huber", k=k)
        yield _selection(("huber", f"{k:.2f}"), selected, reserve, umbrella.PRINTED_HUBER_FACTORS[probability])
    for method, reserve in umbrella.PRINTED_OTHER_RESERVES.items():
        selected = xlrobust.ldf_select(umbrella.INCURRED, method)
        yield _selection((method, ""), selected, reserve, umbrella.PRINTED_OTHER_FACTORS[method])


def _selection(labels: tuple[str, str], selected: Sequence[float], reserve: int, factors: Sequence[float]) -> Row:
    total = Result(xlrobust.ldf_reserve(umbrella.INCURRED, selected).total, Printed(str(reserve)))
    return Row(labels, (total, *map(Result, selected, (Printed(f"{factor:.2f}") for factor in factors))))
