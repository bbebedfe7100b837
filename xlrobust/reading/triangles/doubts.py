"""What the numbers of a triangle, and the words around it, say against taking it as cumulative losses to date."""

import math
from dataclasses import replace

import numpy as np

from xlrobust.errors import InputError, remedy
from xlrobust.inputs import Floats
from xlrobust.reading.account import Account, listed
from xlrobust.reading.triangles.block import Block, TriangleOptions, reach
from xlrobust.reading.triangles.payments import read_valuation
from xlrobust.reading.triangles.periods import Period, date_in, read_periods
from xlrobust.reading.triangles.runs import numbers_in, usual_step
from xlrobust.reading.words import words
from xlrobust.reading.words.development import names_factors, says_incremental
from xlrobust.triangles.triangle import Triangle, label_text

# Case reserves are released a little at a time. Yearly payments often fall by more than a quarter.
STEEP_FALL = 0.75
_LEAST_PAIRS = 3


def look_like_factors(values: Floats) -> bool:
    """Whether `values` fall from age to age towards 1, as link ratios do and losses have no reason to."""
    values = np.where(values == 0, np.nan, values)
    known = values[~np.isnan(values)]
    if known.size < _LEAST_PAIRS or not 0.5 < known.min() < known.max() < 1000 or not (known % 1).any():
        return False
    middles = np.nanmedian(values[:, ~np.isnan(values).all(axis=0)], axis=0)
    return bool(0.97 <= middles[-1] <= 1.15 and middles[0] - 1 > 2 * abs(middles[-1] - 1) and middles.argmax() <= 1)


def check_basis(triangle: Triangle, block: Block, account: Account) -> None:
    """Refuse to guess if the values may be link ratios or increments. What the user states is only doubted."""
    losses, said = triangle.losses, says_incremental(block.title)
    if block.incremental:
        _doubt_sums(triangle, False in (said, says_incremental(block.corner)), account)
        return
    if look_like_factors(losses) or (names_factors(f"{block.corner} {block.title}") and 0.5 < np.nanmedian(losses) < 3):
        if block.incremental is None:
            raise InputError(
                "The values look like link ratios, not losses: they end near 1. Give the cumulative losses that they"
                f" come from. If these are losses, {_stating('cumulative')}."
            )
        account.doubt("The values look like link ratios, but were taken as cumulative losses, as stated.")
    sign, is_clear = ("The title calls the values incremental", True) if said else _signs_of_increments(triangle)
    if is_clear and block.incremental is None:
        advice = remedy(
            cell="Write incremental in the corner cell, above the origins, to add them up, or cumulative",
            python='Name the index of a DataFrame "incremental" to add them up, or "cumulative"',
            command="Pass --incremental to add them up, or --cumulative",
        )
        raise InputError(f"{sign}. {advice} to take them as they stand.")
    if sign and block.incremental is None:
        account.doubt(f"{sign}. They were taken as cumulative. If they are increments, {_stating('incremental')}.")
    elif is_clear:
        account.note(f"{sign}. They were taken as cumulative, as stated.")


def _stating(basis: str) -> str:
    return remedy(
        cell=f"write {basis} in the corner cell",
        python=f'name the index of a DataFrame "{basis}"',
        command=f"pass --{basis}",
    )


def _signs_of_increments(triangle: Triangle) -> tuple[str, bool]:
    """A sentence if the losses fall as increments do, and whether no cumulative triangle would.

    Incurred losses can fall far too, but they level off or close at zero. Increments dwindle and never settle.
    """
    losses, ratios = triangle.losses, triangle.ratios
    pairs = np.count_nonzero(~np.isnan(losses[:, :-1] + losses[:, 1:]))
    ratios = ratios[~np.isnan(ratios)]
    falls = np.count_nonzero(ratios < STEEP_FALL)
    if not falls or len(ratios) < _LEAST_PAIRS:
        return "", False
    peaks, lengths = np.nanmax(losses, axis=1), triangle.latest_columns + 1
    lengths = np.where(peaks > 0, lengths, 0)
    old = lengths >= 0.8 * lengths.max()
    fallen = np.mean(triangle.latest[old] < peaks[old] / 2)
    level = np.count_nonzero(np.abs(ratios - 1) <= 0.15)
    is_clear = (
        fallen == 1
        and 6 * np.count_nonzero((ratios > 0) & (ratios < STEEP_FALL)) >= pairs
        and level <= 0.3 * len(ratios)
        and 2 * np.count_nonzero(ratios < 1) >= 0.9 * len(ratios)
        and not ((ratios == 1).any() and (losses == 0).any())
    )
    if is_clear:
        return "The values look incremental: from age to age they dwindle, and never level off", True
    if (falls >= _LEAST_PAIRS and 3 * falls > len(ratios)) or (fallen > 0.5 and 2 * falls >= level):
        return f"The values may be incremental: {falls} of {len(ratios)} fall by over a quarter in one step", False
    return "", False


