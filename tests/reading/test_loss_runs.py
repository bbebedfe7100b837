"""Each kind of trouble in a loss run, in several of the forms in which insurers send it."""

import math

import numpy as np
import pytest

from tests.files.saving import read_claims, saved
from xlrobust.errors import Door, InputError
from xlrobust.reading.options import CellRange, ReadOptions, RowRanges

LOSSES = np.random.default_rng(3).lognormal(9, 1.2, 24).round(2).tolist()
HEADER = ["Claim No", "Date of Loss", "Incurred"]
CLAIMS = [[f"CL-{1001 + n}", f"{2021 + n // 8}-{1 + n % 8:02}-15", loss] for n, loss in enumerate(LOSSES)]


def total(rows):
    return round(math.fsum(row[-1] for row in rows), 2)


def by_year(lay_out):
    return [row for start in (0, 8, 16) for row in lay_out(CLAIMS[start : start + 8], 2021 + start // 8)]


def beside(heading, value, losses="Incurred"):
    return [[*HEADER[:2], losses, heading], *([*claim, value(n, claim[-1])] for n, claim in enumerate(CLAIMS))]


@pytest.fixture
def read(tmp_path):
    def read(rows, **flags):
        with Door("command"):
            segments, account = read_claims(saved(tmp_path, rows), ReadOptions(**flags), {})
        if segments[0].problem:
            raise segments[0].problem
        return segments[0].losses.tolist(), account

    return read


WITHOUT_DOUBT = {
    "sections": [HEADER, *by_year(lambda rows, year: [[f"Period {year}", "", ""], *rows, ["", "", total(rows)], []])],
    "count, sum and mean": [
        HEADER,
        *by_year(lambda rows, _: [*rows, ["Nb", "", 8], ["Cumul", "", total(rows)], ["Moy.", "", total(rows) / 8]]),
    ],
    "a running total": [
        HEADER,
        *by_year(lambda rows, year: [*rows, ["Übertrag", "", total(CLAIMS[: 8 * (year - 2020)])]]),
    ],
    "brought forward": [
        *[HEADER, *CLAIMS[:12], ["Carried forward", "", total(CLAIMS[:12])], []],
        *[HEADER, ["Brought forward", "", total(CLAIMS[:12])], *CLAIMS[12:], ["", "", total(CLAIMS)]],
    ],
    "a count for the id": [HEADER, *by_year(lambda rows, _: [*rows, [8, "", total(rows)]])],
    "dated subtotals": [HEADER, *by_year(lambda rows, year: [*rows, ["", f"{year}-12-31", total(rows)]])],
    "rounded subtotals": [HEADER, *by_year(lambda rows, _: [*rows, ["", "", round(total(rows))]])],
    "a subtotal for one year": [HEADER, *CLAIMS[:8], ["", "", total(CLAIMS[:8])], *CLAIMS[8:]],
    "a pivot table in outline": [
        ["Year", "Claim", "Sum of Incurred"],
        *by_year(lambda rows, year: [[year, "", total(rows)], *(["", row[0], row[-1]] for row in rows)]),
        ["Grand Total", "", total(CLAIMS)],
    ],
    "a German pivot table": [
        ["Jahr", "Betrag"],
        *by_year(lambda rows, year: [*([year, row[-1]] for row in rows), [f"{year} Ergebnis", total(rows)]]),
        ["Gesamtergebnis", total(CLAIMS)],
    ],
    "an insured called Total": beside("Insured", lambda n, _: "Total Energies" if n in (3, 23) else "Acme"),
    "a sum insured": beside("Sum Insured", lambda n, _: 1e6 * (1 + n % 3), "Gross Claim"),
    "a vehicle's value": beside("Vehicle Value", lambda n, _: 1e6 * (1 + n % 3), "Settlement"),
    "one currency": beside("Currency", lambda *_: "EUR"),
    "claims of one policy": [["Policy", "Loss"], *([f"P{100 + n // 2}", loss] for n, loss in enumerate(LOSSES))],
}
WITH_DOUBT = {
    "subtotals just like claims": (
        [["Year", "Loss"], *by_year(lambda rows, year: [*([year, row[-1]] for row in rows), [year, total(rows)]])],
        "rows 10, 19, 28 equals the sum",
    ),
    "a summary under the claims": (
        [HEADER, *CLAIMS, [], *by_year(lambda rows, year: [[f"Year {year}", "", total(rows)]])],
        "rows 27-29 had to be left out",
    ),
    "a retention": ([HEADER, *CLAIMS, ["", "Retention", 25000]], "--keep 26"),
    "a claim without id or date": ([HEADER, *CLAIMS[:5], ["", "", LOSSES[5]], *CLAIMS[6:]], "--skip 7"),
    "a rival": (beside("Gesamt", lambda _, loss: 2 * loss), 'could also be "Gesamt"'),
    "only the paid part": (beside("Outstanding", lambda _, loss: loss / 3, "Paid"), 'without "Outstanding"'),
    "currency codes": (beside("Whg", lambda n, _: ["eur", "chf"][n % 2]), "(CHF, EUR)"),
    "currency names": (beside("Devise", lambda n, _: ["Euro", "Dollar"][n == 23]), "(DOLLAR, EURO)"),
    "repeated numbers": (
        [["Dossier", "Montant"], *([5000 + 7 * (n // 2), loss] for n, loss in enumerate(LOSSES))],
        '"5000" stands in 2 rows, and 11 more',
    ),
    "valuations": (
        [["As at", "Incurred"], *([f"{2023 + n // 12}-12-31", loss] for n, loss in enumerate(LOSSES))],
        "several valuations",
    ),
}
ASKED = {
    "a stale subtotal": (
        [HEADER, *by_year(lambda rows, year: [*rows, ["", "", total(rows) + 500 * (year == 2022)]])],
        "Row 19 .* not their sum",
        {"skip": RowRanges.parse("19")},
    ),
    "page numbers": (
        [HEADER, *by_year(lambda rows, year: [*rows, ["Page", "", year - 2020], HEADER])],
        "--skip 10,20",
        {"skip": RowRanges.parse("10,20")},
    ),
    "a loan": (beside("Loan Amount", lambda n, _: 1e6, "Net Claim"), "Which column", {"column": "Net Claim"}),
    "a reserve": (beside("Reserve Amount", lambda _, loss: loss / 3, "Total"), "Which column", {"column": "Total"}),
    "headings in two rows": (
        [
            ["Claim", "Paid", "", "Incurred", ""],
            ["", *["Loss", "ALAE"] * 2],
            *([row[0], 1, 2, row[2], 3] for row in CLAIMS),
        ],
        '"Paid Loss", "Paid ALAE", "Incurred Loss"',
        {"column": "incurred loss"},
    ),
    "two tables side by side": (
        [[*HEADER, "", "Paid"], *([*claim, "", 5] for claim in CLAIMS)],
        "Which column",
        {"range": CellRange.parse("$A$1:c25")},
    ),
}


@pytest.mark.parametrize("name", WITHOUT_DOUBT)
def test_read_without_a_doubt(read, name):
    losses, account = read(WITHOUT_DOUBT[name])
    assert (losses, account.doubts) == (LOSSES, [])


@pytest.mark.parametrize("name", WITH_DOUBT)
def test_read_with_a_doubt(read, name):
    rows, doubt = WITH_DOUBT[name]
    losses, account = read(rows)
    assert losses == LOSSES
    assert doubt in " ".join(account.doubts)


@pytest.mark.parametrize("name", ASKED)
def test_asked_and_answered(read, name):
    rows, question, answer = ASKED[name]
    with pytest.raises(InputError, match=question):
        read(rows)
    assert read(rows, **answer)[0] == LOSSES


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("amount", ["#REF!", "=SUM(C2:C25)"])
def test_a_total_need_not_be_readable(tmp_path, form, amount):
    (segment,), _ = read_claims(saved(tmp_path, [HEADER, *CLAIMS, ["Total", None, amount]], form), ReadOptions(), {})
    assert segment.losses.tolist() == LOSSES


def test_an_unreadable_claim_is_blamed_before_its_subtotal(read):
    rows = [HEADER, *by_year(lambda rows, _: [*rows, ["", "", total(rows)]])]
    rows[3] = [*rows[3][:2], "#N/A"]
    with pytest.raises(InputError, match="Cell C4 holds the error"):
        read(rows)


def test_currencies_and_repeats_are_no_doubt_in_separate_segments(read):
    rows = [["Claim ID", "Ccy", "Loss"], *([row[0], code, row[2]] for code in ("EUR", "USD") for row in CLAIMS)]
    assert (len(read(rows)[1].doubts), read(rows, by=("Ccy",))[1].doubts) == (2, [])


@pytest.mark.parametrize("heading", ["Frequency", "No. of Claims", "Anzahl"])
def test_grouped_amounts(read, heading):
    rows = [["Loss", heading], [500, 3], [900, 0], [1750, 2], [7500, 1]]
    with pytest.raises(InputError, match="--count"):
        read(rows)
    assert read(rows, count=heading)[0] == [500, 500, 500, 1750, 1750, 7500]
    assert read(rows, count="1")[0] == [500, 900, 1750, 7500]


@pytest.mark.parametrize(("count", "message"), [(1.5, "B3 is no whole"), (-1, "B3 is no"), ("", "B3"), (1e9, "limit")])
def test_a_count_must_be_one(read, count, message):
    with pytest.raises(ValueError, match=message):
        read([["Loss", "Count"], [500, 3], [900, count]], count="Count")


@pytest.mark.parametrize(
    "text",
    [
        "25.000,-",
        "25.000,-- €",
        "Fr. 25'000.\u2013",
        "25 000:-",
        "Rs 25,000/-",
        "Rp 25.000,00",
        "RM25,000.00",
        "25000円",
    ],
)
def test_amounts_without_cents_and_in_other_currencies(read, text):
    assert read([["id", "Loss"], ["a", text], ["b", "7"]])[0] == [25000, 7]


@pytest.mark.parametrize("text", ["B4", "Sheet1!A1:B2", "A:5", ":"])
def test_what_is_no_range(text):
    with pytest.raises(InputError, match="B4:M15"):
        CellRange.parse(text)
