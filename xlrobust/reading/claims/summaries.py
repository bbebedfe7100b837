"""Find the rows that are no claims: totals, statistics and footers. A total read as a claim is the largest of all.

A row is a total if it adds up and is written unlike the claims, or if such rows divide the whole list into groups.
Words come last, since "Total loss" is also a kind of claim, and no list of them holds every language.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import NoReturn

import numpy as np

from xlrobust.errors import InputError, remedy
from xlrobust.inputs import Floats, quietly
from xlrobust.names import quoted
from xlrobust.reading.account import Account
from xlrobust.reading.claims.shapes import row_shapes
from xlrobust.reading.claims.sums import (
    UNLIKELY,
    Chain,
    Run,
    chain_of_totals,
    chances,
    runs_of,
    suspects_that_add_up,
    typical,
)
from xlrobust.reading.grid import CellArray, Grid, Indices, Mask
from xlrobust.reading.words.summaries import may_name_kind, names_total, summary_labels

SUMMARY = "a total or other summary"
# The chances of a coincidence under which a sum is pointed out or refused, where totals do not belong.
_VERY_UNLIKELY, _RULED_OUT = 1e-4, 1e-6
_LEAST_CLAIMS = 3
_MOST_FOOTERS = 8
# Far inside a long table, a label in the very form of an id is left to arithmetic.
_END_ROWS = 2000


@quietly
def bare_totals(amounts: Floats, rows: Indices | range, account: Account, largest: float | None = None) -> list[int]:
    """The positions of the totals in a list with nothing beside it. `rows` are the numbers that the user sees."""
    if (chain := chain_of_totals(amounts, largest)) is None:
        return []
    totals = _judge_chain(chain, len(amounts), np.asarray(rows), account)
    account.skip(SUMMARY, (rows[position] for position in totals))
    return totals


@quietly
def summary_rows(
    labels: Grid, amounts: Floats, kept: Mask, account: Account, amount_columns: Collection[int] = ()
) -> Mask:
    """Which `amounts` are no claims. `labels` holds the other cells of their rows; the user vouches for those `kept`.

    What is left out goes on the account.
    """
    rows = _Rows(labels, amounts, kept, account, amount_columns)
    rows.find_marked_totals()
    if rows.left_out.all():
        return np.zeros_like(kept)
    rows.find_footers()
    rows.find_unmarked_totals()
    rows.check_marked_totals()
    rows.check_last_block()
    account.skip(SUMMARY, labels.rows[rows.left_out & ~rows.footers])
    return rows.left_out


class _Rows:
    """The rows that hold an amount, while the summaries among them are found."""

    def __init__(self, beside: Grid, amounts: Floats, kept: Mask, account: Account, others: Collection[int]) -> None:
        self.cells: CellArray = beside.cells
        self.numbers = beside.rows
        self.amounts, self.kept, self.account = amounts, kept, account
        self.shapes = row_shapes(self.cells, others)
        self.shown = ~np.isin(beside.rows, beside.hidden_rows)
        self.breaks = np.flatnonzero(np.diff(beside.rows) > 1) + 1
        self.groups: list[Indices] = []
        self.strays: list[int] = []
        self.left_out, self.footers = np.zeros((2, len(amounts)), dtype=np.bool_)
        # In a row with an id and a date, such a word elsewhere only describes the claim.
        self.labels: dict[int, str] = {}
        unnamed = ~self.shapes.named
        with_ends = unnamed.copy()
        with_ends[:_END_ROWS] = with_ends[-_END_ROWS:] = True
        for column in reversed(range(self.cells.shape[1])):
            rows = np.flatnonzero(~kept & (with_ends if column in self.shapes.marks else unnamed))
            self.labels |= {int(rows[at]): label for at, label in summary_labels(self.cells[rows, column].tolist())}

    def find_marked_totals(self) -> None:
        """Rows with a summary's label, and groups of odd rows of which enough add up."""
        odd = [rows for group in self.shapes.odd_groups if (rows := group[~self.kept[group]]).size]
        if not (groups := odd + _as_group(self.labels)):
            return
        runs = suspects_that_add_up(self.amounts, groups, self.breaks, self.shown)
        self._drop_lookalikes([row for row in self.labels if row not in runs])
        self.groups = [group for group in odd if self._are_totals(group, runs)]
        if self.groups or any(row in runs for row in self.labels):  # Then one claim, too, may have its total.
            self.groups += _as_group(row for row in runs if self.shapes.nameless[row])
        self.groups += _as_group(self.labels)
        for group in self.groups:
            self.left_out[group] = True

    def _are_totals(self, group: Indices, runs: Mapping[int, Run]) -> bool:
        """Odd rows may also be claims that lack a date, of which some add up by chance if amounts are round."""
        hits = [runs[row] for row in group.tolist() if row in runs]
        each = chances(self.amounts, hits)
        if not each or 3 * len(hits) < len(group):
            return False
        if len(hits) < len(group):
            return typical(each) * min(len(group), 20) <= UNLIKELY
        closes_table = hits[-1][:2] == (len(self.amounts) - 1, 0) and not self.shapes.named[group].any()
        return closes_table or len(group) * math.prod(each) <= UNLIKELY

    def _drop_lookalikes(self, misses: list[int]) -> None:
        """Take back the labels that only sound like a summary: a comment, or a kind of claim that recurs."""
        labels = self.labels
        uses, missed = Counter(labels.values()), Counter(labels[row] for row in misses)
        kinds = {
            label
            for label, count in missed.items()
            if 2 * count > uses[label] and count >= (2 if " " in label else 5) and may_name_kind(label)
        }
        comments = {row for row in misses if self._is_comment(row)}
        if rows := sorted(row for row, label in labels.items() if label in kinds or row in comments):
            self.account.note(
                f"Read as claims, since they do not add up as totals do: {self._name(rows)}, with words such as "
                f"{quoted(labels[rows[0]])}.{remedy(cell='', command=' --skip leaves rows out.')}"
            )
            self.labels = {row: labels[row] for row in labels.keys() - set(rows)}

    def _is_comment(self, row: int) -> bool:
        label, first = self.labels[row], next(cell for cell in self.cells[row] if cell != "")
        return first != label and " " in label and names_total(label) and may_name_kind(label)

    def find_footers(self) -> None:
        """Rows at either end that lack the id and the date of a claim, such as a threshold or an exchange rate."""
        rest = np.flatnonzero(~self.left_out)
        unlike = self.shapes.unlike & ~self.left_out & ~self.kept
        nameless = unlike & self.shapes.nameless
        if not (claims := rest[~unlike[rest]]).size:
            return
        if (unlike & ~nameless)[claims[0] : claims[-1]].any():  # The claims' own ids have several forms.
            claims = rest[~nameless[rest]]
        strays = (np.flatnonzero(nameless[claims[0] : claims[-1]]) + claims[0]).tolist()
        if 5 * len(strays) > len(claims):  # Then not every claim has an id or a date.
            return
        for rows, neighbour in ((rest[rest < claims[0]], claims[0]), (rest[rest > claims[-1]], claims[-1])):
            if not rows.size:
                continue
            nearest = rows[np.abs(rows - neighbour).argmin()]
            stands_apart = abs(self.numbers[nearest] - self.numbers[neighbour]) > 1
            signs = np.sum([self.shapes.worded[rows], self.amounts[rows] > self.amounts[claims].max()], axis=0)
            signs += int(stands_apart) + (len(self.shapes.marks) > 1)
            problem = f"The id or date that the claims have is missing in {self._name(rows)}."
            if not nameless[rows].any() and (len(rows) > _MOST_FOOTERS or not stands_apart):
                continue  # The ids may just have changed their form.
            if signs.min() > 1 and len(rows) <= _MOST_FOOTERS:
                self.left_out[rows] = self.footers[rows] = True
                self.account.skip("not written like a claim", self.numbers[rows])
                self.account.doubt(f"{problem} That was left out. {_if_claim(self._span(rows), 'Fill it in')}")
            elif signs.any():
                _ask(problem, self._span(rows))
            else:
                strays += rows.tolist()
        self.strays = sorted(strays)

    def check_last_block(self) -> None:
        """Where claims have no id, a few rows under the only gap among them may still be a footer."""
        claims, gaps = np.flatnonzero(~self.left_out), self.breaks
        gaps = gaps[(gaps > claims[0]) & (gaps <= claims[-1])]
        if not gaps.size or not self.cells.size or not (self.left_out[gaps - 1] | self.left_out[gaps])[:-1].all():
            return
        above, rows = claims[claims < gaps[-1]], claims[claims >= gaps[-1]]
        if 3 * len(rows) > min(len(above), 3 * _MOST_FOOTERS) or (self.kept | self.shapes.named)[rows].any():
            return
        usual, labels = set(self.cells[above, 0].tolist()), set(self.cells[rows, 0].tolist())
        has_total = np.isclose(self.amounts[gaps[-1] :][self.left_out[gaps[-1] :]], self.amounts[rows].sum()).any()
        if usual.isdisjoint(labels) and not has_total and (len(labels) > 1 or len(rows) < _LEAST_CLAIMS):
            problem = f"An empty row sets {self._name(rows)} apart from the claims."
            if 2 * len(usual) <= len(above) or self.shapes.marks:
                _ask(problem, self._span(rows))
            self.account.doubt(f"{problem} That was read too. {_if_no_claim(self._span(rows))}")

    def find_unmarked_totals(self) -> None:
        """Totals that are written just like claims."""
        rest = np.flatnonzero(~self.left_out)
        chain = chain_of_totals(self.amounts[rest])
        if chain is None or self.kept[rows := np.sort(rest[[run.row for run in chain.runs]])].any():
            return
        is_labelled = all(any(summary_labels(self.cells[row].tolist())) for row in rows[:20])
        is_unsure = chain.chance > UNLIKELY and self.cells.size and (self.cells[rows] != "").all()
        if not is_labelled and (self.shapes.named[rows].any() or is_unsure) and not chain.left:
            # It has an id of its own, or a label that may be one.
            if len(rest) - len(rows) >= _LEAST_CLAIMS and (len(rows) == 1 or chain.chance <= UNLIKELY):
                problem = _equal_sums(self.numbers[rows], self.account)
                unsettled(problem, self._span(rows), self.account, is_sure=chain.chance <= _VERY_UNLIKELY)
            return
        self.left_out[rest[_judge_chain(chain, len(rest), self.numbers[rest], self.account)]] = True

    def check_marked_totals(self) -> None:
        """Ask about a summary among the claims that does not add up, and about numbers that follow the last total."""
        if strays := [row for row in self.strays if not self.left_out[row]]:
            self.account.doubt(
                f"The id or date that the other claims have is missing in {self._name(strays)}, which was read too. "
                f"{_if_no_claim(self._span(strays))}"
            )
        if not self.groups:
            return
        marked = np.unique(np.concatenate(self.groups))
        rows = np.flatnonzero(self.left_out)
        is_no_total = np.array([not names_total(self.labels.get(row, "")) for row in rows.tolist()])
        runs = runs_of(self.amounts, rows, self.breaks, self.shown, is_no_total)
        claims = np.flatnonzero(~self.left_out)
        for row in [row for row in marked.tolist() if row not in runs]:
            number, label = self.numbers[row], self.labels.get(row)
            looks = "is written like a total" if label is None else f"is labelled {quoted(label)}"
            if row < claims[-1]:
                _ask(f"Row {number} {looks}, but it stands among the claims and is not their sum.", number)
            if label is None or names_total(label):
                self.account.doubt(
                    f"Row {number} {looks} and was left out, but it is not the sum of the claims read. "
                    f"Check that none is missing. {_if_claim(number, 'Relabel it')}"
                )
        after = claims[(claims > marked[-1]) & ~(self.kept | self.shapes.named)[claims]]
        heads_claims = (run := runs.get(int(marked[-1]))) is not None and run.stop > run.row
        if after.size and not (heads_claims and marked[0] < claims[0]):
            _ask(f"Numbers follow the last total, in {self._name(after)}.", f"{self.numbers[after[0]]}-")

    def _name(self, rows: Indices | list[int]) -> str:
        return self.account.name(self.numbers[rows].tolist())

    def _span(self, rows: Indices | list[int]) -> str:
        return _for_flag(self.numbers[rows])


