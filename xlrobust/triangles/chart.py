"""The chart of a selection among its factors."""

from __future__ import annotations

from typing import Any

import numpy as np

from xlrobust.display import axes
from xlrobust.triangles.selection import Averaging, Selection, flags_of

_MOST_TICKS = 12
_WIDEST_LINEAR = 5


def draw_selection(selection: Selection, averaging: Averaging | None, given: Any) -> Any:
    """Draw each origin's factors, by what the selection did with them, and the selection through them."""
    ax = axes(given)
    if averaging is not None:
        start, end = averaging.losses[:, :-1], averaging.losses[:, 1:]
        ratios, flags = end / np.where(start > 0, start, np.nan), flags_of(selection, averaging)
        for label, chosen, style in (
            ("used as it is", flags == 0, {"marker": "o", "color": "tab:blue", "alpha": 0.5}),
            ("pulled in or dropped", np.abs(flags) == 1, {"marker": "D", "color": "tab:orange"}),
            ("left out", np.isnan(flags), {"marker": "x", "color": "tab:gray"}),
        ):
            rows, steps = np.nonzero(chosen & ~np.isnan(ratios))
            if rows.size:
                ax.scatter(steps, ratios[rows, steps], s=22, label=label, **style)
        shown = ratios[~np.isnan(ratios)]
        if shown.size and 0 < shown.min() < shown.max() / _WIDEST_LINEAR:
            from matplotlib.ticker import LogLocator

            ax.set_yscale("log")
            ax.yaxis.set_minor_locator(LogLocator(subs=(2, 5)))
            ax.yaxis.set_major_formatter("{x:g}")
            ax.yaxis.set_minor_formatter("{x:g}")
    ax.plot(selection.factors, color="black", marker="_", markersize=16, linewidth=1, label="selected")
    ticks = range(0, len(selection), -(-len(selection) // _MOST_TICKS))
    ax.set_xticks(ticks, [selection.steps[step] for step in ticks], rotation=45, parse_math=False)
    ax.set(title=f"Selected factors: {selection.method}", xlabel="ages", ylabel="age-to-age factor")
    ax.legend()
    return ax
