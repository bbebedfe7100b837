"""Draw samples from a model, and contaminate them."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlrobust.inputs import Floats
from xlrobust.severity.models.law import Law
from xlrobust.severity.models.model import Model
from xlrobust.severity.models.standards import (
    Exponential,
    Folded,
    LargestExtreme,
    Normal,
    SmallestExtreme,
    Standard,
    Student,
)

# Half the gap between uniform draws. It keeps a probability and its complement above zero.
_HALF_STEP = 2.0**-54


class Batch:
    """Samples of claims, one to a row. The `wild` claims are multiplied by `factor`."""

    def __init__(self, model: Model, clean: Floats, wild: NDArray[np.bool_] | None, factor: float) -> None:
        self._model, self._clean, self._wild, self._factor = model, clean, wild, factor

    def __len__(self) -> int:
        return len(self._clean)

    @cached_property
    def amounts(self) -> Floats:
        """The claims in money, each row in order."""
        model = self._model
        amounts = np.maximum(model.family.link.inverse(self._clean, model.x0), model.lowest)
        if self._wild is None:
            return amounts
        amounts[self._wild] *= self._factor
        return np.sort(amounts, axis=1)

    @cached_property
    def linked(self) -> Floats:
        """The claims on the family's own scale, each row in order. One that it cannot have is minus infinity."""
        if self._wild is None:
            return self._clean
        link, x0, before = self._model.family.link, self._model.x0, self._clean[self._wild]
        amounts = link.inverse(before, x0) * self._factor
        after = np.where(link.outside(amounts, x0), -np.inf, link.forward(amounts, x0))
        if link.is_logarithm:  # the claims of a model such as the logcauchy can lie beyond the range of a float
            after = np.where(np.isinf(amounts) | (amounts == 0), before + math.log(self._factor), after)
        linked = self._clean.copy()
        linked[self._wild] = after
        return np.sort(linked, axis=1)


class Sampler:
    """Draws samples of n. Each stream of random numbers is read in order, so how they are batched does not matter.

    Contamination has its own stream, so a seed gives the same claims with it and without it.
    """

    def __init__(self, model: Model, n: int, seed: int, contamination: float, factor: float) -> None:
        self._model, self._n, self._contamination, self._factor = model, n, contamination, factor
        self._claims, self._picks = np.random.default_rng(seed).spawn(2)

    def draw(self, samples: int) -> Batch:
        """The next samples."""
        law, shape = self._model.law, (samples, self._n)
        if law.bound == -math.inf:
            clean = _draw_standard(law.standard, self._claims, shape)
            clean *= law.spread
            clean += law.location
        else:
            clean = _invert(law, self._claims, shape)
        clean.sort(axis=1)
        wild = self._picks.random(shape) < self._contamination if self._contamination else None
        return Batch(self._model, clean, wild, self._factor)


def _draw_standard(standard: Standard, generator: np.random.Generator, shape: tuple[int, int]) -> Floats:
    """Any standard can be drawn through its quantiles. The cases are several times faster."""
    match standard:
        case Normal():
            return generator.standard_normal(shape)
        case Exponential():
            return generator.standard_exponential(shape)
        case SmallestExtreme():
            return np.log(generator.standard_exponential(shape))
        case LargestExtreme():
            return -np.log(generator.standard_exponential(shape))
        case Student(df):
            return generator.standard_t(df, shape)
        case Folded(unfolded):
            return np.abs(_draw_standard(unfolded, generator, shape))
    return _invert(standard, generator, shape)


def _invert(distribution: Standard | Law, generator: np.random.Generator, shape: tuple[int, int]) -> Floats:
    uniform = generator.random(shape)
    return distribution.quantile(uniform + _HALF_STEP, (1 - uniform) - _HALF_STEP)
