"""Many fits of the same claims side by side, to choose a family and how much to cut."""

from dataclasses import replace
from typing import NamedTuple

from numpy.typing import ArrayLike

from xlrobust.errors import InputError, XlRobustError
from xlrobust.inputs import quietly
from xlrobust.names import choose
from xlrobust.pricing.layers import layer_premium
from xlrobust.severity.claims import checked_sample
from xlrobust.severity.fit import Fit, finite_or_none, model_of
from xlrobust.severity.goodness import Ranking, kolmogorov_smirnov, log_distance, ranking
from xlrobust.severity.likelihood.estimator import likelihood_fit
from xlrobust.severity.models.families import DEFAULT_FAMILY, find_family
from xlrobust.severity.models.model import checked_x0
from xlrobust.severity.moments.estimators import cut_fit
from xlrobust.severity.moments.shares import DEFAULT_SHARE, share_pairs
from xlrobust.severity.moments.weightings import CUT_METHODS

_FAMILIES = ("lognormal", "loglogistic", "weibull", "frechet", "gamma", "lomax", "exponential", "pareto1")
_UPPER_SHARES = tuple(step / 40 for step in range(21))


class ComparedFit(NamedTuple):
    """A row of `fit_compare`. If the family could not be fitted, `fit` is None and `note` says why."""

    family: str
    method: str
    fit: Fit | None
    distance: float | None
    ks: float | None
    premium: float | None
    note: str


class StabilityRow(NamedTuple):
    """A row of `fit_stability`, for the share `b` asked for. If there is no fit, `note` says why."""

    b: float
    fit: Fit | None
    distance: float | None
    note: str


@quietly
def fit_compare(
    data: ArrayLike,
    a: float | None = None,
    b: float | None = None,
    x0: float | None = None,
    truncation: ArrayLike | None = None,
    censoring: ArrayLike | None = None,
    limit: float | None = None,
    attachment: float | None = None,
) -> tuple[ComparedFit, ...]:
    """Eight families, each by MLE, MTM and MWM: smallest distance first, and those not fitted last.

    With `limit` and `attachment`, each row prices that layer, all for a claim above the same truncation point.
    """
    claims = checked_sample(data, truncation, censoring)
    # A fault in the arguments fails the whole table, and not each row.
    if len(share_pairs(DEFAULT_SHARE if a is None else a, b)) > 1:
        raise InputError("The comparison takes one a and one b. Give one number for each.")
    checked_x0(find_family(DEFAULT_FAMILY), x0, 0.0)
    if (limit is None) != (attachment is None):
        raise InputError("A layer needs both limit and attachment: 20 xs 5 has limit 20 and attachment 5.")
    if limit is not None and attachment is not None and not isinstance(layer_premium([0.0], limit, attachment), float):
        raise InputError("The comparison prices one layer. Give one limit and one attachment.")
    try:
        ranked = ranking(claims)
    except XlRobustError:  # MLE can still fit, and the robust rows give the reason
        ranked = None

    def row(family: str, method: str) -> ComparedFit:
        found = find_family(family)
        try:
            fit = likelihood_fit(found, claims, x0) if method == "mle" else cut_fit(method, found, claims, a, b, x0)
        except XlRobustError as error:
            return ComparedFit(family, method, None, None, None, None, str(error))
        distance, ks, premium, note = None, None, None, fit.note
        try:
            aligned = _from_start(fit, ranked)
            if ranked is not None:
                model = model_of(aligned)
                distance, ks = log_distance(model, ranked), kolmogorov_smirnov(model, ranked)
            if limit is not None and attachment is not None:
                premium = layer_premium(aligned, limit, attachment)
        except XlRobustError as error:
            note = f"{error} {note}".strip()
        return ComparedFit(family, method, fit, distance, ks, premium, note)

    rows = [row(family, method) for family in _FAMILIES for method in ("mle", *CUT_METHODS)]
    return tuple(sorted(rows, key=lambda row: (row.fit is None, row.distance is None, round(row.distance or 0, 10))))


@quietly
def fit_stability(
    data: ArrayLike,
    family: str = DEFAULT_FAMILY,
    method: str = "mtm",
    a: float | None = None,
    x0: float | None = None,
    truncation: ArrayLike | None = None,
    censoring: ArrayLike | None = None,
) -> tuple[StabilityRow, ...]:
    """The fit at b = 0, 0.025, ... 0.5. Where the parameters stop drifting, the outliers have been cut."""
    found, claims = find_family(family), checked_sample(data, truncation, censoring)
    method = choose(method, tuple(CUT_METHODS), "method")
    ranked = ranking(claims)
    rows, failures = [], []
    for b in _UPPER_SHARES:
        try:
            fit = cut_fit(method, found, claims, a, b, x0)
            rows.append(StabilityRow(b, fit, log_distance(model_of(fit), ranked), fit.note))
        except XlRobustError as error:
            rows.append(StabilityRow(b, None, None, str(error)))
            failures.append(error)
    if len(failures) == len(rows):
        raise failures[0]
    return tuple(rows)


def _from_start(fit: Fit, ranked: Ranking | None) -> Fit:
    return fit if ranked is None else replace(fit, truncation=finite_or_none(ranked.start))
