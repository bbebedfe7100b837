"""The speed goals: each job of ours, and the peer that it is timed against."""

import itertools
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import chainladder
import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.robust import norms, scale

import xlrobust
from xlrobust import udfs

RANDOM = np.random.default_rng(1)


class Race(NamedTuple):
    """Two ways to do a job. `goal` is the least acceptable ratio of the peer's time to ours."""

    job: str
    ours: Callable[[], object]
    peer_name: str
    peer: Callable[[], object]
    goal: float


def cells(values: np.ndarray) -> tuple[tuple[float], ...]:
    """A column as Excel passes it."""
    return tuple((value,) for value in values.tolist())


def answered(result: object) -> object:
    """An error would be quick too."""
    if isinstance(result, str):
        raise SystemExit(result)
    return result


def worksheet_races() -> Iterator[Race]:
    factors = RANDOM.lognormal(0.3, 0.3, 11)
    factor_cells = cells(factors)
    yield Race(
        "HUBERM, 11 cells",
        lambda: answered(udfs.HUBERM(factor_cells)),
        "statsmodels",
        lambda: norms.estimate_location(factors, scale.mad(factors), norms.HuberT(1.5)),
        15,
    )
    claims = stats.fisk(1.5, 0, 10_000).rvs(1000, RANDOM)
    claim_cells = cells(claims)
    # Far more pairs than are ever timed, so each is new.
    unseen = ((low / 1000, high / 1000) for high, low in itertools.product(range(1, 400), range(1, 400)))
    for job, shares, goal in (("", lambda: (0.05, 0.05), 50), (", new shares", lambda: next(unseen), 20)):
        yield Race(
            f"MTM_FIT, log-logistic, 1,000 cells{job}",
            lambda shares=shares: answered(udfs.MTM_FIT(claim_cells, "loglogistic", *shares())),
            "scipy's fit",
            lambda: stats.fisk.fit(claims, floc=0),
            goal,
        )
    full = cells(RANDOM.lognormal(9, 1.5, 1_048_576))
    yield Race(
        "MTM_FIT, 1,048,576 cells", lambda: answered(udfs.MTM_FIT(full)), "np.array", lambda: np.array(full), 0.5
    )


def pricing_races() -> Iterator[Race]:
    claims = stats.lomax(2, 0, 20_000).rvs(1000, RANDOM)
    claim_cells = cells(claims)
    yield Race(
        "TAIL_FIT and LAYER_PREMIUM, 1,000 cells",
        lambda: answered(udfs.LAYER_PREMIUM(udfs.TAIL_FIT(claim_cells), 100_000.0, 100_000.0, 0.95)),
        "scipy's fit",
        lambda: stats.genpareto.fit(claims, floc=0),
        8,
    )
    ground_up = stats.fisk(1.5, 0, 10_000).rvs(5000, RANDOM)
    reported = ground_up[ground_up > 2000][:1000]
    reported_cells = cells(reported)
    yield Race(
        "FIT_COMPARE, 1,000 truncated cells",
        lambda: answered(udfs.FIT_COMPARE(reported_cells, None, None, None, 2000.0)),
        "one fit by scipy",
        lambda: stats.fisk.fit(reported, floc=0),
        0.5,
    )
    model = [["family", "pareto1"], ["alpha", 1.2], ["x0", 100.0]]
    yield Race(
        "LAYER_ANNUAL with a reinstatement",
        lambda: answered(udfs.LAYER_ANNUAL(model, 100.0, 100.0, 0.5, None, None, None, 1.0, 1.0)),
        "gemact",
        gemact_premium,
        20,
    )


def gemact_premium() -> object:
    """On 256 points, where its error in the premium falls to ours, 3e-8."""
    import gemact
    import twiggy

    twiggy.emitters.clear()  # its log
    layer = gemact.Layer(cover=100, deductible=100, n_reinst=1, reinst_percentage=1)
    return gemact.LossModel(
        frequency=gemact.Frequency(dist="poisson", par={"mu": 0.5}),
        severity=gemact.Severity(dist="genpareto", par={"c": 1 / 1.2, "scale": 100 / 1.2, "loc": 100}),
        policystructure=gemact.PolicyStructure(layers=layer),
        aggr_loss_dist_method="fft",
        sev_discr_method="localmoments",
        n_sev_discr_nodes=256,
        sev_discr_step=100 / 256,
        n_aggr_dist_nodes=4096,
    ).pure_premium_dist[0]


