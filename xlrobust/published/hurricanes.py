"""The 30 most damaging US hurricanes, and the fits to them that two papers print."""

from typing import NamedTuple

DATA_SOURCE = "Pielke and Landsea (1998), Weather and Forecasting 13, 621-631, Table 8"
MTM_SOURCE = "Brazauskas, Jones and Zitikis (2009), Tables 6.1 and 6.2"
MWM_SOURCE = "Zhao, Brazauskas and Ghorai (2018), Tables 5.1 and 5.2"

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
LIMIT, ATTACHMENT = 20.0, 5.0
PRINTED_EMPIRICAL_PREMIUM = (5.416, 3.111, 7.722)


class Estimator(NamedTuple):
    """A method, and how many of the 30 claims it cuts at each end."""

    method: str
    cut_low: int
    cut_high: int


ESTIMATORS = {
    "MLE": Estimator("mle", 0, 0),
    "T1": Estimator("mtm", 14, 14),
    "T2": Estimator("mtm", 1, 1),
    "T3": Estimator("mtm", 8, 3),
    "W1": Estimator("mwm", 14, 14),
    "W2": Estimator("mwm", 1, 1),
    "W3": Estimator("mwm", 8, 3),
}
