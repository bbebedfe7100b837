"""Time xlrobust beside a peer for each of its speed goals, in one run.

Run: python -m pip install ".[test,benchmark]" && python benchmarks/speed.py
"""

import argparse
import timeit
import warnings
from collections.abc import Callable

import numpy as np
from races import Race, all_races

import xlrobust
from xlrobust.cli.tables import print_table

ROUNDS, SECONDS_A_ROUND, LONG_ENOUGH_ONCE = 9, 0.1, 3.0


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
    rows = [row(r.job, r.peer_name, *best_times(r), r.goal) for r in all_races() if wanted in r.job.casefold()]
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