def _doubt_sums(triangle: Triangle, is_called_cumulative: bool, account: Account) -> None:
    values = np.diff(triangle.losses, prepend=0)
    start, end = values[:, :-1], values[:, 1:]
    pairs = (start > 0) & ~np.isnan(end)
    count, holding = np.count_nonzero(pairs), np.count_nonzero(pairs & (end >= STEEP_FALL * start))
    undo = remedy(cell="take out the word incremental", command="leave out --incremental")
    if count >= _LEAST_PAIRS and holding >= 0.85 * count:
        account.doubt(
            f"The values look cumulative: {holding:,} of {count:,} rise or fall little from one age to the next."
            f" If they are, {undo}, which has added them up."
        )
    elif is_called_cumulative:
        account.doubt(f"The title calls the values cumulative, yet they were added up. If they are, {undo}.")


def with_valuation(triangle: Triangle, block: Block, stated: TriangleOptions, account: Account) -> Triangle:
    """Apply a valuation that the user states. A date in a title may end a fiscal year, so it is only doubted."""
    date = date_in(block.corner, stated.dates) if "valued" in words(block.corner) else None
    date = date if stated.valuation is None else read_valuation(stated.valuation, stated.dates)
    mentioned = date or date_in(f"{block.title} {block.corner}", stated.dates)
    share = None if mentioned is None or triangle.last_share < 1 else _share_to(mentioned, triangle, block, stated)
    if date is not None and triangle.last_share == 1:
        if share is None or share <= 0:
            raise InputError(
                f"The valuation {date.last_day} does not fall in the period of the last diagonal. Check it, and label"
                " the origins with their years or quarters."
            )
        triangle = replace(triangle, last_share=min(share, 1.0), valuation=str(date.last_day))
    elif mentioned is not None and share is not None and 0 < share < 0.95:
        advice = remedy(
            cell=f'write "valued {mentioned.last_day}" in the corner cell, or give LDF_TRIANGLE that valuation',
            python=f'name the index "valued {mentioned.last_day}", or give ldf_triangle that valuation',
            command=f"pass --valuation {mentioned.last_day}",
        )
        account.doubt(
            f"The last diagonal was read as a whole period, but the table is dated {mentioned.last_day}. If the losses"
            f" stop there, {advice}."
        )
    newest = label_text(triangle.origins[triangle.oldest_first[-1]])
    if triangle.last_share < 1:
        to = f", to {triangle.valuation}" if triangle.valuation else ""
        account.note(f"The last diagonal covers only {triangle.last_share:.0%} of a period{to}.")
    elif {"ytd", "months"} & set(words(newest).split()):
        advice = remedy(cell='write "valued" and its date in the corner', command="pass --valuation with its date")
        account.doubt(f"The last diagonal was read as a whole period. If {newest[:40]} is only part of one, {advice}.")
    return triangle


def _share_to(date: Period, triangle: Triangle, block: Block, stated: TriangleOptions) -> float | None:
    """How much of its age step the last diagonal has covered on `date`. None unless the origins are periods."""
    rows = triangle.oldest_first[-2:]
    origins = read_periods([label_text(triangle.origins[row]) for row in rows], stated.dates)
    if origins is None or len(rows) < 2 or not (fall := -np.diff(triangle.diagonal_columns[rows])[0]):
        return None
    span = origins[1].start - origins[0].start
    start = origins[1].start + (1 - span if origins[1].day > 15 else 0)
    step, column = span / fall, math.floor(triangle.diagonal_columns[rows[1]])
    ages = [number for age in block.ages for number in numbers_in(age)]
    is_in_months = len(ages) == len(block.ages) and usual_step(ages) == step > 1 and ages[0] > 0
    end = start + step * column + (ages[0] if is_in_months else step)
    return round(1 - (end - date.moment) / step, 6) if step > 0 else None


def add_doubts(triangle: Triangle, account: Account) -> None:
    """Record what in a triangle's own values makes its reserve unsafe."""
    origins, ages = list(map(label_text, triangle.origins)), list(map(label_text, triangle.ages))
    last, reached = len(ages) - 1, triangle.reached_steps
    due = np.arange(len(ages)) <= triangle.diagonal_columns[:, None]
    if (gaps := np.argwhere(due & np.isnan(triangle.losses))).size:
        places = [f"{origins[row]} at {ages[age]}" for row, age in gaps]
        account.doubt(f"No value for {listed(places)}. The factors that need them were left out.")
    if (behind := np.flatnonzero(reach(due) - 1 > triangle.latest_columns)).size:
        names = listed([origins[row] for row in behind])
        account.doubt(
            f"The latest diagonal has a gap. Developed from an older value, which may be out of date: {names}."
        )
    if reached < last:
        account.doubt(
            f"The line started late: only origins without losses are older than {ages[reached]}, so nothing shows"
            " how it develops after that age. A tail factor allows for it."
        )
    if len(origins) > 1 and (triangle.latest_columns == last).all():
        account.doubt(
            "Every origin is already at the last age, so the factors add nothing to the reserve."
            " If the future cells hold projections or repeat the latest losses, clear them."
        )
