"""Agreement with chainladder-python, on its own samples."""

import numpy as np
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
