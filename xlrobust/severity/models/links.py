"""The transformations that take a claim x to the scale y on which its family is simple."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlrobust.inputs import Floats

Transform = Callable[[Floats, float], Floats]

_PIECE = 2**15


@dataclass(frozen=True, eq=False)
class Link:
    """y = forward(x, x0) and x = inverse(y, x0), with log_slope(x, x0) = log(dy/dx)."""

    forward: Transform
    inverse: Transform
    log_slope: Transform
    takes_x0: bool = True
    needs_x0: bool = False
    reaches_x0: bool = False
    is_logarithm: bool = True

    def lowest(self, x0: float) -> float:
        """The lower end of the claims that this link can take."""
        return x0 if self.takes_x0 else -math.inf

    def outside(self, x: Floats, x0: float) -> NDArray[np.bool_]:
        """Which claims have no finite y within the family's range."""
        return x < x0 if self.reaches_x0 else x <= self.lowest(x0)

    def forward_in_place(self, x: Floats, x0: float) -> Floats:
        """`forward`, overwriting a flat array piece by piece, so that it needs no memory to speak of."""
        for first in range(0, len(x), _PIECE):
            x[first : first + _PIECE] = self.forward(x[first : first + _PIECE], x0)
        return x

    def clipped(self, x: Floats, x0: float) -> Floats:
        """`forward`, with a claim under the lower end moved up to it."""
        return self.forward(np.maximum(x, self.lowest(x0)), x0)


def _flat(x: Floats, x0: float) -> Floats:
    return np.zeros_like(x)


def _log_ratio(x: Floats, x0: float) -> Floats:
    ratio = x / x0
    return np.log(ratio) if np.max(ratio, initial=0.0) < math.inf else np.log(x) - math.log(x0)


IDENTITY = Link(lambda x, x0: x, lambda y, x0: y, _flat, takes_x0=False, is_logarithm=False)
EXCESS = Link(lambda x, x0: x - x0, lambda y, x0: y + x0, _flat, reaches_x0=True, is_logarithm=False)
LOG_EXCESS = Link(
    lambda x, x0: np.log(x - x0 if x0 else x), lambda y, x0: np.exp(y) + x0, lambda x, x0: -np.log(x - x0)
)
LOG_RATIO = Link(_log_ratio, lambda y, x0: x0 * np.exp(y), lambda x, x0: -np.log(x), needs_x0=True, reaches_x0=True)
LOG_LOG_RATIO = Link(
    lambda x, x0: np.log(_log_ratio(x, x0)),
    lambda y, x0: x0 * np.exp(np.exp(y)),
    lambda x, x0: -np.log(x) - np.log(_log_ratio(x, x0)),
    needs_x0=True,
)
