"""The kinds of model that a fit can state: which rows each has, and the distribution that they give."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from xlrobust.errors import CalculationError, remedy
from xlrobust.inputs import as_number
from xlrobust.names import fold
from xlrobust.severity.distribution import Distribution
from xlrobust.severity.models.families import find_family
from xlrobust.severity.models.kinds import Family
from xlrobust.severity.models.model import Model, checked_x0
from xlrobust.severity.tail import model as tail


class Form(NamedTuple):
    """A fit's `family` row, and what follows from it.

    `build` takes the values by label, then x0 and the truncation. Without the `needed` labels there is no model.
    `parameters` are estimated, and have standard errors. `details` are the form's further rows.
    """

    name: str
    build: Callable[[Mapping[str, float], float | None, float | None], Distribution]
    needed: frozenset[str]
    parameters: tuple[str, ...]
    details: tuple[str, ...] = ()

    def missing_from(self, values: Mapping[str, float]) -> list[str]:
        """The needed labels that `values` lack, in the block's order."""
        absent = self.needed.difference(values)
        return [label for label in (*self.parameters, *self.details) if label in absent] if absent else []


_SPLICED = Form(tail.SPLICED, tail.spliced, tail.NEEDED, tail.PARAMETERS, tail.DETAILS)


def find_form(name: object) -> Form:
    """The form that `name` spells."""
    if isinstance(name, str) and fold(name) == _SPLICED.name:
        return _SPLICED
    family = find_family(name)
    return Form(family.name, partial(_member, family), frozenset(family.parameters.names), family.parameters.names)


def _member(family: Family, values: Mapping[str, float], x0: float | None, truncation: float | None) -> Model:
    parameters = family.parameters
    for name in parameters.names:
        if name not in parameters.signed and not 1e-305 < values[name] < 1e305:
            raise CalculationError(f"{name} must be above zero, and of a usable size, not {values[name]:g}.")
    start = 0.0 if truncation is None else as_number(truncation, "truncation")
    if start < 0:
        none = remedy(cell="blank", python="None", command="left out")
        raise CalculationError(f"truncation must be an amount above zero, or {none} or 0 for none.")
    coordinates = tuple(map(float, parameters.to_coordinates(*(values[name] for name in parameters.names))))
    family.check_stated(coordinates)
    model = Model(family, coordinates, checked_x0(family, x0, start), start or -math.inf)
    if not model.law.log_share_above > math.log(1e-280):
        raise CalculationError("This model has no claims above its truncation point. Check the parameters and units.")
    return model
