"""Bring a block into the one shape: origins down from the oldest, and whole ages across from the youngest."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlrobust.errors import InputError, remedy
from xlrobust.inputs import Floats
from xlrobust.names import quoted
from xlrobust.reading.account import Account
from xlrobust.reading.grid import Cell, cell_text
from xlrobust.reading.triangles import runs
from xlrobust.reading.triangles.block import Block, reach, shorten
from xlrobust.reading.triangles.periods import DateOrder, Period, any_period, read_age, read_periods
from xlrobust.reading.triangles.runs import form, numbers_among, numbers_in, usual_step
from xlrobust.reading.words.development import is_age_text, is_origin_text, pools_origins


class PartValuation(NamedTuple):
    """The `last` valuation covers only a `share` of the `step`, in months, that lies between the others."""

    last: Period
    share: float
    step: int


def arranged(block: Block, order: DateOrder | None, account: Account) -> Block:
    """`block` turned, shifted and sorted as its labels ask."""
    if _lies_on_its_side(block):
        if not any(block.origins) or not any(block.ages):
            raise InputError(
                "The triangle has its origins across and its ages down, and lacks the labels of one or the other. "
                + remedy(cell="Include both, or turn it with TRANSPOSE.", python="Transpose it.", command="Add them.")
            )
        account.note("Rearranged: the origins run across and the ages down, so the triangle was turned.")
        turned = {"values": block.values.T, "sources": block.sources.T, "origins": block.ages, "ages": block.origins}
        block = replace(block, margins=None, **turned)  # type: ignore[arg-type]
    block = oldest_first(block, order)
    valuations = read_periods(block.ages, order)
    if valuations is not None and not _are_ages_named_by_year(block, account):
        return _by_age(block, valuations, order, account)
    return _whole_ages(_youngest_first(block))


def _lies_on_its_side(block: Block) -> bool:
    side, top = ([label for label in labels if label != ""] for labels in (block.origins, block.ages))
    nonzero = np.abs(block.values) > 0
    if side and all(map(any_period, side)) and all(map(any_period, top)) and top:
        # Valuations may run down, and origins across. Then the rows get longer, where they would start later.
        down, across = ([(any_period(label) or Period(0, 0)) for label in labels] for labels in (side, top))
        if len(down) * len(across) < nonzero.size:
            return False
        early = np.less_equal.outer([each.end for each in down], [each.start for each in across])
        late = np.greater_equal.outer([each.start for each in down], [each.end for each in across])
        return bool((nonzero & late).sum() > 2 and not (nonzero & early).any())
    if 2 * sum(bool(any_period(label)) or is_origin_text(label) for label in side) > len(side):
        return False
    if _count_months(side):
        return not _count_months(top)
    if 2 * sum(bool(any_period(label)) or is_origin_text(label) for label in top) <= len(top):
        return False
    counts = sorted({number for label in side for number in numbers_in(label)})
    is_counted = len(counts) < 2 or runs.are_mostly_ages(counts) or runs.are_ages(counts)
    return is_counted and bool(np.mean(nonzero[:, nonzero.sum(axis=0).argmax()]) > 0.5) and not _start_later(block)


def _start_later(block: Block) -> bool:
    """Whether the rows start later and later and end together, as under valuation dates with the oldest first."""
    first, last = any_period(block.ages[0]), any_period(block.ages[-1])
    nonzero = np.abs(block.values) > 0
    return bool(first and last and first < last and nonzero[:, 0].sum() < nonzero[:, -1].sum() / 2)


def _count_months(labels: Sequence[Cell]) -> bool:
    """Whether `labels` can only be ages."""
    ages = sorted({age for age in map(read_age, labels) if age is not None})
    return 2 * sum(map(is_age_text, labels)) > len(labels) or runs.are_years_in_months(ages[:4])


def oldest_first(block: Block, order: DateOrder | None) -> Block:
    """Sort the origins by their labels, unless the rows already get shorter: then a label out of turn is mistyped."""
    times = _times(block.origins, order)
    known = times[~np.isnan(times)]
    rows = np.arange(len(times))
    numbered = ~np.isnan(block.values).all(axis=1)
    is_in_order = shorten(reach(~np.isnan(block.values))[numbered]) or shorten(
        reach(np.abs(block.values) > 0)[numbered]
    )
    is_in_order &= block.margins is not None and not (shorten(times) and any_period(block.origins[0]))
    if len(np.unique(known)) == len(times) and not (is_in_order and (np.diff(times) < 0).any()):
        rows = np.argsort(times)
        elapsed = (times[rows] - times.min()).astype(np.int64)
        periods = elapsed // max(np.gcd.reduce(elapsed), 1)
    else:
        rows = rows[::-1] if shorten(known) and not is_in_order else rows
        # A blank row may stand for an origin without losses.
        places = rows if block.margins is None else block.body.rows[block.sources[rows, 0] // block.body.cells.shape[1]]
        periods = np.abs(places - places[0])
    return replace(block.take(rows, range(len(block.ages))), periods=periods.tolist())


def _times(origins: Sequence[Cell], order: DateOrder | None) -> Floats:
    """A whole number for each origin that grows with time: its month, or the one number in its label. Else NaN."""
    dated = [label for label in origins if any_period(label) and not pools_origins(label)]
    periods = read_periods(dated, order) if 2 * len(dated) > len(origins) else None
    if periods and len({period.start for period in periods}) == len(periods):
        times = {label: float(period.start) for label, period in zip(dated, periods, strict=True)}
        before = min(times.values()) - max(usual_step(list(times.values())), 1)
        return np.array([times.get(label, before if pools_origins(label) else np.nan) for label in origins])
    usual = Counter(map(form, origins)).most_common(1)[0][0]
    found = [numbers_in(label) if form(label) == usual else () for label in origins]
    numbers = np.array(
        [each[0] if len(each) == 1 and each[0].is_integer() and abs(each[0]) < 1e9 else np.nan for each in found]
    )
    if 99 in numbers and 0 in numbers and len(numbers) < 100:  # years such as 98, 99, 00
        numbers[numbers < 50] += 100
    return numbers


def _are_ages_named_by_year(block: Block, account: Account) -> bool:
    """Whether the rows all start in the first column and get shorter, although the columns are headed by dates."""
    nonzero = np.abs(block.values) > 0
    lengths = reach(nonzero)[nonzero.any(axis=1)]
    if block.margins is None or not shorten(lengths) or 2 * nonzero[:, 0].sum() <= len(lengths) + 1:
        return False
    if not shorten([-(any_period(age) or Period(0, 0)).start for age in block.ages]):
        return False
    account.doubt("The columns are headed by dates, but every row starts in the first, so they were read as ages.")
    return True


def _by_age(block: Block, valuations: list[Period], order: DateOrder | None, account: Account) -> Block:
    """Move each value from under its valuation to under its age: in years if all labels are years, else in months."""
    nonzero = np.abs(block.values) > 0
    block = block.take(
        [row for row, label in enumerate(block.origins) if any_period(label) or nonzero[row].any()],
        range(len(valuations)),
    )
    if not block.origins or (origins := read_periods(block.origins, order)) is None:
        example = next((label for label in block.origins if not any_period(label)), "")
        raise InputError(
            f"The columns are valuation dates, but origin {quoted(cell_text(example))} is no year or date, so its ages"
            " are unknown. Label each origin with its year, or shift the rows so that each column is one age."
        )
    starts, ends = np.array([origin.start for origin in origins]), np.array([each.end for each in valuations])
    if len(set(ends.tolist())) < len(ends):
        raise InputError("Two columns are for the same valuation. Keep one of them.")
    length = int(np.gcd.reduce(starts - starts[0]))
    # 31 December names the year that it ends.
    if length and all(origin.day > 15 for origin in origins):
        starts += 1 - length
    used = [each for each, has in zip(valuations, nonzero.any(axis=0), strict=True) if has]
    if part := part_valuation(used):
        block = replace(block, last_share=part.share, valuation=str(part.last.last_day))
        ends[ends == part.last.end] = max(each.end for each in used if each != part.last) + part.step
    elif odd := _out_of_step(used):
        raise InputError(
            f"The valuation {odd.last_day} is out of step with the others, so no factor applies to it. Remove it, or"
            " value every year at the same date."
        )
    months = (ends - starts[:, None]).astype(float)
    if (early := np.argwhere((months <= 0) & (np.abs(block.values) > 0))).size:
        origin, valuation = quoted(cell_text(block.origins[early[0, 0]])), quoted(cell_text(block.ages[early[0, 1]]))
        raise InputError(
            f"There is a loss for origin {origin} at {valuation}, before that origin began, in"
            f" {block.place(*early[0])}. Correct the labels, or check which are the origins."
        )
    wanted = (months > 0) & (block.sources >= 0)
    if not wanted.any():
        raise InputError("Every valuation is earlier than its origin. Check which labels are the origins.")
    in_years = all(period.length == 12 for period in (*valuations, *origins))
    if block.margins is not None:
        account.note("Rearranged: the columns are valuations, so each value was moved under its age.")
    return block.moved(np.where(wanted, months / (12 if in_years else 1), np.nan))


def part_valuation(valuations: Sequence[Period]) -> PartValuation | None:
    """The last of `valuations`, if it comes before a whole step has passed, as September does after Decembers."""
    *earlier, last = sorted(valuations, key=lambda period: period.end) or [Period(0, 0)]
    if not earlier or _out_of_step(earlier):
        return None
    gap = last.end - earlier[-1].end
    step = int(min(usual_step([each.end for each in earlier]), 12)) or (gap if gap in (1, 3, 6) else 12)
    return PartValuation(last, round((last.moment - earlier[-1].end) / step, 6), step) if 0 < gap < step else None


def _out_of_step(valuations: Sequence[Period]) -> Period | None:
    step = min(usual_step([each.end for each in valuations]), 12)
    if len(valuations) < 3 or not step:
        return None
    phase = Counter(each.end % step for each in valuations).most_common(1)[0][0]
    return next((each for each in valuations if each.end % step != phase), None)


def _youngest_first(block: Block) -> Block:
    """Sort the ages. In a range they must be in order already, since its results go by position."""
    heights = (np.abs(block.values) > 0).sum(axis=0)
    used = [label for label, height in zip(block.ages, heights, strict=True) if height and not any_period(label)]
    # Quarters may start again under each year of the header above.
    if len(used) - len(set(used)) > 1:
        return block
    ages = [age for age in map(read_age, block.ages) if age is not None]
    is_in_range = block.margins is not None and block.body.name is not None
    can_sort = len(set(ages)) == len(block.ages) and not is_in_range
    backward = [
        (left, right)
        for left, right in pairwise(used)
        if form(left) and form(left) == form(right) and all(map(float.__ge__, numbers_in(left), numbers_in(right)))
    ]
    # If the columns get shorter as they stand, a heading is mistyped.
    if backward and not (can_sort and (block.margins is None or not shorten(heights))):
        left, right = (quoted(cell_text(label)) for label in backward[0])
        raise InputError(
            f"The ages of the triangle are out of order: {right} follows {left}. Put the columns in order of age,"
            " youngest first, or correct the heading."
        )
    if can_sort and (backward or block.sources.min() < 0 or ages == sorted(ages)):
        return replace(block, ages=ages).take(range(len(block.origins)), np.argsort(ages))
    return block


def _whole_ages(block: Block) -> Block:
    """Where each origin ends at an age of its own, as at 9, 21 and 33 months, move those under the next whole age."""
    ages, given = np.array(numbers_among(block.ages)), ~np.isnan(block.values)
    if len(ages) < max(len(block.ages), 3) or not given.any():
        return block
    ends = reach(given)[given.any(axis=1)] - 1
    odd = np.flatnonzero(np.bincount(ends, minlength=len(ages)) == given.sum(axis=0))
    whole = np.setdiff1d(np.flatnonzero(given.any(axis=0)), odd)
    odd = odd[given[:, odd].any(axis=0)]
    step = usual_step(ages[odd].tolist())
    if len(odd) < 2 or not whole.size or not step or np.ptp(ages[whole] % step):
        return block
    parts = (ages[odd] - ages[whole[0]]) % step
    odd = odd[parts > 0]
    if len(odd) < 2 or np.ptp(parts[parts > 0]):
        return block
    ages[odd] += step - parts.max()
    moved = block.moved(np.where(given, ages, np.nan))
    is_whole = np.count_nonzero(~np.isnan(moved.values)) == given.sum()
    return replace(moved, last_share=float(parts.max() / step)) if is_whole else block
