"""How time and memory grow with the input, and how quickly an input past a limit is refused.

Run: python benchmarks/scaling.py    (the refusals need Linux or a Mac, for the cap on memory)
"""

import subprocess
import sys
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import xlrobust
from xlrobust.cli.tables import print_table

RANDOM = np.random.default_rng(1)
CLAIMS = 100_000
MODEL = xlrobust.severity_model("lognormal", mu=9, sigma=1.5)
MEMORY_CAP, TIME_CAP = 2**30, 10

Job = Callable[[], object]


def claim_jobs(n: int) -> dict[str, Job]:
    claims = 5_000 + RANDOM.pareto(2, n) * 20_000
    terms = {"truncation": RANDOM.choice([1_000.0, 2_500, 5_000], n), "censoring": RANDOM.choice([1e5, 1e6], n)}
    return {
        "huberm": partial(xlrobust.huberm, claims),
        "mtm_fit": partial(xlrobust.mtm_fit, claims),
        "mwm_fit, gamma, truncated": partial(xlrobust.mwm_fit, claims, "gamma", truncation=1_000),
        "mtm_fit, gamma, two ranges": partial(xlrobust.mtm_fit, claims, "gamma", [0.05, 0.5], [0.5, 0.05]),
        "mtm_fit, terms per claim": partial(xlrobust.mtm_fit, claims, **terms),
        "kuma_fit": partial(xlrobust.kuma_fit, claims),
        "cmtm_fit": partial(xlrobust.cmtm_fit, claims, "pareto1", 0.05, [0.05, 0.1], 5_000),
        "mle_fit, weibull": partial(xlrobust.mle_fit, claims, "weibull"),
        "mle_fit, lomax": partial(xlrobust.mle_fit, claims, "lomax", 5_000),
        "mle_fit, terms per claim": partial(xlrobust.mle_fit, claims, **terms),
        "tail_fit": partial(xlrobust.tail_fit, claims),
        "tail_fit, terms per claim": partial(xlrobust.tail_fit, claims, **terms),
        "fit_threshold": partial(xlrobust.fit_threshold, claims, 1e5, 1e5),
        "fit_check": partial(xlrobust.fit_check, claims, MODEL, 1e5, 1e5),
        "layer_annual, from claims": partial(xlrobust.layer_annual, claims, 1e5, 1e5, 50, reinstatements=2),
        "fit_gof": partial(xlrobust.fit_gof, MODEL, claims),
        "fit_compare": partial(xlrobust.fit_compare, claims),
    }


def triangle(side: int) -> list[list[float]]:
    losses = np.cumprod(1 + RANDOM.lognormal(0, 0.3, (side, side)) / np.arange(1, side + 1) ** 2, axis=1)
    return [row[: side - origin].tolist() for origin, row in enumerate(losses)]


def other_jobs(times: int) -> dict[str, Job]:
    losses = triangle(round(100 * times**0.5))
    factors, premium = xlrobust.ldf_select(losses), [10.0] * len(losses)
    paid = [[loss * (age + 1) / len(losses) for age, loss in enumerate(row)] for row in losses]
    origins = RANDOM.integers(2000, 2020, CLAIMS * times)
    payments = origins, np.minimum(origins + RANDOM.poisson(3, origins.size), 2019), RANDOM.random(origins.size)
    return {
        "layer_annual, 100 claims a year": partial(xlrobust.layer_annual, MODEL, 1e5, 1e4, 100 * times),
        "ldf_check, 100 by 100": partial(xlrobust.ldf_check, losses),
        "ldf_bf, 100 by 100": partial(xlrobust.ldf_bf, losses, factors, premium),
        "ldf_ultimate, 100 by 100": partial(xlrobust.ldf_ultimate, paid, losses, premium),
        "ldf_ultimate with its range, 100 by 100": partial(xlrobust.ldf_ultimate, paid, losses, premium, 1, 0.9),
        "ldf_cashflow, 100 by 100": partial(xlrobust.ldf_cashflow, losses, factors),
        "ldf_interpolate, 1,000 ages": partial(
            xlrobust.ldf_interpolate, factors, 12 + 600 * RANDOM.random(1000 * times)
        ),
        "ldf_triangle, 100,000 payments": partial(xlrobust.ldf_triangle, *payments),
        "layer_premium, 1,000 layers": partial(xlrobust.layer_premium, MODEL, 1e5, RANDOM.random(1000 * times) * 1e6),
        "ldf_select, 100 by 100": partial(xlrobust.ldf_select, losses),
        "ldf_bootstrap, 10,000 draws": partial(xlrobust.ldf_bootstrap, triangle(10), draws=10_000 * times),
        "simulate, 10,000 samples": partial(xlrobust.simulate, MODEL, 100, "mtm", samples=10_000 * times),
    }


def cost(job: Job) -> tuple[float, int]:
    """Seconds, and the peak of the memory allocated."""
    seconds = min(timeit.repeat(job, number=1, repeat=3))
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def growth_rows(small: dict[str, Job], large: dict[str, Job], data_bytes: int | None) -> Iterator[list[str]]:
    for name in small:
        (seconds, memory), (more_seconds, more_memory) = cost(small[name]), cost(large[name])
        inputs = 3 if "per claim" in name else 1
        of_data = f"{more_memory / (inputs * data_bytes):.1f}" if data_bytes else ""
        yield [name, f"{more_seconds:.3f}", f"{more_seconds / seconds:.1f}", f"{more_memory / memory:.1f}", of_data]


PAST_A_LIMIT = {
    "10,000,001 claims": "xlrobust.mtm_fit(numpy.broadcast_to(1.0, 10_000_001))",
    "a billion cells": "udfs.HUBERM([[1.0] * 1000] * 1_000_000)",
    "a million layers": "xlrobust.layer_premium([1.0], 1, numpy.zeros(1_000_000))",
    "a triangle of 4,000 by 4,000": "udfs.LDF_SELECT([[1.0] * 4000] * 4000)",
    "a billion draws": "xlrobust.ldf_bootstrap([[100, 150, 165], [200, 280], [300]], draws=10**9)",
    "a billion samples": "xlrobust.simulate(xlrobust.severity_model('exponential', scale=1), 10, samples=10**9)",
}
_REFUSAL = """
import resource, time, numpy, xlrobust
from xlrobust import udfs
resource.setrlimit(resource.RLIMIT_DATA, ({cap}, {cap}))
start = time.perf_counter()
try:
    message = {call}
except xlrobust.XlRobustError as error:
    message = error
print(f"{{time.perf_counter() - start:.2f}}", message)
"""


def refusal_row(name: str, call: str) -> list[str]:
    command = [sys.executable, "-c", _REFUSAL.format(cap=MEMORY_CAP, call=call)]
    output = subprocess.run(command, capture_output=True, text=True, check=True, timeout=TIME_CAP).stdout
    seconds, message = output.strip().split(" ", 1)
    return [name, message, seconds]


def main() -> None:
    print_table(
        f"Ten times the input: from {CLAIMS:,} claims, or from the size named",
        ["job", "seconds at the larger", "time grows", "memory grows", "memory over data"],
        [
            *growth_rows(claim_jobs(CLAIMS), claim_jobs(10 * CLAIMS), 80 * CLAIMS),
            *growth_rows(other_jobs(1), other_jobs(10), None),
        ],
    )
    print_table(
        f"Past a limit, with {MEMORY_CAP // 2**20:,} MB of memory and {TIME_CAP} seconds",
        ["input", "message", "seconds"],
        (refusal_row(*case) for case in PAST_A_LIMIT.items()),
        labels=2,
    )


if __name__ == "__main__":
    main()
