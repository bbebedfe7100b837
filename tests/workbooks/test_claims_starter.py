"""The claims starter in LibreOffice, by a user's steps and with default settings."""

import csv
import math

import numpy as np
import pytest
from scipy import integrate, stats

from tests.support.availability import public_data
from tests.support.libreoffice import ErrorValue, error_cells
from xlrobust.workbooks.shipped import template_folder

STARTER = template_folder() / "claims.xlsx"
CLAIMS = np.random.default_rng(7).lognormal(9, 1.5, 600).round()


def fill(book, claims, layers, frequency=50):
    for name in ("claims", "limits", "attachments"):
        book.clear(name)
    book["claims"] = list(claims)
    book["limits"] = [list(layer) for layer in layers]
    book["claims_a_year"] = frequency
    book["line_of_business"] = "Fire"


def doubts(book):
    return " ".join(sentence for kind, sentence in book["Doubts!A6:B25"] if kind in ("doubt", "refused"))


def first(book, name):
    return book[name][0][0]


def burning_cost(claims, limit, attachment):
    return np.clip(np.asarray(claims) - attachment, 0, limit).mean()


def test_danish_fire_is_priced_near_its_cost_and_the_lognormal_is_doubted(calc):
    with public_data("danish_fire_2167.csv").open() as file:
        claims = [float(row[-1]) for row in list(csv.reader(file))[1:]]
    with calc.open(STARTER) as book:
        fill(book, claims, [(20, 10)])
        cost = burning_cost(claims, 20, 10)
        assert first(book, "burning_costs") == pytest.approx(cost)
        assert first(book, "tail_prices") == pytest.approx(cost, rel=0.1)
        assert first(book, "tail_lower") < cost < first(book, "tail_upper")
        assert first(book, "premiums") < cost / 10
        assert first(book, "annual_losses") == pytest.approx(50 * first(book, "tail_prices"), rel=1e-4)
        assert book["verdict"].startswith("Doubts to read before signing")
        assert "They concern the lognormal, not the tail price." in book["Price!A5"]
        assert "Of the lognormal only: 20 xs 10 is priced far under" in doubts(book)


def test_pasted_claims_reach_every_price_and_a_bad_entry_says_why(calc):
    with calc.open(STARTER) as book:
        book["claims"] = CLAIMS[:100].tolist()
        assert "example's claims are still under yours" in doubts(book)
        assert "still the example's" in doubts(book)

        fill(book, CLAIMS, [(1e5, 5e4), ("unlimited", 0)])
        assert "example" not in doubts(book)
        assert book["checks_failed"] == 0
        model = stats.lognorm(np.log(CLAIMS).std(), scale=math.exp(np.log(CLAIMS).mean()))
        assert np.ravel(book["mle_premiums"][:2]) == pytest.approx(
            [integrate.quad(model.sf, 5e4, 1.5e5)[0], model.mean()]
        )
        assert np.ravel(book["burning_costs"][:2]) == pytest.approx([burning_cost(CLAIMS, 1e5, 5e4), CLAIMS.mean()])

        for name, wrong, right, banner, words in (
            ("claims", "$1,200", CLAIMS[0], "Checks that fail", "is text"),
            ("threshold", 1e9, None, "Checks that fail", "There is no tail price. 0 claims are over"),
            ("family", "lognormol", "lognormal", "Doubts to read", "lognormol"),
            ("limits", -5, 1e5, "Checks that fail", "A layer has no price."),
            ("trend_rate", 0.05, None, "Checks that fail", "do not match the claims"),
            ("Claims!A5012", 5, None, "Checks that fail", "under the shaded cells"),
        ):
            book[name] = wrong
            assert book["verdict"].startswith(banner), name
            assert words in doubts(book), name
            assert not [cell for row in book["Price!A1:I50"] for cell in row if isinstance(cell, ErrorValue)], name
            book[name] = right
        assert book["checks_failed"] == 0


def test_a_trend_brings_claims_and_their_limits_to_one_date(calc):
    years = 2015 + np.arange(len(CLAIMS)) % 10
    capped, growth = np.minimum(CLAIMS, 1e5), 1.05 ** (2026 - years)
    with calc.open(STARTER) as book:
        fill(book, capped, [(5e4, 2e4)], frequency=None)
        for name, value in {
            "claim_years": years.tolist(),
            "policy_limit": 1e5,
            "trend_rate": 0.05,
            "trend_year": 2026,
        }.items():
            book[name] = value
        assert book["checks_failed"] == 0
        assert book["frequency_used"] == 60
        assert "The prices are before any policy limit." in str(book["Price!A1:A20"])
        assert first(book, "burning_costs") == pytest.approx(burning_cost(capped * growth, 5e4, 2e4))
        mu, sigma = stats.norm.fit(stats.CensoredData.right_censored(np.log(capped * growth), CLAIMS >= 1e5))
        premium, _ = integrate.quad(stats.lognorm(sigma, scale=math.exp(mu)).sf, 2e4, 7e4)
        assert first(book, "mle_premiums") == pytest.approx(premium, rel=1e-3)


def test_without_the_add_in_the_tail_is_still_fitted_and_nothing_shows_an_error(calc_without_add_in):
    with calc_without_add_in.open(STARTER) as book:
        assert book["verdict"].startswith("The xlrobust add-in is not running here.")
        assert book["Doubts!A4"].startswith("Only the add-in can test")

        fill(book, CLAIMS, [(1e5, 1e5)])
        for name, value in {"threshold": 5e4, "tail_b": 0, "prior_sd": "off"}.items():
            book[name] = value
        shape, _, scale = stats.genpareto.fit(CLAIMS[CLAIMS > 5e4] - 5e4, 0.5, floc=0, scale=5e4)
        price = (CLAIMS > 5e4).mean() * integrate.quad(stats.genpareto(shape, 5e4, scale).sf, 1e5, 2e5)[0]
        assert [book["tail_shape"], book["tail_scale"]] == pytest.approx([shape, scale], rel=1e-3)
        assert first(book, "tail_prices") == pytest.approx(price, rel=1e-3)
        assert book["checks_failed"] == 0
        assert error_cells(book.values()) == {}
