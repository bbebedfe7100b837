"""The result of every fit, and models that users state themselves."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlrobust.errors import CalculationError, InputError
from xlrobust.inputs import Floats, as_number, quietly
from xlrobust.names import choose, quoted
from xlrobust.severity.models.families import find_family
from xlrobust.severity.models.model import Model, checked_x0

Row = list[str | float | None]

METHODS = ("mtm", "mwm", "mle", "kuma", "cmtm")
AFTER_PARAMETERS = ("correlation", "x0", "truncation", "censoring", "n", "a", "b", "efficiency", "note")


class ByName(Mapping[str, float]):
    """Numbers by name, which cannot be changed."""

    def __init__(self, names: Iterable[str], values: Iterable[float]) -> None:
        self._values = dict(zip(names, map(float, values), strict=True))

    def __getitem__(self, name: str) -> float:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return repr(self._values)


@dataclass(frozen=True, kw_only=True)
class Fit:
    """A severity model, with how it was fitted. The fields are the rows of the fit block; None means "does not apply".

    Get one from a function such as `mtm_fit`, or from `severity_model`.
    """

    family: str
    method: str | None = None
    params: Mapping[str, float]
    se: Mapping[str, float] | None = None
    correlation: float | None = None
    x0: float | None = None
    truncation: float | None = None
    censoring: float | None = None
    n: int | None = None
    a: float | None = None
    b: float | None = None
    efficiency: float | None = None
    note: str = ""

    @property
    def cov(self) -> Floats | None:
        """The covariance matrix of the parameters, in the order of `params`."""
        if self.se is None or (len(self.se) == 2 and self.correlation is None):
            return None
        errors = list(self.se.values())
        return np.asarray(np.outer(errors, errors) * np.where(np.eye(len(errors)), 1.0, self.correlation or 0.0))

    def to_scipy(self) -> Any:
        """The model as a frozen `scipy.stats` distribution; with a truncation point, that of a claim above it."""
        from xlrobust.severity.models.scipy_forms import scipy_form

        return scipy_form(model_of(self), self.params)


def severity_model(family: str, *, x0: float | None = None, truncation: float | None = None, **params: float) -> Fit:
    """A model with parameters of your own, to use wherever a fit is taken.

    >>> severity_model("Log-normal", mu=2, sigma=0.8).params
    {'mu': 2.0, 'sigma': 0.8}
    """
    found = find_family(family)
    names = found.parameters.names
    if set(params) != set(names):
        given = " and ".join(map(quoted, params)) or "none"
        raise InputError(f"The {found.name} family has the parameters {' and '.join(names)}, but got {given}.")
    values = ByName(names, (as_number(params[name], name) for name in names))
    model = model_of(Fit(family=found.name, params=values, x0=x0, truncation=truncation))
    return Fit(family=found.name, params=values, x0=model.x0 or None, truncation=finite_or_none(model.truncation))


def block_rows(fit: Fit) -> list[Row]:
    """The fit block: 15 rows of label and value. The second parameter's rows are empty for a family with one."""
    spare: list[Row] = [[None, None]] * (2 - len(fit.params))
    values: list[Row] = [[name, value] for name, value in fit.params.items()]
    errors: list[Row] = [[f"se_{name}", None if fit.se is None else fit.se[name]] for name in fit.params]
    rest: list[Row] = [[label, getattr(fit, label)] for label in AFTER_PARAMETERS]
    return [["family", fit.family], ["method", fit.method], *values, *spare, *errors, *spare, *rest]


def fit_value(fit: Fit, label: str) -> str | float | None:
    """One value of the fit block, by its label, such as "mu" or "se_sigma"."""
    name = model_of(fit).family.name
    values = {str(known): value for known, value in block_rows(fit) if known}
    return values[choose(label, list(values), f"label for {name}")]


def fit_ground_up(fit: Fit) -> Fit:
    """The same fit without its truncation point: the model of all losses, reported or not."""
    return replace(fit, x0=model_of(fit).x0 or None, truncation=None)


@quietly
def model_of(fit: Fit) -> Model:
    """The distribution that `fit` states."""
    if not isinstance(fit, Fit):
        raise InputError(f"A fit is needed, not a {type(fit).__name__}. Get one from mtm_fit or severity_model.")
    family = find_family(fit.family)
    parameters = family.parameters
    for name in parameters.names:
        if name not in parameters.signed and not 1e-305 < fit.params[name] < 1e305:
            raise CalculationError(f"{name} must be above zero, and of a usable size, not {fit.params[name]:g}.")
    truncation = 0.0 if fit.truncation is None else as_number(fit.truncation, "truncation")
    if truncation < 0:
        raise CalculationError("truncation must be an amount above zero, or blank or 0 for none.")
    coordinates = tuple(map(float, parameters.to_coordinates(*(fit.params[name] for name in parameters.names))))
    family.check_stated(coordinates)
    model = Model(family, coordinates, checked_x0(family, fit.x0, truncation), truncation or -math.inf)
    if not model.law.log_share_above > math.log(1e-280):
        raise CalculationError("This model has no claims above its truncation point. Check the parameters and units.")
    return model


def finite_or_none(value: float) -> float | None:
    """None for the infinity that stands for no truncation or no censoring."""
    return value if math.isfinite(value) else None