def _judge_chain(chain: Chain, size: int, numbers: Indices, account: Account) -> list[int]:
    """The positions to leave out, of totals that only arithmetic shows."""
    positions = sorted(run.row for run in chain.runs)
    rows, summed = numbers[positions], size - chain.left - len(positions)
    problem, span = _equal_sums(rows, account), _for_flag(rows)
    if summed < _LEAST_CLAIMS or (len(positions) > 1 and chain.chance > UNLIKELY):
        return []
    ends_blocks = np.flatnonzero(np.diff(numbers) > 1).tolist() == positions
    if chain.left and not (ends_blocks and chain.chance <= _VERY_UNLIKELY):
        is_near_foot = chain.runs[0].start == 0 and summed > _LEAST_CLAIMS and chain.left <= _MOST_FOOTERS
        if is_near_foot and len(positions) == 1:
            problem, span = f"{problem[:-1]}, and more numbers follow.", f"{rows[0]}-"
            unsettled(problem, span, account, is_sure=chain.chance <= _RULED_OUT)
        elif chain.chance <= _RULED_OUT:
            _ask(f"{problem[:-1]}, but the other claims have no total.", span)
        elif chain.chance <= _VERY_UNLIKELY:
            account.doubt(f"{problem} That was read as a claim. {_if_no_claim(span)}")
        return []
    # With round amounts it may be chance. A file often ends with its total, while a range holds what was selected.
    if chain.chance > UNLIKELY and (account.file is None or positions != [size - 1]):
        account.doubt(f"{problem[:-1]}: is it a total? It was read as a claim. {_if_no_claim(span)}")
        return []
    account.doubt(f"{problem[:-1]} and was left out: is it a total? {_if_claim(span, 'Move it among the others')}")
    return positions


