"""Clean loss runs, and what people add to them: subtotals, footers and side tables with any labels."""

import datetime
import math

import numpy as np

LABELS = [
    "", "", "Total", "Subtotal", "Zwischensumme", "Yhteensä", "小計", "Итого", "Σύνολο", "Toplam", "Jumlah", "Result",
    "Policy Year 2021", "Exercice 2022", "2023", "PY21", "8 claims", "***", "Carried forward", "EUR/USD rate",
    "Totals for the policy period from 01/01/2021 to 12/31/2021", "xq", "Threshold:", "Σ",
]  # fmt: skip
HEADINGS = [
    {"id": "Claim No", "date": "Date of Loss", "cause": "Cause", "loss": "Incurred"},
    {"id": "Schadennr", "date": "Datum", "cause": "Ursache", "loss": "Betrag"},
    {"id": "Vahinko", "date": "Pvm", "cause": "Syy", "loss": "Korvaus"},
]
COLUMNS = [
    ("id", "date", "loss"), ("id", "loss"), ("date", "loss"), ("id", "date", "cause", "loss"),
    ("cause", "id", "loss", "date"), ("cause", "loss"), ("loss",),
]  # fmt: skip


def pick(random, items):
    return items[random.integers(len(items))]


def clean_run(random):
    """The names of the columns, the header, and the rows."""
    columns, headings = pick(random, COLUMNS), pick(random, HEADINGS)
    losses = np.round(random.lognormal(8.5, 1.3, random.integers(12, 40)) + 100, pick(random, [2, 2, 0, -1]))
    code = pick(random, ["CL-{}", "2021/{}", "Claim {}", "A{}X"])
    rows = []
    for number, loss in enumerate(losses.tolist()):
        cells = {
            "id": code.format(1001 + number),
            "date": datetime.date(2021, 1, 1) + datetime.timedelta(days=17 * number),
            "cause": ("fire", "water", "hail")[number % 3],
            "loss": loss,
        }
        rows.append([cells[column] for column in columns])
    return columns, [headings[column] for column in columns], rows


def extra_row(random, columns, amount, label=None):
    row = [None] * len(columns)
    row[pick(random, [0, 0, max(columns.index("loss") - 1, 0)])] = label or pick(random, LABELS) or None
    row[columns.index("loss")] = amount
    return row


def with_totals(random, columns, rows):
    """`rows` with totals at up to three levels, over or under their claims."""
    loss, above, gap = columns.index("loss"), random.random() < 0.25, [[]] * (random.random() < 0.3)

    def total(group, label=None):
        return extra_row(random, columns, round(math.fsum(row[loss] for row in group), 2), label)

    def grouped(group, levels):
        if not levels:
            return group
        cuts = sorted(random.choice(np.arange(1, len(group)), min(len(group) - 1, 2), replace=False).tolist())
        laid_out = []
        for start, stop in zip([0, *cuts], [*cuts, len(group)], strict=True):
            inner, line = grouped(group[start:stop], levels - 1), total(group[start:stop], labels[levels])
            laid_out += [line, *inner, *gap] if above else [*inner, line, *gap]
        return laid_out

    labels = [pick(random, [None, *LABELS]) for _ in range(3)]
    body = grouped(rows, pick(random, [0, 1, 1, 2]))
    return pick(random, [body, [*body, total(rows)], [*body, total(rows)], [total(rows), *body]])


def with_footer(random, columns, rows):
    """Nothing tells a bare number from a claim, nor a footer that adjoins claims without ids or dates."""
    if columns == ("loss",):
        return rows
    gap = [[]] * (columns == ("cause", "loss") or random.random() < 0.6)
    labels = [label for label in LABELS if label and (gap or " " in label or not any(map(str.isdigit, label)))]
    amounts = random.permutation([1000.0, 1.0842, 24.0, 250000.0])[: random.integers(1, 4)].tolist()
    return [*rows, *gap, *(extra_row(random, columns, amount, pick(random, labels)) for amount in amounts)]


def with_side_table(random, table):
    """`table`, with a short one beyond an empty column."""
    side = [[pick(random, ["Year", "Band", "Vuosi"]), pick(random, ["Amount", "Total", "Premium", "Korvaus"])]]
    side += [[pick(random, [2021.0, *LABELS]) or None, round(random.lognormal(10), 2)] for _ in range(3)]
    side = [[None, None]] * random.integers(3) + side
    side += [[None, None]] * (len(table) - len(side))
    width = len(table[0])
    return [[*(row or [None] * width), None, *more] for row, more in zip(table, side, strict=True)]


def dressed_run(seed):
    """The clean losses, and the rows of the file that holds them."""
    random = np.random.default_rng(seed)
    columns, header, rows = clean_run(random)
    losses = [row[columns.index("loss")] for row in rows]
    if random.random() < 0.8:
        rows = with_totals(random, columns, rows)
    if random.random() < 0.3:
        rows = with_footer(random, columns, rows)
    table = [header, *rows]
    return losses, with_side_table(random, table) if random.random() < 0.25 else table
