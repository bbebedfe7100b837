"""Numerical derivatives by a model's coordinates."""

from collections.abc import Callable

import numpy as np

from xlrobust.inputs import Floats
from xlrobust.severity.models.kinds import Coordinates

# Balances rounding against curvature, for about ten correct digits.
_STEP = 1e-5


def slopes(function: Callable[[Coordinates], Floats], at: Coordinates, units: Floats | None = None) -> Floats:
    """The derivative of `function` by each coordinate, a row for each. `units` is each one's natural size."""
    steps = _STEP * (np.ones(len(at)) if units is None else units)
    rows = []
    for position, shift in enumerate(np.diag(steps)):
        above, below = np.add(at, shift), np.subtract(at, shift)
        rows.append((function(tuple(above)) - function(tuple(below))) / (above[position] - below[position]))
    return np.array(rows)


def exact_slopes(function: Callable[..., tuple[complex, ...]], at: Coordinates) -> Floats:
    """The Jacobian of a conversion that takes complex numbers, a row for each result."""
    step = 1e-20
    points = np.add(at, np.eye(len(at)) * step * 1j)
    return np.array([np.imag(function(*point)) / step for point in points]).T
