"""Fifty US indemnity losses: the Kumaraswamy paper's example."""

DATA_SOURCE = "Frees and Valdez (1998); the subsample of Poudyal, Aryal and Pokhrel (2024), section 5"

# Dollars.
LOSSES = (
    1000, 1500, 1913, 2500, 2500, 3436, 3486, 4000, 5000, 5000, 5000, 5000, 5010, 6000, 6750, 7500, 7525,
    8500, 8939, 9000, 9000, 9250, 9500, 10000, 10199, 10899, 11667, 12100, 12875, 14500, 14500, 15000, 19500, 20000,
    20000, 20000, 25000, 25187, 30000, 30000, 30000, 30000, 32000, 65000, 74970, 95000, 153874, 337500, 412998, 2173595,
)  # fmt: skip
MODIFIED_LOSSES = (*LOSSES[:-1], 10_000_000)
