"""Leave out the row that pools older origins, as "Prior" does in Schedule P. Its losses are of no one age."""

import numpy as np

from xlrobust.files.account import Account
from xlrobust.files.grid import CellArray, Indices, Mask
from xlrobust.files.options import ReadOptions
from xlrobust.names import quoted
from xlrobust.triangles.wording import prior_labels


def pooled_rows(origins: CellArray, rows: Indices, options: ReadOptions, account: Account) -> Mask:
    """Which of the file's `rows`, labelled `origins`, pool older origins. They go on the account."""
    labels = prior_labels(origins.tolist())
    pooled: Mask = np.array([origin in labels for origin in origins.tolist()], dtype=bool) & ~options.keep.holds(rows)
    if pooled.any():
        account.skip("older origins, pooled", rows[pooled])
        account.note(
            f"{quoted(origins[pooled][0])} pools origins of different ages, so it is in neither the factors nor the"
            " reserve. Reserve for it separately, or pass its rows to --keep to treat it as one origin."
        )
    return pooled
