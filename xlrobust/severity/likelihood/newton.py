"""Newton's method for many small maximisations at once. scipy's solvers take one problem a time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlrobust.inputs import Floats

Rows = NDArray[np.intp]

_ROUNDS = 300
_LONGEST_STEP = 2.0
_SETTLED = 1e-11
_ROUNDING = 1e-13


class Surface(NamedTuple):
    """A function's value, gradient and Hessian at one point for each problem."""

    value: Floats
    gradient: Floats
    hessian: Floats


class SearchResult(NamedTuple):
    """Where each search ended, the Hessian just before that, and whether it is a maximum."""

    point: Floats
    hessian: Floats
    found: NDArray[np.bool_]


def maximise(
    surface: Callable[[Floats, Rows], Surface],
    start: Floats,
    runs_off: Callable[[Floats, Floats], NDArray[np.bool_]] | None = None,
) -> SearchResult:
    """Climb from `start`, a row for each problem. `surface(points, rows)` serves the problems numbered `rows`.

    Each step uses the Hessian's absolute eigenvalues, so it always points uphill, and is halved until it gains. A
    point where the surface is not finite is out of bounds. `runs_off(points, steps)` marks searches to give up.
    """
    point, rows = start.copy(), np.arange(len(start))
    here = surface(point, rows)
    found, step_share = np.zeros(len(start), dtype=bool), np.ones(len(start))
    rows = rows[_finite(here)]
    for _ in range(_ROUNDS):
        curvatures, axes = np.linalg.eigh(-here.hessian[rows])
        slopes = np.einsum("rij,ri->rj", axes, here.gradient[rows])
        moves = slopes / np.maximum(np.abs(curvatures), 1e-12)
        step = np.einsum("rij,rj->ri", axes, moves.clip(-_LONGEST_STEP, _LONGEST_STEP))
        settled = (slopes * moves).sum(axis=1) < _SETTLED
        if settled.any():
            point[rows[settled]] += step[settled]
            found[rows[settled]] = curvatures[settled, 0] > 0
        going = ~settled & (step_share[rows] > 1e-9)
        if runs_off is not None:
            going &= ~runs_off(point[rows], step)
        rows, step = rows[going], step[going]
        if not rows.size:
            break
        trial = point[rows] + step_share[rows, None] * step
        there = surface(trial, rows)
        gained = _finite(there) & (there.value >= here.value[rows] - _ROUNDING)
        moved = rows[gained]
        for known, new in zip((point, *here), (trial, *there), strict=True):
            known[moved] = new[gained]
        step_share[rows] = np.minimum(step_share[rows] * np.where(gained, 4.0, 0.5), 1.0)
    return SearchResult(point, here.hessian, found)


def _finite(surface: Surface) -> NDArray[np.bool_]:
    total: Floats = surface.value + surface.gradient.sum(axis=1) + surface.hessian.sum(axis=(1, 2))
    return np.isfinite(total)
