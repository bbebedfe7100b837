"""Integrals over a probability u, by Gauss-Legendre panels in logit(u), which makes both tails smooth."""

import math
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy

from xlrobust.inputs import Floats

ORDER = 16
CENTRE = 12.0
TAIL_PANEL = 6.0
# exp(-600) leaves room under the smallest float for a truncation point's share.
FARTHEST = 600.0

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(ORDER)


class Nodes(NamedTuple):
    """Ascending nodes u, with s = 1 - u, and the weight du of each."""

    u: Floats
    s: Floats
    du: Floats


def panel_nodes(edges: Floats) -> tuple[Floats, Floats]:
    """Nodes and weights, a row for each panel between ascending `edges`."""
    half = (edges[1:] / 2 - edges[:-1] / 2)[:, None]
    return edges[:-1, None] + half * (1 + _POINTS), half * _WEIGHTS


def logit_grid(logits: Iterable[float], panel: float = 2.0) -> Nodes:
    """A grid from the least to the greatest of `logits`, with a panel edge at each."""
    breaks = set(logits)
    usual = _usual_edges(panel)
    edges = np.array(sorted(breaks.union(usual[(usual > min(breaks)) & (usual < max(breaks))].tolist())))
    t, dt = panel_nodes(edges)
    u, s = scipy.special.expit(t.ravel()), scipy.special.expit(-t.ravel())
    return Nodes(u, s, dt.ravel() * u * s)


@cache
def _usual_edges(panel: float) -> Floats:
    upper = np.concatenate([np.arange(0, CENTRE, panel), np.arange(CENTRE, FARTHEST, TAIL_PANEL)])
    return np.concatenate([-upper[:0:-1], upper])


def logit(u: float) -> float:
    """log(u / (1 - u))."""
    return math.log(u) - math.log1p(-u)


def reach(rate: float, power: float = 0.0) -> float:
    """The logit at which an integrand that falls like exp(-rate t) is spent.

    It stops short of where the square of a factor that grows like exp(power t) would overflow.
    """
    needed = CENTRE + 40 / rate if rate > 0 else math.inf
    return TAIL_PANEL * math.ceil(min(needed, _farthest(power)) / TAIL_PANEL)


def converges(rate: float, power: float = 0.0) -> bool:
    """Whether `reach` leaves next to nothing out. An integral on the very edge of diverging counts as infinite."""
    return rate * _farthest(power) > 14


def _farthest(power: float) -> float:
    return FARTHEST / max(1.0, 2 * power)


def sums_above(terms: Floats) -> Floats:
    """The integral from each node to the grid's end, given integrand times weight along the last axis."""
    panels = terms.reshape(*terms.shape[:-1], -1, ORDER)
    totals = panels.sum(axis=-1)
    later = np.zeros_like(totals)
    later[..., :-1] = np.cumsum(totals[..., :0:-1], axis=-1)[..., ::-1]
    return np.reshape(later[..., None] + panels @ _shares_above().T, terms.shape)


@cache
def _shares_above() -> Floats:
    """Row i: the share of each node's weight that the integral from node i to the panel's end takes."""
    legendre = np.polynomial.legendre
    lagrange = np.linalg.inv(legendre.legvander(_POINTS, ORDER - 1))
    return np.asarray(-legendre.legval(_POINTS, legendre.legint(lagrange, lbnd=1)).T / _WEIGHTS)
