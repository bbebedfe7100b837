"""The papers' figures, through the module that xlwings serves."""

import csv
import math

import pytest

from tests.support.availability import public_data
from tests.support.cells import column
from tests.support.reference import expected_rows
from xlrobust import udfs
from xlrobust.published import hurricanes, indemnity
from xlrobust.severity.models.families import find_family
from xlrobust.severity.moments.equations import equations_for
from xlrobust.severity.moments.population import model_moments
from xlrobust.severity.moments.weightings import Winsorized

HURRICANES = {"original": column(hurricanes.DAMAGES), "modified": column(hurricanes.MODIFIED_DAMAGES)}


def named(row):
    return "-".join(str(value) for value in list(row.values())[:6])


@pytest.mark.parametrize("row", expected_rows("hurricane.csv"), ids=named)
def test_hurricane_fits_distances_and_premiums(row):
    source = data = HURRICANES[row["data"]]
    if row["family"] != "empirical":
        shares = [] if row["method"] == "mle" else [row["cut_low"] / 30, row["cut_high"] / 30]
        source = getattr(udfs, f"{row['method'].upper()}_FIT")(data, row["family"], *shares)
        for label in ("mu", "sigma", "se_mu", "se_sigma"):
            assert udfs.FIT_VALUE(source, label) == pytest.approx(row[label], abs=1e-5)
        assert dict(udfs.FIT_GOF(source, data))["distance"] == pytest.approx(row["distance"], abs=1e-5)
        assert dict(udfs.FIT_GOF(source, data, 5, 25))["distance"] == pytest.approx(row["distance_in_layer"], abs=1e-5)
    expected = [row["premium"], row["lower95"], row["upper95"]]
    assert udfs.LAYER_PREMIUM(source, 20, 5, 0.95) == [pytest.approx(expected, abs=1e-4)]


def test_the_hurricane_layer_suggests_the_papers_third_cut():
    assert udfs.LAYER_TRIM(HURRICANES["original"], 20, 5) == [[8 / 30, 3 / 30]]


# Zhao, Brazauskas and Ghorai (2018), Table 3.1: c1, and c2 where there is one, at each of three cuts.
WINSORIZED_CONSTANTS = {
    ("exponential", "pareto1"): [(0.9513,), (0.9054,), (1.0277,)],
    ("normal", "lognormal"): [(0, 0.8313), (0, 0.6787), (0.1458, 0.6315)],
    ("cauchy", "logcauchy", "t(1)"): [(0, 7.1058), (0, 3.0537), (1.0594, 20.0825)],
    ("logistic", "loglogistic"): [(0, 2.4779), (0, 1.9312), (0.2776, 1.9272)],
    ("gumbel", "frechet"): [(0.5397, 1.5408), (0.5070, 1.2369), (0.6859, 1.7009)],
    ("weibull",): [(-0.5397, 1.5408), (-0.5070, 1.2369), (-0.3108, 0.7480)],
    ("foldednormal", "logfoldednormal"): [(0.7806,), (0.7624,), (0.8349,)],
    ("foldedcauchy", "logfoldedcauchy"): [(2.2576,), (1.8203,), (3.3340,)],
}


@pytest.mark.parametrize(("names", "printed"), WINSORIZED_CONSTANTS.items())
def test_winsorized_constants(names, printed):
    for family in map(find_family, names):
        for cut, constants in zip([(0.05, 0.05), (0.1, 0.1), (0.25, 0.01)], printed, strict=True):
            mean, *variance = model_moments(equations_for(family, [Winsorized(*cut)]), family.law((0.0, 0.0)))
            assert (mean, *(value + mean**2 for value in variance)) == pytest.approx(constants, abs=0.51e-4)


def test_efficiency_tables():
    rows = [row for row in expected_rows("efficiency.csv") if row["exact"] is not None]
    assert len(rows) >= 550
    computed = [udfs.FIT_ARE(row["family"], row["method"], row["a"], row["b"]) for row in rows]
    assert computed == pytest.approx([row["exact"] for row in rows], abs=1e-4)


