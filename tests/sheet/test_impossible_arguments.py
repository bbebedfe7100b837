"""Each impossible argument of the severity functions gets an error that names the cause and the remedy."""

import pytest

from tests.support.cells import assert_error, column
from xlrobust import udfs
from xlrobust.published.hurricanes import DAMAGES

X = column(DAMAGES)
FIT = udfs.MLE_FIT(X)
TYPED = [["family", "lognormal"], ["mu", 2], ["sigma", 1]]
_ = None

CASES = [
    ("MTM_FIT", (X, "lognormle"), "#VALUE!", "Did you mean lognormal"),
    ("MTM_FIT", (X, "zzz"), "#VALUE!", "Use one of: lognormal"),
    ("MTM_FIT", (X, "Pareto"), "#VALUE!", "pareto1", "lomax"),
    ("MTM_FIT", (X, "logt"), "#VALUE!", "logt(4)"),
    ("MTM_FIT", (X, "t(0)"), "#NUM!", "degrees of freedom"),
    ("MTM_FIT", (X, 0.05), "#VALUE!", "order of the arguments"),
    ("MTM_FIT", (X, _, 5), "#NUM!", "5% is 0.05", "5/COUNT(data)"),
    ("MTM_FIT", (X, _, 0.1, 1), "#NUM!", "b is a share"),
    ("MTM_FIT", (X, _, -0.1), "#NUM!", "negative"),
    ("MTM_FIT", (X, _, 0.5), "#NUM!", "every claim"),
    ("MTM_FIT", (X, _, "some"), "#VALUE!", "must be a number"),
    ("MTM_FIT", (X, _, [0.1, 0.2]), "#VALUE!", "one number each"),
    ("MTM_FIT", (X, "exponential", [0.1, 0.2]), "#VALUE!", "CMTM_FIT"),
    ("MTM_FIT", (X, "gamma", [0.1, 0.2, 0.3]), "#VALUE!", "one or two"),
    ("MTM_FIT", (X, "gamma", [0.1, 0.11]), "#VALUE!", "Make them differ"),
    ("MTM_FIT", (X, "cauchy", 0), "#NUM!", "do not exist", "Raise a and b"),
    ("MTM_FIT", (X, "foldedcauchy", 0.1, 0), "#NUM!", "Raise b"),
    ("MTM_FIT", (X, "normal", _, _, 1), "#VALUE!", "takes no x0"),
    ("MTM_FIT", (X, "pareto1"), "#VALUE!", "needs x0"),
    ("MTM_FIT", (X, "loggamma", _, _, -1), "#NUM!", "above zero"),
    ("MTM_FIT", (X, "pareto1", _, _, 3), "#NUM!", "4 claims are under x0", "by 26/30"),
    ("MTM_FIT", ([1, 5, 5, 5, 9],), "#NUM!", "all equal"),
    ("MTM_FIT", ([0, 0, 0, 0, 9], "exponential"), "#NUM!", "no scale"),
    ("MTM_FIT", (7,), "#NUM!", "one claim"),
    ("MTM_FIT", (["a", None],), "#NUM!", "no numbers"),
    ("MTM_FIT", ([1e300, -1e300, 1], "normal"), "#NUM!", "another unit"),
    ("MTM_FIT", (), "#VALUE!", "data is missing"),
    ("MWM_FIT", (X, _, _, _, _, 3), "#NUM!", "4 claims are under the truncation", "add the deductible"),
    ("MWM_FIT", (X, _, _, _, _, -3), "#NUM!", "truncation must be"),
    ("MWM_FIT", (X, _, _, _, _, [1, 2]), "#VALUE!", "same size"),
    ("MWM_FIT", (X, _, _, _, _, "high"), "#VALUE!", "where an amount belongs"),
    ("MWM_FIT", (X, _, _, _, _, 2, 2), "#NUM!", "their sum"),
    ("MWM_FIT", (X, _, _, _, _, _, 1), "#NUM!", "Every claim"),
    ("MWM_FIT", (X, _, 0.3, 0.1, _, _, 3), "#NUM!", "Lower a"),
    ("MLE_FIT", ([0, 1, 2],), "#NUM!", "1 claim is zero or negative", "by 2/3", "TAIL_FIT"),
    ("MLE_FIT", ([2, 2, 2],), "#NUM!", "all equal"),
    ("MLE_FIT", ([2, 2, 2], "pareto1", 2), "#NUM!", "no scale"),
    ("MLE_FIT", ([2, 2, 2, 2, 5], "cauchy"), "#NUM!", "run off"),
    ("KUMA_FIT", (X, _, 0), "#NUM!", "shape_a must be"),
    ("KUMA_FIT", (X, "cauchy"), "#NUM!", "Raise shape_a and shape_b"),
    ("KUMA_FIT", (X, _, _, _, _, _, 30), "#NUM!", "2 claims are censored"),
    ("KUMA_FIT", (X, _, _, _, _, column([1, 2] * 15)), "#VALUE!", "one truncation point"),
    ("KUMA_FIT", (X, _, _, _, _, _, _, "yes"), "#VALUE!", "TRUE or FALSE"),
    ("KUMA_FIT", ([1e9 * x for x in DAMAGES], _, 5, 5, _, _, _, True), "#NUM!", "negative variance"),
    ("CMTM_FIT", (X, "lognormal", 0.1, 0.1), "#VALUE!", "one-parameter"),
    ("CMTM_FIT", (X, "exponential", [0.1, 0.2], [0.1, 0.2, 0.3]), "#VALUE!", "same number"),
    ("CMTM_FIT", (X, "exponential", [0.1, _, 0.2], 0.1), "#VALUE!", "column 2 of a"),
    ("CMTM_FIT", (X, "exponential", [0.1] * 51, 0.1), "#NUM!", "limit is 50"),
    ("LAYER_PREMIUM", (FIT, 20), "#VALUE!", "attachment is missing"),
    ("LAYER_PREMIUM", (FIT, 0, 5), "#NUM!", "unlimited"),
    ("LAYER_PREMIUM", (FIT, "all", 5), "#VALUE!", "unlimited"),
    ("LAYER_PREMIUM", (FIT, 20, -5), "#NUM!", "0 or more"),
    ("LAYER_PREMIUM", (FIT, [1, 2], [1, 2, 3]), "#VALUE!", "same number"),
    ("LAYER_PREMIUM", (FIT, [1, 2], [1, _]), "#VALUE!", "Layer 2"),
    ("LAYER_PREMIUM", (FIT, [1.0] * 10_001, 1), "#NUM!", "limit is 10,000"),
    ("LAYER_PREMIUM", (FIT, 20, 5, 95), "#NUM!", "0.95"),
    ("LAYER_PREMIUM", (TYPED, 20, 5, 0.95), "#N/A", "no standard errors"),
    ("LAYER_TRIM", (X, [1, 2], 5), "#VALUE!", "one layer"),
    ("LAYER_ILF", (FIT, 10, [1, 2]), "#VALUE!", "one value"),
    ("LAYER_ILF", ([0, 0], 10, 1), "#NUM!", "is zero"),
    ("FIT_QUANTILE", (FIT, 99), "#NUM!", "0.995"),
    ("FIT_TVAR", (FIT, 1), "#NUM!", "between 0 and 1"),
    ("FIT_CDF", (X, 1), "#VALUE!", "fit block"),
    ("FIT_GOF", (FIT, X, 0.1, 0.9), "#NUM!", "They are amounts"),
    ("FIT_ARE", ("gamma", "mtm", 0.1, 0.1), "#VALUE!", "depends on the shape"),
    ("FIT_ARE", ("lognormal", "mle", 0.1, 0.1), "#VALUE!", "Unknown method"),
    ("FIT_COMPARE", (X, 5), "#NUM!", "5% is 0.05"),
    ("FIT_COMPARE", (X, _, _, _, _, _, 20), "#VALUE!", "both limit and attachment"),
    ("FIT_STABILITY", (X, "pareto1"), "#VALUE!", "needs x0"),
    ("AXHL_BIAS", (FIT, 2), "#NUM!", "3 or more"),
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case[0]}: {case[3]}")
def test_refused(case):
    name, arguments, error, *words = case
    assert_error(getattr(udfs, name)(*arguments), error, *words)
