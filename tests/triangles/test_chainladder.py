"""Agreement with chainladder-python, on its own samples."""

import numpy as np
import pandas as pd
import pytest

import xlrobust
from tests.triangles.samples import cells
from xlrobust import udfs

# chainladder warns about its own internals, and about ages too short to drop from.
pytestmark = pytest.mark.filterwarnings(r"ignore:::chainladder", "ignore:Some exclusions have been ignored")


@pytest.fixture(scope="module")
def cl():
    import chainladder

    return chainladder


@pytest.fixture(scope="module", params=["raa", "genins"])
def peer(request, cl):
    return cl.load_sample(request.param)


def ours(peer):
    return cells([row[~np.isnan(row)].tolist() for row in peer.values[0, 0]])


@pytest.mark.parametrize("last_n", [0, 3, 5])
@pytest.mark.parametrize("method", ["volume", "simple", "axhl", "volume-axhl"])
def test_factors_and_reserves(cl, peer, method, last_n):
    drop = {"drop_high": True, "drop_low": True} if "axhl" in method else {}
    average = "volume" if "volume" in method else "simple"
    developed = cl.Development(n_periods=last_n or -1, average=average, **drop).fit_transform(peer)
    selected = udfs.LDF_SELECT(ours(peer), method, last_n)
    assert selected[0] == pytest.approx(developed.ldf_.values.ravel(), rel=1e-12)
    assert udfs.LDF_RESERVE(ours(peer), selected)[-1][-1] == pytest.approx(cl.Chainladder().fit(developed).ibnr_.sum())


@pytest.mark.parametrize("periods", [None, 10])
@pytest.mark.parametrize("curve", ["exponential", "inverse_power"])
def test_tail_curves(cl, peer, curve, periods):
    fitted = cl.TailCurve(curve=curve, extrap_periods=periods or 100).fit(peer)
    tail = udfs.LDF_TAIL(udfs.LDF_SELECT(ours(peer), "volume"), curve, periods)
    assert tail == pytest.approx(fitted.tail_.iloc[0, 0], rel=1e-9)


def test_mack_by_origin(cl, peer):
    mack = cl.MackChainladder().fit(cl.Development(sigma_interpolation="mack").fit_transform(peer))
    errors = [row[-1] for row in udfs.LDF_MACK(ours(peer))[1:]]
    assert errors[1:-1] == pytest.approx(mack.mack_std_err_.values[0, 0, 1:, -1])
    assert errors[-1] == pytest.approx(mack.total_mack_std_err_.iloc[0, 0])


def test_its_frames_can_be_passed_as_they_are(cl, peer):
    frame = peer.to_frame(origin_as_datetime=False)
    reserves = xlrobust.ldf_reserve(frame, xlrobust.ldf_select(frame, "volume"))
    assert reserves.total == pytest.approx(cl.Chainladder().fit(peer).ibnr_.sum())
    assert reserves.to_frame().index.equals(frame.index)


def test_years_by_quarters(cl):
    peer = cl.load_sample("quarterly")["paid"]
    expected = cl.Development(n_periods=4).fit(peer).ldf_.values.ravel()
    assert udfs.LDF_SELECT(ours(peer), "volume", 4)[0] == pytest.approx(expected)


def test_a_window_per_age_and_struck_diagonals(cl):
    peer = cl.load_sample("raa")
    frame, windows = peer.to_frame(origin_as_datetime=False), [3, 3, 5, 5, 2, 0, 0, 0, 0]
    expected = cl.Development(n_periods=[n or -1 for n in windows]).fit(peer).ldf_.values.ravel()
    assert udfs.LDF_SELECT(ours(peer), "volume", [windows])[0] == pytest.approx(expected)
    # chainladder names a diagonal by the valuation at which its factors start, and we by the year in which they arise.
    expected = cl.Development(drop_valuation="1985").fit(peer).ldf_.values.ravel()
    assert xlrobust.ldf_select(frame, "volume", exclude="diagonal 1986").factors == pytest.approx(expected)


@pytest.fixture(scope="module", params=["raa", "years by quarters", "quarters by quarters"])
def with_premium(request, cl):
    """A triangle of chainladder's, and its premium as a list and in chainladder's form."""
    if request.param == "quarters by quarters":
        rows = cl.load_sample("genins").values[0, 0]
        quarters = pd.period_range("2020Q1", periods=10, freq="Q")
        known = [(quarters[i], quarters[i + j], rows[i, j]) for i in range(10) for j in range(10 - i)]
        table = pd.DataFrame([(i.start_time, j.end_time.normalize(), x) for i, j, x in known], columns=[*"ovx"])
        peer = cl.Triangle(table, origin="o", development="v", columns="x", cumulative=True)
    else:
        peer = cl.load_sample("raa") if request.param == "raa" else cl.load_sample("quarterly")["paid"]
    premium = np.nanmax(peer.values) * np.linspace(1.2, 2, peer.shape[2])
    exposure = peer.latest_diagonal * 1
    exposure.values = premium.reshape(exposure.shape)
    return peer, premium.tolist(), exposure


@pytest.mark.parametrize("tail", [1, 1.05])
@pytest.mark.parametrize(
    ("method", "theirs", "own"),
    [
        ("BornhuetterFerguson", {"apriori": 0.7}, (0.7, 1, 1)),
        ("Benktander", {"apriori": 0.7, "n_iters": 2}, (0.7, 1, 2)),
        ("CapeCod", {}, (None, 1, 1)),
        ("CapeCod", {"decay": 0.75}, (None, 0.75, 1)),
    ],
)
def test_reserves_from_premium(cl, with_premium, method, theirs, own, tail):
    peer, premium, exposure = with_premium
    developed = cl.TailConstant(tail).fit_transform(cl.Development().fit_transform(peer))
    expected = getattr(cl, method)(**theirs).fit(developed, sample_weight=exposure).ultimate_.values.ravel()
    table = udfs.LDF_BF(ours(peer), udfs.LDF_SELECT(ours(peer), "volume"), premium, own[0], tail, *own[1:])
    assert [row[3] for row in table[1:]] == pytest.approx([*expected, expected.sum()], rel=1e-9)


def test_the_cash_flow_is_the_rest_of_the_square(cl, peer):
    square = cl.Chainladder().fit(peer).full_triangle_.values[0, 0, :, :10]
    expected = [np.fliplr(np.diff(square)).trace(-period - 1) for period in range(9)]
    assert udfs.LDF_CASHFLOW(ours(peer), udfs.LDF_SELECT(ours(peer), "volume"))[-1][1:10] == pytest.approx(expected)


@pytest.mark.parametrize(("kind", "tolerance"), [("paid", 0.012), ("incurred", 0.015)])
def test_hidden_quarters_are_found_again(cl, kind, tolerance):
    peer = cl.load_sample("quarterly")[kind]
    by_quarter = np.array(udfs.LDF_SELECT(ours(peer), "volume")[0][3:43])
    actual = by_quarter[::-1].cumprod()[::-1]
    found = xlrobust.ldf_interpolate(by_quarter.reshape(10, 4).prod(axis=1), np.arange(12, 132, 3))
    assert found[::4] == pytest.approx(actual[::4], rel=1e-12)
    assert np.abs(found / actual - 1).mean() < tolerance
