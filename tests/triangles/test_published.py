"""Factors, reserves and outliers against the printed and the reference figures."""

from statistics import NormalDist

import pytest

import xlrobust
from tests.support.reference import expected_rows
from tests.triangles.samples import UMBRELLA, cells, sample
from xlrobust import udfs
from xlrobust.published import umbrella


def jeng_k(probability):
    return NormalDist().inv_cdf((1 + probability) / 2)


@pytest.mark.parametrize(
    "row", expected_rows("triangles.csv"), ids=lambda row: "{triangle}-{method}-{last_n:g}-{k}".format(**row)
)
def test_reference_factors_and_reserves(row):
    losses = sample(row["triangle"])
    expected = [float(factor) for factor in row["factors"].split()]
    selected = udfs.LDF_SELECT(cells(losses), row["method"], row["last_n"], row["k"])
    assert selected[0] == pytest.approx(expected, abs=1e-6)
    assert udfs.LDF_RESERVE(cells(losses), selected)[-1][-1] == pytest.approx(row["reserve"], abs=0.006)

    in_python = xlrobust.ldf_select(losses, row["method"], row["last_n"], row["k"] or 1.5)
    assert list(in_python) == selected[0]
    assert xlrobust.ldf_reserve(losses, in_python).total == pytest.approx(row["reserve"], abs=0.006)


def test_one_table_gives_the_16_reserves_of_jeng_table_7():
    ks = [jeng_k(probability) for probability in umbrella.PRINTED_HUBER_RESERVES]
    reserves = {row[0]: row[1] for row in udfs.LDF_TABLE(cells(UMBRELLA), None, ks)[1:]}
    printed = {f"huber k={jeng_k(p):.6g}": reserve for p, reserve in umbrella.PRINTED_HUBER_RESERVES.items()}
    printed |= umbrella.PRINTED_OTHER_RESERVES
    assert len(printed) == 16
    # Jeng prints the exact 25,798.49 as 25,799.
    assert {name: reserves[name] for name in printed} == pytest.approx(printed, abs=0.52)


@pytest.mark.parametrize(
    ("probability", "high", "low"),
    [
        (0.05, [6.54, 3.91, 3.88, 2.69, 1.98], [1.68, 1.45, 1.44, 1.23, 1.11]),
        (0.10, [6.54, 3.91, 3.88, 2.69, 1.98], [1.45, 1.44, 1.23, 1.11]),
        *[(p, [6.54, 3.91, 3.88, 2.69], [1.45, 1.44, 1.23, 1.11]) for p in (0.2, 0.3)],
        *[(p, [6.54, 3.91, 3.88, 2.69], [1.23, 1.11]) for p in (0.4, 0.5, 0.6)],
        (0.70, [6.54, 3.91, 3.88], [1.11]),
        *[(p, [6.54, 3.91, 3.88], []) for p in (0.8, 0.9, 0.95)],
        (0.99, [6.54], []),
    ],
)
def test_jeng_table_8(probability, high, low):
    ratios = [row[0] for row in udfs.LDF_RATIOS(cells(UMBRELLA))]
    flags = [row[0] for row in udfs.LDF_OUTLIERS(cells(UMBRELLA), "huber", None, jeng_k(probability))]

    def flagged(side):
        return sorted(
            (round(ratio, 2) for ratio, flag in zip(ratios, flags, strict=True) if flag == side), reverse=True
        )

    assert (flagged(1), flagged(-1)) == (high, low)
