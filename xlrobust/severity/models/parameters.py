"""The parameters that users see, and the coordinates that the solvers work in.

The coordinates are a level and, in a two-parameter family, a form. They have no bounds, and a change of currency unit
leaves the form alone. `from_coordinates` also takes complex numbers, which gives its derivatives exactly.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

Conversion = Callable[..., tuple[Any, ...]]


def exp(x: Any) -> Any:
    """np.exp, with a complex step carried to first order. Wine's C runtime has no complex exponential."""
    return np.exp(np.real(x)) * (1 + 1j * np.imag(x)) if np.iscomplexobj(x) else np.exp(x)


class Parameters(NamedTuple):
    """Their names, the conversions both ways, and the names that may be zero or negative."""

    names: tuple[str, ...]
    from_coordinates: Conversion
    to_coordinates: Conversion
    signed: tuple[str, ...] = ()


MU_SIGMA = Parameters(
    ("mu", "sigma"), lambda level, form: (level, exp(form)), lambda mu, sigma: (mu, np.log(sigma)), ("mu",)
)
EXTREME_VALUE = Parameters(
    ("shape", "scale"),
    lambda level, form: (exp(-form), exp(level)),
    lambda shape, scale: (np.log(scale), -np.log(shape)),
)
SCALE = Parameters(("scale",), lambda level: (exp(level),), lambda scale: (np.log(scale),))
ALPHA = Parameters(("alpha",), lambda level: (exp(-level),), lambda alpha: (-np.log(alpha),))
# The level is the log mean, whose estimate is independent of the shape's.
GAMMA = Parameters(
    ("shape", "scale"),
    lambda level, form: (exp(form), exp(level - form)),
    lambda shape, scale: (np.log(scale) + np.log(shape), np.log(shape)),
)
GENERALIZED_PARETO = Parameters(
    ("shape", "scale"), lambda level, xi: (xi, exp(level)), lambda xi, scale: (np.log(scale), xi), ("shape",)
)
# A Lomax is a generalized Pareto with xi > 0. In those coordinates the solvers can pass through the exponential.
LOMAX = Parameters(
    ("shape", "scale"),
    lambda level, xi: (1 / xi, exp(level) / xi),
    lambda shape, scale: (np.log(scale) - np.log(shape), 1 / shape),
)
