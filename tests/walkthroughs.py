"""The manual's walk-throughs in LibreOffice, step by step as a reader would take them.

To draw the manual's pictures again (it needs pdftoppm and pdftotext): python -m tests.walkthroughs
"""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

from tests.support.availability import PROJECT
from tests.support.calc import Calc
from tests.support.libreoffice import make_profile
from xlrobust.published import hurricanes, umbrella
from xlrobust.workbooks.shipped import template_folder

CLAIMS, TRIANGLE = template_folder() / "claims.xlsx", template_folder() / "triangle.xlsx"


def price_the_hurricanes(book):
    for name in ("claims", "limits", "attachments"):
        book.clear(name)
    book["claims"] = list(hurricanes.DAMAGES)
    book["line_of_business"], book["units"] = "US hurricanes", "Billions of 1995 dollars"
    book["limits"], book["attachments"] = 20, 5
    book["claims_a_year"], book["reinstatements"], book["reinstatement_rates"] = 0.4, 1, 1


def paste_the_umbrella(book, valued=2002):
    book.clear("incurred")
    years = range(umbrella.FIRST_ORIGIN, valued + 1)
    rows = [[year, *losses[: valued - year + 1]] for year, losses in zip(years, umbrella.INCURRED, strict=False)]
    book["incurred"] = [["cumulative", *range(12, 12 * len(rows) + 1, 12)], *rows]
    book["line_of_business"], book["units"], book["valuation_date"] = "Umbrella", "Thousands", f"End of {valued}"


def strike_one_factor(book):
    book["incurred_strike_outs"] = [[1992, 12, "Starts from only 430."]]


def roll_forward(book):
    paste_the_umbrella(book, valued=2001)
    strike_one_factor(book)
    book["last_valuation"] = book["this_valuation"]
    paste_the_umbrella(book)


def reserve_the_umbrella(book):
    paste_the_umbrella(book)
    strike_one_factor(book)


def prove_one_age(book):
    paste_the_umbrella(book)
    book["method"] = "huber"


def _save_picture(book, sheet, name, share_of_page, folder):
    """The top `share_of_page` of the first page that prints `sheet`, without its margins."""
    pages = book.render(folder, dots_per_inch=110)
    text = subprocess.run(["pdftotext", folder / "printed.pdf", "-"], capture_output=True, text=True, check=True).stdout
    page = next(page for page, words in zip(pages, text.split("\f"), strict=False) if f": {sheet}\n" in words)
    with Image.open(page) as whole:
        top = whole.convert("RGB").crop((0, 0, whole.width, round(share_of_page * whole.height)))
    picture = ImageOps.expand(top.crop(ImageOps.invert(top).getbbox()), 16, "white")
    picture.quantize(128).save(PROJECT / "docs" / "images" / f"{name}.png", optimize=True)


def _draw_pictures(folder):
    with_add_in = [
        ("reserve-starter", TRIANGLE, None, "Reserve", 0.645),
        ("hurricane", template_folder() / "hurricane.xlsx", None, "Exhibit", 0.94),
        ("price", CLAIMS, price_the_hurricanes, "Price", 0.69),
        ("factors", TRIANGLE, reserve_the_umbrella, "Incurred factors", 0.6),
        ("reserve", TRIANGLE, reserve_the_umbrella, "Reserve", 0.95),
        ("actual-v-expected", TRIANGLE, roll_forward, "Actual v expected", 0.4),
        ("huber-proof", TRIANGLE, prove_one_age, "Huber proof", 0.52),
    ]
    without = [("without-add-in", CLAIMS, price_the_hurricanes, "Price", 0.28)]
    for pictures in (with_add_in, without):
        (home := folder / pictures[0][0]).mkdir()
        with Calc(make_profile(home, default_settings=True, with_xlrobust=pictures is with_add_in)) as calc:
            for name, path, steps, sheet, share_of_page in pictures:
                with calc.open(path) as book:
                    if steps:
                        steps(book)
                    _save_picture(book, sheet, name, share_of_page, folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        _draw_pictures(Path(scratch))
