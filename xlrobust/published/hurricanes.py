"""The 30 most damaging US hurricanes, and the fits to them that two papers print."""

from typing import NamedTuple

from xlrobust.published.figures import figures

DATA_SOURCE = "Pielke and Landsea (1998), Weather and Forecasting 13, 621-631, Table 8"
MTM_PAPER = "Brazauskas, Jones and Zitikis (2009)"
MWM_PAPER = "Zhao, Brazauskas and Ghorai (2018)"
MTM_SOURCE = f"{MTM_PAPER}, Table 6.2"
MWM_SOURCE = f"{MWM_PAPER}, Tables 5.1 and 5.2"

# Year, and damage in billions of 1995 dollars. The papers say 1925-1995, but three storms are older.
STORMS = (
    (1926, 72.303), (1992, 33.094), (1900, 26.619), (1915, 22.602), (1944, 16.864), (1938, 16.629),
    (1928, 13.795), (1965, 12.434), (1960, 12.048), (1969, 10.965), (1972, 10.705), (1955, 10.232),
    (1989, 9.380), (1954, 9.066), (1947, 8.308), (1961, 7.069), (1954, 7.039), (1944, 6.536),
    (1945, 6.313), (1979, 6.293), (1949, 5.838), (1919, 5.368), (1983, 4.056), (1970, 3.338),
    (1964, 3.108), (1995, 3.000), (1964, 2.435), (1985, 2.399), (1957, 2.396), (1950, 2.266),
)  # fmt: skip
DAMAGES = tuple(damage for _, damage in STORMS)
MODIFIED_DAMAGES = (723.03, *DAMAGES[1:])
LIMIT, ATTACHMENT, CONFIDENCE = 20.0, 5.0, 0.95
FAMILIES = ("lognormal", "loglogistic")


class PrintedEstimator(NamedTuple):
    """A method, and how many of the 30 claims it cuts at each end."""

    method: str
    cut_low: int
    cut_high: int


ESTIMATORS = {
    "MLE": PrintedEstimator("mle", 0, 0),
    "T1": PrintedEstimator("mtm", 14, 14),
    "T2": PrintedEstimator("mtm", 1, 1),
    "T3": PrintedEstimator("mtm", 8, 3),
    "W1": PrintedEstimator("mwm", 14, 14),
    "W2": PrintedEstimator("mwm", 1, 1),
    "W3": PrintedEstimator("mwm", 8, 3),
}

# The MWM paper works in dollars, so its mu is higher than ours by the logarithm of this.
DOLLARS_PER_UNIT = 1e9

# The MWM paper: mu, sigma and distance on the original data, then on the modified data.
PRINTED_FITS = {
    ("lognormal", "MLE"): figures("22.800 0.834 0.104   22.877 1.098 0.293"),
    ("lognormal", "T1"): figures("22.760 1.673 0.660   22.760 1.673 0.649"),
    ("lognormal", "T2"): figures("22.766 0.852 0.101   22.766 0.852 0.178"),
    ("lognormal", "T3"): figures("22.80 0.77 -   - - -"),
    ("lognormal", "W1"): figures("22.760 0.988 0.140   22.760 0.988 0.216"),
    ("lognormal", "W2"): figures("22.776 0.820 0.104   22.776 0.820 0.181"),
    ("lognormal", "W3"): figures("22.83 0.75 -   - - -"),
    ("loglogistic", "MLE"): figures("22.775 0.477 0.104   22.777 0.531 0.185"),
    ("loglogistic", "T1"): figures("22.760 1.048 0.767   22.760 1.048 0.709"),
    ("loglogistic", "T2"): figures("22.766 0.497 0.101   22.766 0.497 0.178"),
    ("loglogistic", "T3"): figures("22.80 0.46 -   - - -"),
    ("loglogistic", "W1"): figures("22.760 0.619 0.191   22.760 0.619 0.249"),
    ("loglogistic", "W2"): figures("22.776 0.470 0.106   22.776 0.470 0.183"),
    ("loglogistic", "W3"): figures("22.83 0.45 -   - - -"),
}

# On the original data: the distance within the layer, the premium, and the ends of its interval.
EMPIRICAL = ("empirical", "")
MWM_PREMIUMS = {
    ("lognormal", "MLE"): figures("0.054 5.60 3.37 7.84"),
    ("lognormal", "T1"): figures("0.412 7.34 2.55* 12.13"),
    ("lognormal", "T2"): figures("0.057 5.44 3.17 7.70"),
    ("lognormal", "T3"): figures("0.042 5.34 3.07 7.61"),
    ("lognormal", "W1"): figures("0.105 5.86 0.86 10.86"),
    ("lognormal", "W2"): figures("0.050 5.38 3.17 7.60"),
    ("lognormal", "W3"): figures("0.046 5.49 3.26 7.72"),
    ("loglogistic", "MLE"): figures("0.045 5.29 3.02* 7.60*"),
    ("loglogistic", "T1"): figures("0.433 7.37 2.71 12.03"),
    ("loglogistic", "T2"): figures("0.050 5.36 3.06 7.65"),
    ("loglogistic", "T3"): figures("0.040 5.37 3.11 7.63"),
    ("loglogistic", "W1"): figures("0.117 5.96 1.23 10.69"),
    ("loglogistic", "W2"): figures("0.044 5.26 2.98 7.54"),
    ("loglogistic", "W3"): figures("0.041 5.46 3.19 7.74"),
    EMPIRICAL: figures("- 5.42 3.11 7.72"),
}
MWM_DIFFERENCES = (
    "The paper's interval for the log-logistic MLE is wider than the delta method gives, "
    "and its lower end for the lognormal T1 is 0.01 lower."
)
MTM_PREMIUMS = {
    ("lognormal", "MLE"): figures("0.054 5.604 3.368 7.839", units=2),
    ("lognormal", "T1"): figures("0.413 7.347* 2.533* 12.161*", units=2),
    ("lognormal", "T2"): figures("0.057 5.437 3.168 7.705", units=2),
    ("lognormal", "T3"): figures("0.042 5.336 3.065 7.606", units=2),
    EMPIRICAL: figures("- 5.416 3.111 7.722"),
}
MTM_DIFFERENCES = "This paper prints a sigma of 1.675 for T1. The later paper prints 1.673, as calculated here."
