"""How far single factors stray from the selected ones, in Mack's terms: variance sigma^2 / C at a starting loss C."""

from typing import NamedTuple

import numpy as np

from xlrobust.errors import NotAvailableError
from xlrobust.inputs import Floats
from xlrobust.triangles.triangle import Indices, Mask, Triangle

# The trend across ages counts as this many observations. With 4, even an age with one pair has a finite variance.
_TREND_DEGREES = 4
_ROUNDING = 1e-12


class Residuals(NamedTuple):
    """sqrt(C) * (factor - selected) by origin and step, 0 outside `used`, with their `counts` and `squares` by step."""

    values: Floats
    used: Mask
    counts: Indices
    squares: Floats


class Spread(NamedTuple):
    """What is known of each step's sigma^2: it is `squares` over a chi-squared variable with `degrees` of freedom."""

    squares: Floats
    degrees: Floats

    @property
    def sigmas(self) -> Floats:
        """A central value of each sigma."""
        return np.sqrt(self.squares / self.degrees)


def residuals(triangle: Triangle, factors: Floats, pairs: Mask) -> Residuals:
    """The residuals of those `pairs` that start above zero, at the steps that have a factor."""
    start = triangle.losses[:, :-1]
    used = pairs & (start > 0) & ~np.isnan(factors)
    gaps = np.where(used, triangle.ratios - factors, 0.0)
    gaps[np.abs(gaps) <= _ROUNDING * np.abs(factors)] = 0
    values = gaps * np.sqrt(np.where(used, start, 0.0))
    return Residuals(values, used, used.sum(axis=0), (values**2).sum(axis=0))


def estimate_spread(found: Residuals) -> Spread:
    """Blend each step's own variance with a log-linear trend over the steps.

    The late steps have one or two pairs, often all at 1.000, and alone they would claim that nothing can happen.
    """
    degrees = np.maximum(found.counts - 1, 0)
    if not degrees.any():
        raise NotAvailableError(
            "No age has two usable pairs, so there is no spread to measure. Include more origins, or widen last_n."
        )
    squares = np.where(degrees > 0, found.squares, 0.0)
    return Spread(squares + _TREND_DEGREES * _trend(squares, degrees), degrees + float(_TREND_DEGREES))


def _trend(squares: Floats, degrees: Indices) -> Floats:
    """The variance that each step would have on a falling log-linear curve."""
    steps = np.flatnonzero(squares)
    if not steps.size:
        return np.zeros(len(squares))
    weights = degrees[steps]
    logs = np.log(squares[steps] / weights)
    centre, level = np.average(steps, weights=weights), np.average(logs, weights=weights)
    offsets = steps - centre
    slope = min((weights * offsets) @ logs / ((weights * offsets) @ offsets), 0) if steps.size > 1 else 0
    trend: Floats = np.exp(level + slope * (np.maximum(np.arange(len(squares)), steps[0]) - centre))
    return trend


def residual_pool(found: Residuals) -> Floats:
    """The residuals of all steps on one scale, with mean 0 and variance 1. They keep the triangle's own skewness."""
    telling = (found.counts > 2) & (found.squares > 0)
    scaled = found.values[:, telling] / np.sqrt(found.squares[telling] / found.counts[telling])
    pool = scaled[found.used[:, telling]]
    if not pool.size or pool.std() < _ROUNDING:
        return np.array([-1.0, 1.0])
    standard: Floats = (pool - pool.mean()) / pool.std()
    return standard
