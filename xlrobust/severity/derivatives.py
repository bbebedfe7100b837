"""Numerical derivatives by a model's coordinates."""

from collections.abc import Callable

import numpy as np

from xlrobust.inputs import Floats
from xlrobust.severity.models.kinds import Coordinates

# Balances rounding against curvature, for about ten correct digits.
_STEP = 1e-5


def slopes(function: Callable[[Coordinates], Floats], at: Coordinates, units: Floats | None = None) -> Floats:
    """The derivative of `function` by each coordinate, a row for each. `units` is each one's natural size."""
    rows = []
    for position, value in enumerate(at):
        step = _STEP * (1.0 if units is None else units[position])
        ends = np.float64(value) + step, np.float64(value) - step
        above, below = (function((*at[:position], end, *at[position + 1 :])) for end in ends)
        rows.append((above - below) / (ends[0] - ends[1]))
    return np.array(rows)


def exact_slopes(function: Callable[..., tuple[complex, ...]], at: Coordinates) -> Floats:
    """The Jacobian of a conversion that takes complex numbers, a row for each result."""
    step = 1e-20
    points = np.add(at, np.eye(len(at)) * step * 1j)
    return np.asarray(np.imag([function(*point) for point in points]).T / step)
