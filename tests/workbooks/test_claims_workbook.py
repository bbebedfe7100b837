"""The claims starter, pasted into and filled from a file."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import xlrobust
from tests.support.cells import column
from tests.support.libreoffice import recalculate
from tests.support.reference import expected_rows
from tests.workbooks.support import Shown, differences, edit, load, spoil
from xlrobust.published import hurricanes
from xlrobust.workbooks.claims import ClaimsSegment, ClaimsSettings, claims_workbook
from xlrobust.workbooks.shipped import template_folder

STARTER = template_folder() / "claims.xlsx"
CLAIMS = np.random.default_rng(7).lognormal(9, 1.5, 1500).round()


def parameters(shown, suffix=""):
    return shown[f"fit{suffix}"][5:8:2]


def test_the_starter_follows_1500_pasted_claims(with_add_in, tmp_path):
    pasted = {"claims": column(CLAIMS.tolist()), "limits": column([1e5, "unlimited"]), "attachments": column([5e4, 0])}
    capped = np.minimum(CLAIMS, 1e5)
    edited = [
        edit(STARTER, tmp_path / "mle.xlsx", **pasted, method="mle"),
        edit(
            STARTER,
            tmp_path / "capped.xlsx",
            claims=column(capped.tolist()),
            policy_limits=column([1e5] * 1500),
            method="mle",
        ),
    ]
    plain, censored = map(Shown, recalculate(with_add_in, edited, tmp_path / "out"))
    plain.assert_sound()
    mu, sigma = np.log(CLAIMS).mean(), np.log(CLAIMS).std()
    model = stats.lognorm(sigma, scale=math.exp(mu))
    assert plain["claim_count"] == 1500
    assert parameters(plain) == pytest.approx([mu, sigma])
    assert plain.row("Steps", "sigma")[0] == pytest.approx(sigma)
    assert plain["premiums"] == pytest.approx([integrate.quad(model.sf, 5e4, 1.5e5)[0], model.mean()])

    censored.assert_sound()
    assert censored["steps_apply"] == "No"
    peer = stats.norm.fit(stats.CensoredData.right_censored(np.log(capped), CLAIMS >= 1e5))
    assert parameters(censored) == pytest.approx(peer, abs=1e-3)


def test_every_choice_reaches_both_results_and_a_bad_paste_is_flagged(with_add_in, tmp_path):
    filled = tmp_path / "filled.xlsx"
    filled.write_bytes(claims_workbook([ClaimsSegment(claims=hurricanes.DAMAGES)]))
    choices = {"family": "loglogistic", "method": "mwm", "share_low": 8 / 30, "share_high": 0.1}
    edited = [
        edit(filled, tmp_path / "choices.xlsx", **choices, limits=20, attachments=5),
        edit(filled, tmp_path / "too many.xlsx", claims=column(CLAIMS[:60].tolist())),
        edit(filled, tmp_path / "text.xlsx", claims=[["$72.303"]]),
        edit(filled, tmp_path / "no fit.xlsx", family="lognormol"),
    ]
    chosen, too_many, text, no_fit = map(Shown, recalculate(with_add_in, edited, tmp_path / "out"))
    chosen.assert_sound()
    assert [*parameters(chosen), *chosen["premiums"]] == pytest.approx([2.09963, 0.44918, 5.46421], abs=1e-4)
    assert not too_many.row("Claims", "All inside")[0]
    assert not text.row("Claims", "All numbers")[0]
    assert not no_fit.row("Fit", "There is a fit")[0]
    assert all(shown["verdict"].startswith("Checks that fail") for shown in (too_many, text, no_fit))


@pytest.mark.parametrize("family", hurricanes.FAMILIES)
@pytest.mark.parametrize("estimator", ["MLE", "T3", "W2"])
def test_the_worked_steps_give_the_reference_fits(family, estimator):
    (row,) = (
        r
        for r in expected_rows("hurricane.csv")
        if (r["family"], r["estimator"], r["data"]) == (family, estimator, "modified")
    )
    settings = ClaimsSettings(family, row["method"], row["cut_low"] / 30, row["cut_high"] / 30, ((20, 5),))
    shown = Shown(claims_workbook([ClaimsSegment(claims=hurricanes.MODIFIED_DAMAGES)], settings))
    shown.assert_sound()
    worked = [
        shown.row("Steps", label)[0] for label in ("mu", "sigma", "Standard error of mu", "Standard error of sigma")
    ]
    assert worked == pytest.approx([row["mu"], row["sigma"], row["se_mu"], row["se_sigma"]], abs=1e-4)
    assert shown["premiums"] == pytest.approx([row["premium"]], abs=1e-4)


@pytest.mark.parametrize(
    ("segment", "settings", "fit"),
    [
        ({"claims": CLAIMS[:12]}, {}, lambda x: xlrobust.mtm_fit(x)),
        ({"claims": [0, *CLAIMS[:40]]}, {"method": "mwm"}, lambda x: xlrobust.mwm_fit(x)),
        ({}, {"method": "kuma", "a": 2, "family": "weibull"}, lambda x: xlrobust.kuma_fit(x, "weibull", 2)),
        (
            {"x0": 10},
            {"method": "cmtm", "family": "pareto1", "a": (0.1, 0.2, 0.3), "b": (0.1, 0.3, 0.05)},
            lambda x: xlrobust.cmtm_fit(x, "pareto1", (0.1, 0.2, 0.3), (0.1, 0.3, 0.05), 10),
        ),
        ({"truncation": 50, "censoring": 2e5}, {}, lambda x: xlrobust.mtm_fit(x, truncation=50, censoring=2e5)),
        (
            {"truncation": [50, np.nan] * 50, "censoring": [None, 2e5] * 50},
            {"method": "mle"},
            lambda x: xlrobust.mle_fit(x, truncation=[50, 0] * 50, censoring=[0, 2e5] * 50),
        ),
    ],
    ids=["default shares", "a zero that is cut", "kuma", "cmtm", "one deductible", "terms per claim"],
)
def test_a_filled_workbook_holds_the_fit_that_was_asked_for(segment, settings, fit):
    segment = {"claims": CLAIMS[:100]} | segment
    shown = Shown(claims_workbook([ClaimsSegment(**segment)], ClaimsSettings(**settings, layers=((1e4, 1e3),))))
    shown.assert_sound()
    asked = fit(segment["claims"])
    for name, value in asked.params.items():
        assert shown.row("Fit", name)[0] == pytest.approx(value)
    assert shown["premiums"] == pytest.approx([xlrobust.layer_premium(asked, 1e4, 1e3)])


def test_segments_get_a_summary_and_their_labels_stay_text(with_add_in, tmp_path):
    segments = [
        ClaimsSegment("=1+1", hurricanes.DAMAGES),
        ClaimsSegment("Bad", problem="There are no claims."),
        ClaimsSegment("Modified", hurricanes.MODIFIED_DAMAGES),
    ]
    original = tmp_path / "segments.xlsx"
    original.write_bytes(claims_workbook(segments, ClaimsSettings(method="mle", layers=((20, 5), (math.inf, 0)))))
    assert [cell.data_type for row in load(original)["Summary"] for cell in row if cell.value == "=1+1"] == ["s"]
    (result,) = recalculate(with_add_in, [spoil(original, tmp_path / "spoiled.xlsx")], tmp_path / "out")
    shown = Shown(result)
    assert differences(Shown(original).cells, shown.cells) == {}
    assert shown.row("Summary", 1, "=1+1", "lognormal", "mle", 30)[4] == pytest.approx(5.60373, abs=1e-4)
    assert shown.row("Summary", 2, "Bad") == [False, "There are no claims."]
    assert parameters(shown, "_3") == pytest.approx([2.15367, 1.09749], abs=1e-4)
    assert shown["checks_failed"] == 1


def test_many_claims_are_all_fitted_without_the_worked_steps():
    claims = np.tile(CLAIMS, 7)
    shown = Shown(claims_workbook([ClaimsSegment(claims=claims)], ClaimsSettings(method="mle")))
    shown.assert_sound()
    assert "Steps" not in shown.cells
    assert shown.row("Fit", "n")[0] == len(claims)
    assert any("worked steps are left out" in str(value) for value in shown.cells["About"].values())


def test_too_many_claims_for_a_workbook_are_refused():
    with pytest.raises(xlrobust.CalculationError, match=r"claims for one workbook.*--json"):
        claims_workbook([ClaimsSegment(claims=np.ones(1_000_001))])
