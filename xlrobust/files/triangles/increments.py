"""Add up incremental losses. A list of payments has no row for a quiet period, so a blank may be zero or the future."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from xlrobust.errors import XlRobustError
from xlrobust.files.grid import Mask, check_cell_count
from xlrobust.files.triangles.entries import Losses
from xlrobust.inputs import Floats
from xlrobust.limits import MAX_TRIANGLE_SIDE
from xlrobust.triangles.diagonal import RowEnd, find_horizons
from xlrobust.triangles.layout import check_size

# Fewer origins than this can form a triangle by chance.
_CONVINCING = 4


class Increments:
    """The `segments` of one file. One that is too sparse to show its valuation diagonal takes that of them all.

    `is_list` says that the file has a row for each value, so that a quiet period may have left no trace.
    """

    def __init__(self, segments: Sequence[Losses], *, is_list: bool) -> None:
        self._segments = segments
        self._is_list = is_list

    def accumulate(self, losses: Losses) -> tuple[Losses, list[str]]:
        """The running sums of one segment up to the valuation diagonal, and notes on them."""
        omits_zeros = self._is_list and not (losses.values == 0).any()
        is_complete = _is_complete(losses)
        later_origins = self._origins_after(losses) if is_complete else None
        # A full triangle that stops several periods early was more likely valued then than quiet ever since.
        was_quiet = omits_zeros and later_origins is not None and later_origins <= 1
        if is_complete and not was_quiet:
            known = _known(losses)
        else:
            frame, known = self._whole_file
            first = frame.origins.index(losses.origins[0])
            losses = Losses(_placed(losses, frame)[first:], frame.origins[first:], frame.ages, frame.times[first:])
            known = known[first:]

        notes = []
        valuation = f"origin {losses.origins[-1]} at age {losses.ages[max(int(known[-1].sum()) - 1, 0)]:g}"
        if was_quiet:
            notes.append(
                f"Its rows stop before the file's latest valuation, {valuation}, and it was taken to have paid nothing"
                " since. If it was valued earlier, give it a file of its own."
            )
        elif later_origins is not None:
            notes.append(
                f"It was taken as valued with {valuation}, earlier than the rest of the file."
                " If it paid nothing since, enter those increments as 0."
            )
        elif omits_zeros and len(self._segments) == 1:
            notes.append(
                f"The latest valuation was taken from the last payments: {valuation}."
                " If a later period had no payments, add its rows with 0."
            )
        if count := np.count_nonzero(known & np.isnan(losses.values)):
            notes.append(
                f"Increments that the file leaves out before the latest valuation were taken as zero: {count:,}."
            )
        with np.errstate(over="ignore", invalid="ignore"):
            sums = np.where(known, np.nancumsum(losses.values, axis=1), np.nan)
        return losses._replace(values=sums), notes

    def _origins_after(self, losses: Losses) -> int | None:
        """If the file is valued later than this complete segment, how many newer origins it has. Otherwise None."""
        try:
            frame, known = self._whole_file
        except XlRobustError:  # the segments share no diagonal
            return None
        row = frame.origins.index(losses.origins[-1])
        own_ages = np.count_nonzero(~np.isnan(losses.values[-1]))
        is_later = frame.ages[: len(losses.ages)] == losses.ages and known[row].sum() > own_ages
        return len(frame.origins) - 1 - row if is_later else None

    @cached_property
    def _whole_file(self) -> tuple[Losses, Mask]:
        times = {label: time for each in self._segments for label, time in zip(each.origins, each.times, strict=True)}
        origins = sorted(times, key=times.__getitem__)
        ages = _with_quiet_ages(sorted({age for each in self._segments for age in each.ages}))
        check_size(len(origins), len(ages))
        check_cell_count(len(self._segments) * len(origins) * len(ages))
        frame = Losses(np.full((len(origins), len(ages)), np.nan), origins, ages, sorted(times.values()))
        for each in self._segments:
            np.fmax(frame.values, np.abs(_placed(each, frame)), out=frame.values)
        return frame, _known(frame)


def _placed(losses: Losses, frame: Losses) -> Floats:
    rows = {origin: row for row, origin in enumerate(frame.origins)}
    values = np.full(frame.values.shape, np.nan)
    down = np.array([rows[origin] for origin in losses.origins])
    values[down[:, None], np.searchsorted(frame.ages, losses.ages)] = losses.values
    return values


def _with_quiet_ages(ages: list[float]) -> list[float]:
    if len(ages) < 3:
        return ages
    step = float(np.diff(ages).min())
    counts = (np.array(ages) - ages[0]) / step
    if (counts % 1).any() or counts[-1] >= min(1.5 * len(ages), MAX_TRIANGLE_SIDE):
        return ages
    return sorted({*ages, *(ages[0] + step * count for count in range(int(counts[-1])))})


def _last_columns(cells: Mask) -> list[int]:
    return list(map(int, np.where(cells, np.arange(cells.shape[1]), -1).max(axis=1)))


def _periods(losses: Losses) -> list[int]:
    """How many periods after the oldest each origin falls."""
    elapsed = np.array(losses.times) - losses.times[0]
    if not np.diff(elapsed).all():
        return list(range(len(elapsed)))
    return list(map(int, elapsed // max(np.gcd.reduce(elapsed), 1)))


def _draws_diagonal(losses: Losses) -> bool:
    """Whether the rows that are short of the last age end on one line."""
    ends = np.array(_last_columns(~np.isnan(losses.values)))
    young = ends < len(losses.ages) - 1
    slopes = np.diff(ends[young]) / np.diff(np.array(_periods(losses))[young])
    return len(set(slopes.tolist())) <= 1 and bool((slopes < 0).all() and (np.diff(ends) <= 0).all())


def _is_complete(losses: Losses) -> bool:
    if len(losses.origins) < _CONVINCING or not _draws_diagonal(losses):
        return False
    given = ~np.isnan(losses.values)
    return bool(np.count_nonzero(given) == sum(_last_columns(given)) + len(given) and given[-1].sum() < given[0].sum())


def _known(losses: Losses) -> Mask:
    """The cells on or above the valuation diagonal."""
    # Blanks that draw no diagonal say no more than zeros.
    numbers = _last_columns(~np.isnan(losses.values) | (not _draws_diagonal(losses)))
    ends = list(map(RowEnd, _periods(losses), numbers, _last_columns(np.abs(losses.values) > 0)))
    horizons = find_horizons(ends, lambda row, column: f"origin {losses.origins[row]}, age {losses.ages[column]:g}")
    return np.asarray(np.arange(len(losses.ages)) <= np.array(horizons)[:, None])
