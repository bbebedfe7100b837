"""Time xlrobust beside a peer for each of its speed goals, in one run.

Run: python benchmarks/speed.py
"""

import argparse
import itertools
import json
import subprocess
import sys
import timeit
import warnings
from collections.abc import Callable, Iterator
from typing import NamedTuple

import chainladder
import numpy as np
from scipy import stats
from statsmodels.robust import norms, scale

import xlrobust
from xlrobust import udfs
from xlrobust.cli.tables import print_table

RANDOM = np.random.default_rng(1)
ROUNDS, SECONDS_A_ROUND, LONG_ENOUGH_ONCE = 9, 0.1, 3.0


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


def large_sample_races() -> Iterator[Race]:
    claims = RANDOM.lognormal(9, 1.5, 1_000_000)
    for fitter in (xlrobust.mtm_fit, xlrobust.mwm_fit):
        job = f"{fitter.__name__}, lognormal, 1e6 claims"
        yield Race(job, lambda fitter=fitter: fitter(claims), "np.sort", lambda: np.sort(claims), 1.25)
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


def triangle_races() -> Iterator[Race]:
    raa = chainladder.load_sample("raa")
    rows = [[None if np.isnan(loss) else loss for loss in row] for row in raa.values[0, 0].tolist()]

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


def best_times(race: Race) -> list[float]:
    """The best of several rounds for each side. They take turns, so that other work on the machine slows both."""
    sides = []
    for side in (race.ours, race.peer):
        seconds = timeit.timeit(side, number=1)
        sides.append((side, seconds if seconds > LONG_ENOUGH_ONCE else timeit.timeit(side, number=1)))

    def a_round(side: Callable[[], object], seconds: float) -> float:
        calls = max(int(SECONDS_A_ROUND / seconds), 1)
        return seconds if seconds > LONG_ENOUGH_ONCE else timeit.timeit(side, number=calls) / calls

    return list(np.min([[a_round(*side) for side in sides] for _ in range(ROUNDS)], axis=0))


def row(job: str, peer_name: str, ours: float, peer: float, goal: float | None) -> list[str]:
    verdict = ["", ""] if goal is None else [f"{goal:.3g}", "met" if peer / ours >= goal else "MISSED"]
    return [job, peer_name, f"{ours * 1e3:,.3f}", f"{peer * 1e3:,.3f}", f"{peer / ours:.3g}", *verdict]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="run the jobs whose names hold this text")
    wanted = parser.parse_args().only.casefold()
    warnings.simplefilter("ignore")  # the peers'
    races = itertools.chain(worksheet_races(), large_sample_races(), triangle_races(), start_up_races())
    rows = [row(r.job, r.peer_name, *best_times(r), r.goal) for r in races if wanted in r.job.casefold()]
    if wanted in "5,000 huberm cells in libreoffice":
        import recalculation

        try:
            _, ours, peer = recalculation.measure()
            rows.append(row("5,000 HUBERM cells in LibreOffice", "stand-alone VBA", ours, peer, None))
        except xlrobust.XlRobustError as error:
            print(f"LibreOffice is left out. {error}")
    print_table("Speed", ["job", "peer", "ours, ms", "peer, ms", "times as fast", "goal", ""], rows, labels=2)


if __name__ == "__main__":
    main()