def _equal_sums(rows: Indices, account: Account) -> str:
    subject = account.name(rows.tolist()).capitalize()
    return f"{subject if len(rows) == 1 else f'Each of {subject.lower()}'} equals the sum of the claims next to it."


def _as_group(rows: Iterable[int]) -> list[Indices]:
    return [np.array(ordered)] if (ordered := sorted(rows)) else []


def _for_flag(numbers: Indices) -> str:
    return ",".join(map(str, numbers[:_MOST_FOOTERS].tolist())) + ",..." * (len(numbers) > _MOST_FOOTERS)


def _if_claim(rows: object, mend: str) -> str:
    return remedy(cell=f"{mend} if it is a claim.", command=f"Pass --keep {rows} if it is a claim.")


def _if_no_claim(rows: object) -> str:
    return remedy(
        cell="If it is none, select only the claims.",
        python="If it is none, pass only the claims.",
        command=f"If it is no claim, pass --skip {rows}.",
    )


def _ask(problem: str, rows: object) -> NoReturn:
    advice = remedy(
        cell="Select only the claims. If that is one, select just the amounts, or move it among the others.",
        python="Pass only the claims. If that is one, pass just the amounts, or move it among the others.",
        command=f"Pass --skip {rows} if that is no claim, or --keep {rows} if it is.",
    )
    raise InputError(f"{problem} {advice}")


def unsettled(problem: str, rows: object, account: Account, *, is_sure: bool = False) -> None:
    """A flag can settle it for a file. In a range or a list every number counts, unless it is surely no claim."""
    if is_sure or account.file is not None:
        _ask(problem, rows)
    account.doubt(f"{problem} It was read as a claim. {_if_no_claim(rows)}")
