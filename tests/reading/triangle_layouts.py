"""One triangle, and the ways in which insurers lay it out."""

import datetime
from itertools import pairwise

import numpy as np

from tests.files.test_triangles import (
    COLUMN_SUMS,
    INCREMENTS,
    LOSSES,
    MONTHS,
    SIZE,
    YEAR_ENDS,
    YEARS,
    by_valuation,
    long,
    turned,
    wide,
)
from tests.files.test_triangles import LAYOUTS as FILE_LAYOUTS

INCURRED = [[loss + 90 * (SIZE - age) for age, loss in enumerate(row)] for row in LOSSES]
RATIOS = [[round(end / start, 3) for start, end in pairwise(row)] for row in LOSSES]
PREMIUMS = [9000 + 410 * row for row in range(SIZE)]
LATEST = [row[-1] for row in LOSSES]
QUARTERS = [(2021 + n // 4, n % 4 + 1) for n in range(SIZE)]
BY_QUARTER = list(range(3, 3 * SIZE + 1, 3))
STEPS = [f"{age}-{age + 12}" for age in MONTHS]
NUMBER_WORDS = ("One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine", "Ten")
LATER = ["At end of accident year", *(f"{word} year{'s' * (word != 'One')} later" for word in NUMBER_WORDS)]


def beside(*tables, gap=1):
    height, widths = max(map(len, tables)), [max(map(len, table)) + gap for table in tables]
    padded = (
        [[*row, *[None] * (width - len(row))] for row in [*table, *[[]] * (height - len(table))]]
        for table, width in zip(tables, widths, strict=True)
    )
    return [[cell for row in rows for cell in row] for rows in zip(*padded, strict=True)]


def quarterly(spell, order=lambda rows: rows):
    header, *rows = wide([spell(*quarter) for quarter in QUARTERS], BY_QUARTER, corner="Accident quarter")
    return [header, *order(rows)]


def sums(rows):
    return [sum(row[age] for row in rows if age < len(row)) for age in range(len(rows[0]))]


def with_yearly_subtotals(label, above=False):
    header, *rows = quarterly("{}Q{}".format)
    for year, first in zip((2023, 2022, 2021), (8, 4, 0), strict=True):
        rows.insert(first if above else first + 4, [label(year), *sums(LOSSES[first : first + 4])])
    return [header, *rows]


def ifrs(ages=LATER, values=LOSSES, order=1):
    header, *rows = (row[:1] + row[1:][::order] for row in turned(wide(YEARS, ages, values, corner="Accident year")))
    latest = [row[-1] for row in values][::order]
    return [[*header, "Total"], *rows, ["Current estimate of cumulative claims", *latest, sum(latest)]]


def paired(top, under):
    cells = (
        [year, *(loss for pair in zip(paid, incurred, strict=True) for loss in pair)]
        for year, paid, incurred in zip(YEARS, LOSSES, INCURRED, strict=True)
    )
    return [*filter(None, (top, under)), *cells]


def alternate(first, second, header=("AY", "Measure")):
    pairs = zip(YEARS, LOSSES, INCURRED, strict=True)
    rows = (row for year, paid, incurred in pairs for row in ([*first(year), *paid], [*second(year), *incurred]))
    return [[*header, *MONTHS], *rows]


SIDE_TABLE = [["Age", "Selected"], *([age, round(1 + 1 / age, 3)] for age in MONTHS)]
SCHEDULE_P = [
    ["Years in Which Losses Were Incurred", *YEARS, "Claims closed with payment"],
    ["1. Prior", "000", *range(120, 120 + 30 * (SIZE - 1), 30), 41],
    *([f"{n + 2}. {year}", *["XXX"] * n, *LOSSES[n], 30 + n] for n, year in enumerate(YEARS)),
]

# Each holds LOSSES and nothing that a reader could take for them.
ONE_TRIANGLE = FILE_LAYOUTS | {
    "IFRS table": ifrs(),
    "IFRS table with digits": ifrs(["At end of year", *(f"{n} year(s) later" for n in range(1, SIZE))]),
    "IFRS table in German": ifrs(["Am Ende des Jahres", *(f"nach {'x' * n}zig Jahren" for n in range(1, SIZE))]),
    "IFRS table, newest first": ifrs(order=-1),
    "IFRS table with captions and a reconciliation": [
        ["Note 31: claims development, gross"],
        ["in EUR million"],
        ifrs()[0],
        ["Gross earned premiums", *PREMIUMS, sum(PREMIUMS)],
        ["Estimate of ultimate claims costs:"],
        *ifrs()[1:],
        ["Cumulative payments to date", *(-loss + 50 for loss in LATEST), 50 * SIZE - sum(LATEST)],
        ["Liability", *[50] * SIZE, 50 * SIZE],
        ["Effect of discounting", *[None] * SIZE, -31],
    ],
    "IFRS table with prior years": [
        [row[0], "Prior" if n == 0 else 70_000 + n, *row[1:]] for n, row in enumerate(ifrs())
    ],
    "IFRS table with dashes": [[*row[:1], *(cell or "-" for cell in row[1:])] for row in ifrs()],
    "Schedule P": SCHEDULE_P,
    "Schedule P under its title": [["SCHEDULE P - PART 3B"], [None, *range(1, SIZE + 2)], *SCHEDULE_P],
    "Schedule P with numbered lines": [
        [None, "Year", *YEARS],
        *([n + 1, year, *["XXX"] * n, *LOSSES[n]] for n, year in enumerate(YEARS)),
    ],
    "valuations, newest first": [[row[0], *row[:0:-1]] for row in by_valuation(YEAR_ENDS)],
    "valuations down": turned(by_valuation(YEARS)),
    "valuations in words": by_valuation([f"Paid {year}" for year in YEARS]),
    "a year to date": wide([*YEARS[:-1], f"YTD {YEARS[-1]}"]),
    "a year with a remark": wide([*YEARS[:-1], f"{YEARS[-1]} (provisional)"]),
    "the current year": wide([*YEARS[:-1], "Current"]),
    "years with footnote marks": wide([f"{year}*" if year % 4 == 1 else year for year in YEARS]),
    "an origin without a label": wide([*YEARS[:-1], None]),
    "a mistyped origin": wide([*YEARS[:-1], "2OO5"]),
    "a mistyped year": wide([*YEARS[:3], 1989, *YEARS[4:]]),
    "a mistyped age": wide(ages=[*MONTHS[:3], "4B", *MONTHS[4:]]),
    "no first age": wide(ages=[None, *MONTHS[1:]]),
    "an error value for an age": wide(ages=["#N/A", *MONTHS[1:]]),
    "no last age": wide(ages=[*MONTHS[:-1], None]),
    "a last age that is open": wide(ages=[*MONTHS[:-1], "132+"]),
    "turned with short split years": turned(wide([f"{year}/{year + 1}" for year in range(81, 92)])),
    "ages named by year": wide(ages=YEARS),
    "years and quarters in two columns": [
        [("Year" if n == 0 else QUARTERS[n - 1][0]), *row] for n, row in enumerate(quarterly("Q{1}".format))
    ],
    **{
        f"quarters like {spell(2021, 1)}, {name}": quarterly(spell, order)
        for spell in (
            lambda year, quarter: f"Q{quarter} '{year % 100}",
            lambda year, quarter: f"{quarter}Q{year}",
            lambda year, quarter: f"{year % 100}Q{quarter}",
            lambda year, quarter: f"T{quarter}-{year}",
            lambda year, quarter: f"{('Mar', 'Jun', 'Sep', 'Dec')[quarter - 1]} '{year % 100}",
            lambda year, quarter: f"{3 * quarter:02}/{year}",
        )
        for name, order in {"as text": sorted, "newest first": lambda rows: rows[::-1]}.items()
    },
    "yearly subtotals": with_yearly_subtotals("Total {}".format),
    "yearly subtotals in Finnish": with_yearly_subtotals("Yhteensä {}".format),
    "yearly subtotals without a label": with_yearly_subtotals(lambda year: None),
    "yearly subtotals on top": with_yearly_subtotals(int, above=True),
    "a total in Hungarian": [*wide(), ["Összesen", *COLUMN_SUMS]],
    "a pivot table": [
        ["Sum of Paid", "Column Labels"],
        *([*row, "Grand Total" if n == 0 else sum(LOSSES[n - 1])] for n, row in enumerate(wide(corner="Row Labels"))),
        ["Grand Total", *COLUMN_SUMS, sum(COLUMN_SUMS)],
    ],
    "a tail under the triangle": [*wide(), ["Tail", 1.05]],
    "a table at the right": beside(wide(), SIDE_TABLE),
    "a table at the right, starting higher": beside([[], [], *wide()], SIDE_TABLE),
    "a table at the left": beside(SIDE_TABLE, wide()),
    "a table at the left, starting higher": beside(SIDE_TABLE, [[], [], [], *wide()]),
    "premiums at the left": beside([["Year", "Premium"], *map(list, zip(YEARS, PREMIUMS, strict=True))], wide()),
    "link ratios at the right": beside(wide(), wide(ages=STEPS, values=RATIOS)),
    "link ratios under ages at the right": beside(wide(), wide(values=RATIOS)),
    "link ratios below": [*wide(), [], ["Link ratios"], *wide(ages=STEPS, values=RATIOS), ["Average", 1.9, 1.4]],
    "premiums below": [*wide(), [], ["Year", "Premium"], *map(list, zip(YEARS, PREMIUMS, strict=True))],
    "a blank column between ages": [[cell for each in row for cell in (each, None)] for row in wide()],
    "origins at the right": [[*row[1:], row[0]] for row in wide(corner="Accident year")],
    "declared cumulative": wide(corner="Cumulative"),
    "declared incremental": wide(values=INCREMENTS, corner="incremental"),
    "declared incremental, newest first": [wide(corner="Incremental paid")[0], *wide(values=INCREMENTS)[:0:-1]],
    "declared incremental, by valuation": [
        ["incremental", *YEARS],
        *([year, *[None] * n, *INCREMENTS[n]] for n, year in enumerate(YEARS)),
    ],
    "long with subtotals in Polish": [
        long()[0],
        *(
            row
            for n, year in enumerate(YEARS)
            for row in (*(each for each in long() if each[0] == year), [f"Ogółem {year}", None, sum(LOSSES[n])])
        ),
    ],
}

# Each holds LOSSES as paid and INCURRED as incurred.
TWO_TRIANGLES = {
    "side by side": beside([["Paid"], *wide()], [["Incurred"], *wide(values=INCURRED)]),
    "side by side, touching": beside([["Paid"], *wide()], [["Incurred"], *wide(values=INCURRED)], gap=0),
    "side by side, named in the corner": beside(wide(corner="Paid"), wide(values=INCURRED, corner="Incurred")),
    "side by side under one title": [
        ["Motor: paid and incurred losses"],
        *beside([[None, None, "Incurred losses"], *wide(values=INCURRED)], [[None, None, "Paid losses"], *wide()]),
    ],
    "side by side with one column of origins": beside(
        [[None, "Paid"], *wide()], [["Incurred"], *(row[1:] for row in wide(values=INCURRED))], gap=0
    ),
    "side by side, named with each age": beside(
        wide(ages=[f"Paid_{age}" for age in MONTHS]),
        [row[1:] for row in wide(ages=[f"Incurred_{age}" for age in MONTHS], values=INCURRED)],
        gap=0,
    ),
    "paired under merged ages": paired(
        [None, *(cell for age in MONTHS for cell in (age, None))], ["AY", *["Paid", "Incurred"] * SIZE]
    ),
    "paired under their names": paired([None, *["Paid", "Incurred"] * SIZE], ["AY", *np.repeat(MONTHS, 2).tolist()]),
    "paired in one row": paired(None, ["AY", *(f"{age} {name}" for age in MONTHS for name in ("paid", "incurred"))]),
    "alternate rows": alternate(lambda year: (year, "Paid"), lambda year: (year, "Incurred")),
    "alternate rows with merged origins": alternate(lambda year: (year, "Paid"), lambda year: (None, "Incurred")),
    "alternate rows, kind first": alternate(lambda year: ("Paid", year), lambda year: ("Incurred", year), ("", "AY")),
    "alternate rows in one label": alternate(lambda year: [f"{year} Paid"], lambda year: [f"{year} Incurred"], ["AY"]),
    "one under the other": [["Paid"], *wide(), ["Total", *COLUMN_SUMS], [], ["Incurred"], *wide(values=INCURRED)],
    "IFRS tables": [ifrs()[0], ["Incurred"], *ifrs(values=INCURRED)[1:], ["Paid"], *ifrs()[1:]],
    "long in two columns": [
        [*paid, incurred[2]]
        for paid, incurred in zip(long(), long(header=("", "", "incurred"), values=INCURRED), strict=True)
    ],
    "long with a column of kinds": [
        ["origin", "age", "value", "kind"],
        *([*row, "Paid"] for row in long()[1:]),
        *([*row, "Incurred"] for row in long(values=INCURRED)[1:]),
    ],
}

SEPTEMBER = datetime.date(YEARS[-1], 9, 30)
PART_ENDS = [*YEAR_ENDS[:-1], SEPTEMBER]
# In each, the last diagonal is at 30 September.
PART_YEAR = {
    "valuations across": by_valuation(PART_ENDS),
    "valuations as months": by_valuation([f"{date:%b-%y}" for date in PART_ENDS]),
    "years, then a month to date": by_valuation([*YEARS[:-1], f"Sep {YEARS[-1]} YTD"]),
    "long by valuation": long(lambda row, age: PART_ENDS[row + age], ("origin", "valuation date", "paid")),
    "long with a lag and a date": [
        [*row, "As of" if n == 0 else PART_ENDS[row[0] - YEARS[0] + row[1] // 12 - 1]] for n, row in enumerate(long())
    ],
    "long with true ages": long(lambda row, age: MONTHS[age] - 3 * (row + age == SIZE - 1)),
    "stated in the corner": wide(corner="valued 2005-09-30"),
    "stated over counted ages": wide(ages=range(SIZE), corner="Cumulative, valued 30 Sep 2005"),
}
