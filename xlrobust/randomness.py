"""Where random draws start from: a whole number, or a numpy Generator of the caller's own."""

from __future__ import annotations

import numpy as np

from xlrobust.inputs import as_count


def whole_seed(seed: int | np.random.Generator) -> int:
    """`seed`, checked. A Generator is advanced by one draw, which gives a number that repeats the result."""
    # Under 2**53, so that a cell or a JSON reader holds it exactly.
    return int(seed.integers(2**53)) if isinstance(seed, np.random.Generator) else as_count(seed, "seed")


def generator(seed: int | np.random.Generator) -> np.random.Generator:
    """The source of draws for `seed`."""
    return np.random.default_rng(whole_seed(seed))