# Brazauskas, Jones and Zitikis (2009), Table 4.1: first a and b, the step of each, and k = 1, 2, 3, 4, 5, 10, 15, 20.
@pytest.mark.parametrize(
    ("a", "b", "a_step", "b_step", "printed"),
    [
        (0.05, 0.05, 0.02, 0.02, [0.918] + [0.945] * 7),
        (0.05, 0.05, 0.02, 0, [0.918] * 4 + [0.919, 0.920, 0.921, 0.922]),
        (0.10, 0.15, 0.015, 0.015, [0.785, 0.844] + [0.845] * 6),
        (0.25, 0.25, 0.01, 0.01, [0.679, 0.741] + [0.742] * 6),
        (0.10, 0.49, 0.01, 0.01, [0.430, 0.492] + [0.493] * 6),
    ],
)
def test_combined_efficiencies(a, b, a_step, b_step, printed):
    computed = [
        udfs.FIT_ARE("pareto1", "cmtm", [a + a_step * i for i in range(k)], [b + b_step * i for i in range(k)])
        for k in (1, 2, 3, 4, 5, 10, 15, 20)
    ]
    assert computed == pytest.approx(printed, abs=0.51e-3)


def indemnity_losses(row):
    if row["data"] == "sample50":
        return list(indemnity.LOSSES if row["variant"] == "original" else indemnity.MODIFIED_LOSSES)
    with public_data("us_indemnity_1500.csv").open(newline="") as file:
        losses = sorted(float(claim["loss"]) for claim in csv.DictReader(file))
    return losses if row["variant"] == "original" else [*losses[:-1], 1e7]


@pytest.mark.parametrize("row", expected_rows("kumaraswamy_indemnity.csv"), ids=named)
def test_kumaraswamy_fits(row):
    losses = column(indemnity_losses(row))
    ours = dict(udfs.KUMA_FIT(losses, "lognormal", row["a"], row["b"]))
    assert [ours["mu"], ours["sigma"]] == pytest.approx([row["mu"], row["sigma"]], abs=1e-5)
    raw = udfs.KUMA_FIT(losses, "lognormal", row["a"], row["b"], None, None, None, True)
    figures = dict(raw) | dict(udfs.FIT_GOF(raw, losses))
    for label in ("mu", "sigma", "ks", "ks_p"):
        assert figures[label] == pytest.approx(row[f"raw_{label}"], abs=1e-5)


@pytest.mark.parametrize("row", expected_rows("axhl_bias.csv"), ids=named)
def test_axhl_bias_table(row):
    settings = [setting.replace("threshold", "x0").split("=") for setting in row["parameters"].split()]
    model = [["family", row["family"]], *([label, float(value)] for label, value in settings)]
    result = dict(udfs.AXHL_BIAS(model, row["n"]))
    for label in ("mean", "variance", "asymptotic_mean"):
        assert result[label] == pytest.approx(row[label], abs=1e-4)
    # The reference's variances run up to 0.00004 high. Beside the Pareto's small variance, that shows in the
    # efficiency, so those cells are held to the closed form in test_axhl_bias.py instead.
    if row["family"] != "pareto1":
        assert result["efficiency"] == pytest.approx(row["efficiency"], abs=1e-4)
    true_mean = {"normal": 0, "lognormal": math.exp(0.5), "exponential": 1, "pareto1": 4 / 3, "weibull": 2}
    assert result["bias"] == pytest.approx(row["mean"] - true_mean[row["family"]], abs=1e-5)
    if row["family"] != "normal":
        assert result["correction"] == pytest.approx(true_mean[row["family"]] / row["mean"], abs=1e-4)
        assert result["wu_correction"] == pytest.approx(true_mean[row["family"]] / row["asymptotic_mean"], abs=1e-4)