def large_sample_races() -> Iterator[Race]:
    claims = RANDOM.lognormal(9, 1.5, 1_000_000)
    for fitter in (xlrobust.mtm_fit, xlrobust.mwm_fit):
        job = f"{fitter.__name__}, lognormal, 1e6 claims"
        yield Race(job, lambda fitter=fitter: fitter(claims), "np.sort", lambda: np.sort(claims), 1.25)
    yield Race("huberm, 1e6 values", lambda: xlrobust.huberm(claims), "np.median", lambda: np.median(claims), 0.33)
    for family, peer, shape in (("weibull", stats.weibull_min, 0.8), ("loglogistic", stats.fisk, 1.5)):
        sample = peer(shape, 0, 10_000).rvs(1_000_000, RANDOM)
        yield Race(
            f"mle_fit, {family}, 1e6 claims",
            lambda sample=sample, family=family: xlrobust.mle_fit(sample, family),
            "scipy's fit",
            lambda sample=sample, peer=peer: peer.fit(sample, floc=0),
            20,
        )
    model = xlrobust.severity_model("lognormal", mu=5, sigma=1)
    yield Race(
        "simulate, 100,000 samples of 100",
        lambda: xlrobust.simulate(model, 100, "mtm:0.05", samples=100_000),
        "drawing and sorting",
        lambda: RANDOM.lognormal(5, 1, (100_000, 100)).sort(axis=1),
        0.5,
    )


def triangle_cells(triangle: chainladder.Triangle) -> list[list[float | None]]:
    return [[None if np.isnan(loss) else loss for loss in row] for row in triangle.values[0, 0].tolist()]


def triangle_races() -> Iterator[Race]:
    raa = chainladder.load_sample("raa")
    rows = triangle_cells(raa)

    def peer_reserve() -> object:
        developed = chainladder.Development(drop_high=True, drop_low=True).fit_transform(raa)
        return chainladder.Chainladder().fit(developed).ibnr_

    def peer_bootstrap() -> object:
        resampled = chainladder.BootstrapODPSample(n_sims=10_000, random_state=1).fit_transform(raa)
        return chainladder.Chainladder().fit(resampled).ibnr_

    yield Race(
        "LDF_SELECT and LDF_RESERVE, RAA",
        lambda: answered(udfs.LDF_RESERVE(rows, udfs.LDF_SELECT(rows, "huber"))),
        "chainladder",
        peer_reserve,
        50,
    )
    yield Race(
        "LDF_BOOTSTRAP, 10,000 draws, RAA",
        lambda: answered(udfs.LDF_BOOTSTRAP(rows, "huber")),
        "chainladder",
        peer_bootstrap,
        4,
    )
    book = chainladder.load_sample("clrd").groupby("LOB").sum().loc["comauto"]
    both, earned = book[["CumPaidLoss", "IncurLoss"]], book["EarnedPremNet"].latest_diagonal
    paid, incurred, premium = (
        triangle_cells(both["CumPaidLoss"]),
        triangle_cells(both["IncurLoss"]),
        triangle_cells(earned),
    )
    yield Race(
        "LDF_ULTIMATE, 10 by 10",
        lambda: answered(udfs.LDF_ULTIMATE(paid, incurred, premium)),
        "chainladder's Cape Cod",
        lambda: [
            chainladder.CapeCod(decay=0.75).fit(both[name], sample_weight=earned).ultimate_ for name in both.columns
        ],
        30,
    )


def start_up_races() -> Iterator[Race]:
    """Each side is a new Python process, from its start to its end."""

    def python(*arguments: str, request: str = "") -> str:
        command = [sys.executable, *arguments]
        return subprocess.run(command, input=request, capture_output=True, text=True, check=True).stdout

    for name, modules in (("HUBERM", "numpy"), ("MTM_FIT", "numpy, scipy.special")):
        request = json.dumps([name, [cells(RANDOM.lognormal(size=30))], []]) + "\n"
        yield Race(
            f"First {name} in a new worker",
            lambda request=request: answered(
                json.loads(python("-m", "xlrobust.hosts.libreoffice.worker", request=request).splitlines()[-1])
            ),
            f"import {modules}",
            lambda modules=modules: python("-c", f"import {modules}"),
            1 / 1.5,
        )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "claims.csv")
        count = 300_000
        regions, losses = RANDOM.choice(["North", "South"], count), RANDOM.lognormal(9, 1.5, count).round(2)
        pd.DataFrame({"claim": np.arange(count) + 1, "region": regions, "loss": losses}).to_csv(path, index=False)
        yield Race(
            "xlrobust fit, a CSV of 300,000 claims",
            lambda: python("-m", "xlrobust", "fit", str(path)),
            "pandas, scipy.special, read_csv",
            lambda: python("-c", "import sys, pandas, scipy.special; pandas.read_csv(sys.argv[1])", str(path)),
            0.6,
        )


def all_races() -> Iterator[Race]:
    return itertools.chain(worksheet_races(), pricing_races(), large_sample_races(), triangle_races(), start_up_races())
