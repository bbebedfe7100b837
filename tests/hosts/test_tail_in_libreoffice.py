"""TAIL_FIT and the functions that take its block, from cells in a real LibreOffice Calc."""

import numpy as np
import pytest
import xlsxwriter

import xlrobust
from tests.support import libreoffice

CLAIMS = np.minimum(np.random.default_rng(3).lognormal(7, 1.4, 200).round(), 15_000)
FORMULAS = {
    "C1:D275": "TAIL_FIT(A1:A200,,,,,,15000)",
    "E1:F275": 'TAIL_FIT(A1:A200,2000,0,Z1,"off",Z1,15000)',
    "G1:O21": "FIT_THRESHOLD(A1:A200,5000,5000,,,,,,15000)",
    "P1:R1": "LAYER_PREMIUM(C1:D275,5000,5000,0.95)",
    "P2:R2": "LAYER_PREMIUM(E1:F275,5000,5000,0.95)",
    "P3:P3": "FIT_QUANTILE(TAIL_FIT(A:A,,,,,,15000),0.99)",
    "P4:P4": "LAYER_PREMIUM(C1:D15,5000,5000)",
    "P5:P5": "TAIL_FIT(A1:A200,,,0.4,,,15000)",
}


def test_skipped_and_blank_arguments_take_their_defaults_and_half_a_block_is_refused(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", CLAIMS)
        for cells, formula in FORMULAS.items():
            sheet.write_array_formula(cells, formula)
    profile = libreoffice.make_profile(tmp_path / "profile")
    (copy,) = libreoffice.recalculate(profile, [tmp_path / "book.xlsx"], tmp_path / "out")
    values = libreoffice.read_values(copy)["Sheet1"]

    default = xlrobust.tail_fit(CLAIMS, censoring=15_000)
    plain = xlrobust.tail_fit(CLAIMS, 2000, 0, shape_sd="off", censoring=15_000)
    for row, fit in ((1, default), (2, plain)):
        expected = tuple(xlrobust.layer_premium(fit, 5000, 5000, 0.95))
        assert [values[f"{column}{row}"] for column in "PQR"] == pytest.approx(expected)
    (row,) = (row for row in range(2, 22) if str(values.get(f"O{row}")).startswith("The default"))
    assert (values[f"G{row}"], values[f"L{row}"]) == pytest.approx((values["D18"], values["P1"]))
    assert values["P3"] == pytest.approx(xlrobust.fit_quantile(default, 0.99))
    assert (values["P4"], values["P5"]) == ("#VALUE!", "#NUM!")
