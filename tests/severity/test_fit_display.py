"""How a fit and what comes of it show themselves in Python."""

import pickle

import numpy as np
import pytest

import xlrobust
from xlrobust.published.hurricanes import DAMAGES


def test_a_fit_prints_in_a_few_lines_and_gives_a_frame():
    fit = xlrobust.tail_fit(DAMAGES)
    lines = repr(fit).splitlines()
    assert lines[0] == "Fit: spliced by tail"
    assert len(lines) < 10
    assert f"threshold {sorted(DAMAGES)[-15]}, tail_claims 14" in repr(fit)
    assert fit.to_frame().loc["scale"].tolist() == [fit.params["scale"], fit.se["scale"]]
    assert pickle.loads(pickle.dumps(fit)) == fit
    assert len({fit, xlrobust.tail_fit(DAMAGES)}) == 1


def test_results_that_are_tuples_give_frames():
    fit = xlrobust.mtm_fit(DAMAGES)
    interval = xlrobust.layer_premium(fit, [20, 30], 5, 0.95)
    assert interval.to_frame()["upper"].tolist() == interval.upper.tolist()
    assert xlrobust.fit_qq(fit, DAMAGES).to_frame()["observed"].tolist() == sorted(DAMAGES)
    for result in (xlrobust.fit_gof(fit, DAMAGES), xlrobust.axhl_bias(fit, 5)):
        assert result.to_frame()["value"].to_dict() == result._asdict()
    assert repr(xlrobust.layer_trim([2, 10, 12, 40], 20, 5)).split()[:2] == ["a", "b"]


def test_the_plot_draws_the_claims_and_the_models_survival_function():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    fit = xlrobust.tail_fit([0, *DAMAGES])
    marks, curve, threshold = fit.plot([0, *DAMAGES], ax=figure.subplots()).lines
    assert marks.get_xydata() == pytest.approx(np.transpose([sorted(DAMAGES), (np.arange(30, 0, -1) - 0.5) / 31]))
    assert curve.get_ydata() == pytest.approx(1 - xlrobust.fit_cdf(fit, curve.get_xdata()))
    assert threshold.get_xdata()[0] == fit.details["threshold"]
