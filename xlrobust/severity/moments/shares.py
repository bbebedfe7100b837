"""Check the shares a and b, and the Kumaraswamy shapes, that users give."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.errors import CalculationError, InputError, remedy
from xlrobust.inputs import as_floats, as_number
from xlrobust.limits import MAX_COMPONENTS, check_limit
from xlrobust.severity.moments.weightings import Kumaraswamy, claims_cut

DEFAULT_SHARE = 0.05
DEFAULT_SHAPES = 1.1, 1.2
_SHAPE_RANGE = 0.05, 100

Shares = tuple[float, float]


def default_share(n: int) -> float:
    """5%, but at least one claim from five claims up."""
    return DEFAULT_SHARE if n < 5 or claims_cut(n, DEFAULT_SHARE) else 1 / n


def share_pairs(a: ArrayLike, b: ArrayLike | None) -> list[Shares]:
    """The (a, b) of each range. b defaults to a, and a single share goes with each of a list."""
    lows = _shares(a, "a")
    highs = lows if b is None else _shares(b, "b")
    count = max(len(lows), len(highs))
    if len(lows) != len(highs) and min(len(lows), len(highs)) > 1:
        raise InputError(f"a has {len(lows)} shares and b has {len(highs)}. Give the same number of each.")
    pairs = list(zip(lows * (count // len(lows)), highs * (count // len(highs)), strict=True))
    for low, high in pairs:
        if low + high > 1 - 1e-9:
            raise CalculationError(f"a = {low:g} and b = {high:g} would cut every claim. Their sum must be under 1.")
    return pairs


def least_shares(pairs: Sequence[Shares]) -> Shares:
    """What all the ranges cut at each end, which is what the fit can withstand."""
    return min(a for a, _ in pairs), min(b for _, b in pairs)


def ranges_text(pairs: Sequence[Shares]) -> str:
    """Several ranges as the user would give them. Each share is rounded up, so that it cuts the same claims."""
    lows, highs = (
        ", ".join(f"{math.ceil(share * 1e6 - 1e-4) / 1e6:g}" for share in end) for end in zip(*pairs, strict=True)
    )
    return remedy(cell=f"a = {{{lows}}} and b = {{{highs}}}", python=f"a=[{lows}] and b=[{highs}]")


def _shares(passed: ArrayLike, name: str) -> list[float]:
    shares: list[float] = [passed] if type(passed) is float else np.ravel(as_floats(passed, name)).tolist()
    if not shares:
        raise InputError(f"{name} holds no share. Give one, such as 0.05.")
    check_limit(len(shares), MAX_COMPONENTS, f"shares in {name}", "Check the order of the arguments.")
    for share in shares:
        if as_number(share, name) >= 1:
            five = remedy(
                cell=", and five claims are 5/COUNT(data)", python=", and five claims are 5 / len(data)", command=""
            )
            raise CalculationError(f"{name} is a share, so it must be under 1, not {share:g}. 5% is 0.05{five}.")
        if share < 0:
            raise CalculationError(f"{name} is a share, so it cannot be negative. Use 0 to cut nothing.")
    return [share if share > 1e-15 else 0.0 for share in shares]


def kumaraswamy(shape_a: object, shape_b: object, raw: bool = False) -> Kumaraswamy:
    """The weighting with these shapes."""
    least, most = _SHAPE_RANGE
    shapes = {"shape_a": as_number(shape_a, "shape_a"), "shape_b": as_number(shape_b, "shape_b")}
    for name, shape in shapes.items():
        if not least <= shape <= most:
            raise CalculationError(
                f"{name} must be from {least} to {most}, not {shape:g}. It is a shape, not a share: "
                "1 weights that end fully, and more weights it less."
            )
    return Kumaraswamy(shapes["shape_a"], shapes["shape_b"], raw)
