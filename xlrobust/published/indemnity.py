"""Fifty US indemnity losses: the Kumaraswamy paper's example."""

from xlrobust.published.figures import figures

PAPER = "Poudyal, Aryal and Pokhrel (2024)"
DATA_SOURCE = f"Frees and Valdez (1998); the subsample of {PAPER}, section 5"
PRINTED_SOURCE = f"{PAPER}, Table 8"

# Dollars.
LOSSES = (
    1000, 1500, 1913, 2500, 2500, 3436, 3486, 4000, 5000, 5000, 5000, 5000, 5010, 6000, 6750, 7500, 7525,
    8500, 8939, 9000, 9000, 9250, 9500, 10000, 10199, 10899, 11667, 12100, 12875, 14500, 14500, 15000, 19500, 20000,
    20000, 20000, 25000, 25187, 30000, 30000, 30000, 30000, 32000, 65000, 74970, 95000, 153874, 337500, 412998, 2173595,
)  # fmt: skip
MODIFIED_LOSSES = (*LOSSES[:-1], 10_000_000)

# By the two shapes, of which (1, 1) is maximum likelihood: mu, sigma and the Kolmogorov-Smirnov statistic on the
# original data, then on the modified data. A shape of 0.8 has a singular end, and is printed less exactly.
PRINTED_FITS = {
    (1.0, 1.0): figures("9.536 1.428 0.1387   9.566 1.547 0.1609"),
    (0.8, 2.0): figures("9.911 1.970 0.2671   9.914 1.973 0.2680", units=5),
    (1.1, 1.2): figures("9.572* 0.743* 0.1272   9.595 0.887* 0.1328"),
    (2.0, 0.8): figures("8.386 2.549 0.3619   8.316 2.768 0.3749", units=5),
    (1.4, 14.0): figures("9.439 1.151 0.0788   9.439 1.151 0.0788"),
}
DIFFERENCES = "The paper's own Kolmogorov-Smirnov statistic belongs to the estimates calculated here, not to those."
