"""Read a fit block from cells. Users store blocks, so the labels and their meaning never change."""

import math
import re
from functools import cache
from typing import Any

from xlrobust.errors import CalculationError, InputError
from xlrobust.inputs import Floats
from xlrobust.names import fold, unknown_name
from xlrobust.severity.fit import AFTER_PARAMETERS, METHODS, ByName, Fit, block_rows, checked
from xlrobust.severity.forms import Form, find_form
from xlrobust.severity.models.families import FAMILY_NAMES
from xlrobust.severity.tail.model import DETAILS, PARAMETERS, SPLICED
from xlrobust.sheet import readers
from xlrobust.sheet.cells import Cells, is_blank
from xlrobust.sheet.claim_ranges import read_claim_ranges
from xlrobust.sheet.error_values import error_in, passed_on

_TEXT_ROWS = ("family", "method", "note")
_BLOCK_LABELS = {"family", "method", "mu", "sigma", "shape", "scale", "alpha", "correlation", "efficiency"}
_BLOCK_SIGNS = {
    *_BLOCK_LABELS,
    *(f"se{name}" for name in _BLOCK_LABELS),
    "x0",
    "truncation",
    "censoring",
    *METHODS,
    SPLICED,
}
# Spelled exactly, these are no heading of claims, as "threshold" alone might be.
_LOWER_BLOCK_SIGNS = {label for label in ("tail_share", "se_tail_share", *DETAILS) if "_" in label}
# Runs of a block's values, with _ for no number, f for a fraction, N for a count and x for any other: from the
# correlation to the efficiency, and from the correlation to a tail's empty efficiency.
_BARE_VALUES = re.compile(r".{0,4}[fx_](?=.{0,2}_)...N..f_*$|.{0,4}[fx]_..N_[fx]_(_*$|_f)")
_LARGEST_BLOCK = 2000
_USUAL_HEIGHT = 15
_LONGEST_LABEL = 30

_TAIL_LABELS = [str(label) for label, _ in block_rows(Fit(family=SPLICED, params=dict.fromkeys(PARAMETERS, 0.0)))]
_FOLDED_TAIL_LABELS = list(map(fold, _TAIL_LABELS))


def read_fit(cells: Cells) -> Fit:
    """The fit in a block, or in rows of label and value that a user typed."""
    entries = _entries(cells)
    if "family" not in entries or is_blank(entries["family"]):
        raise InputError(
            f"{cells.name} has no family row. Select a whole fit block with its labels, 15 rows by 2 columns (275 from "
            "TAIL_FIT), or rows such as family, mu and sigma with their values."
        )
    form = find_form(entries["family"])
    numbers, names = _numbers(cells.name, entries, form), form.parameters
    if absent := form.missing_from(numbers):
        listed = " or ".join(absent[:2])
        raise InputError(f"{cells.name} gives no {listed}, which {form.name} needs. Add that row.")
    errors = [numbers[f"se_{name}"] for name in names if f"se_{name}" in numbers]
    details = [label for label in form.details if label in numbers]
    fit = Fit(
        family=form.name,
        method=_text(entries.get("method")) or None,
        params=ByName(names, map(numbers.__getitem__, names)),
        se=ByName(names, errors) if len(errors) == len(names) else None,
        correlation=numbers.get("correlation"),
        x0=numbers.get("x0"),
        truncation=numbers.get("truncation"),
        censoring=numbers.get("censoring") or None,
        n=int(numbers["n"]) if "n" in numbers else None,
        a=numbers.get("a"),
        b=numbers.get("b"),
        efficiency=numbers.get("efficiency"),
        note=_text(entries.get("note")),
        details=ByName(details, map(numbers.__getitem__, details)),
    )
    if min(errors, default=0) < 0 or abs(fit.correlation or 0) > 1:
        raise CalculationError("Standard errors cannot be negative, and a correlation is from -1 to 1. Correct them.")
    return checked(fit)


def _numbers(name: str, entries: dict[str, object], form: Form) -> dict[str, float]:
    """The numbers of a block by their labels, if no row is unknown and the block is not cut short."""
    labels = _labels(form.parameters, form.details)
    # A row that is passed over could be a misspelt x0 or truncation, and the price would be wrong.
    for label in sorted(entries.keys() - labels.keys()):
        if Cells(entries[label], label).numbers():
            raise unknown_name(label, list(labels.values()), f"row for {form.name}")
    if form.details and not labels.keys() <= entries.keys():
        absent = [label for folded, label in labels.items() if folded not in entries]
        raise InputError(
            f"{name} is only part of a fit block: it has no {absent[0]} row. Select all {len(labels)} rows, "
            f"from family down to {form.details[-1]}."
        )
    if "method" in entries and not {"x0", "truncation"} <= entries.keys():
        raise InputError(
            f"{name} is only part of a fit block: it has a method row but not the x0 and truncation rows. "
            "Select all 15 rows."
        )
    return {
        label: value
        if type(value) is float and math.isfinite(value)
        else readers.number(Cells(value, f"the {label} of {name}"))
        for folded, label in labels.items()
        if label not in _TEXT_ROWS and (type(value := entries.get(folded)) is float or not is_blank(value))
    }


@cache
def _labels(parameters: tuple[str, ...], details: tuple[str, ...]) -> dict[str, str]:
    """Every label of a block, by its folded spelling."""
    errors = (f"se_{name}" for name in parameters)
    return {fold(label): label for label in (*_TEXT_ROWS, *parameters, *errors, *AFTER_PARAMETERS, *details)}


def read_whole_fit(cells: Cells) -> Fit:
    """`read_fit`, for a function that also needs to know how the claims were truncated and censored."""
    fit = read_fit(cells)
    if fit.method and not {"censoring", "note"} <= _entries(cells).keys():
        raise InputError(f"{cells.name} is only part of a fit block: it ends before the note. Select all 15 rows.")
    return fit


def read_fit_or_claims(cells: Cells) -> Fit | Floats:
    """A fit block, or else claims. Any piece of a block is refused, since its numbers would pass for claims."""
    if len(cells.values) > _LARGEST_BLOCK and set(map(type, cells.values)) <= {float, type(None)}:
        return read_claim_ranges(cells, None, None).data
    if cells.values[::2] == _TAIL_LABELS:
        return read_fit(cells)
    texts = {cell for cell in cells.values if isinstance(cell, str) and len(cell) < _LONGEST_LABEL}
    if texts & _LOWER_BLOCK_SIGNS or any(text in _BLOCK_SIGNS or _is_family(text) for text in map(fold, texts)):
        return read_fit(cells)
    if 1 in cells.shape and _are_bare_values(cells.values[: 2 * _USUAL_HEIGHT]):
        raise InputError(f"{cells.name} looks like the values of a fit block. Select the whole block, with its labels.")
    return read_claim_ranges(cells, None, None).data


def _are_bare_values(values: list[Any]) -> bool:
    """Whether `values` start like a block's second column, by its gaps or by a tail's share and the share's error."""
    numbers = [cell if type(cell) in (float, int) and math.isfinite(cell) else None for cell in values]
    sorts = ("_" if x is None else "f" if 0 < x <= 1 else "N" if x > 1 and x % 1 == 0 else "x" for x in numbers)
    return bool(_BARE_VALUES.match("".join(sorts))) or any(
        share and error and n and 0 < error < share < 1 < n and math.isclose(error**2 * n, share * (1 - share))
        for share, error, n in zip(numbers, numbers[1:], numbers[9:], strict=False)
    )


def _is_family(text: str) -> bool:
    stem, bracket, _ = text.partition("(")
    return (f"{stem}(df)" if bracket else stem) in FAMILY_NAMES


def _entries(cells: Cells) -> dict[str, object]:
    """Each value by its folded label. The labels are the first column, or the first row of a block laid sideways."""
    height, width = cells.shape
    if width == 2 and (written := _as_written(cells.values)):
        return written
    filled = [index for index, cell in enumerate(cells.values) if not is_blank(cell)]
    if len(filled) > _LARGEST_BLOCK:
        return {}
    errors = [(index, error) for index in filled if (error := error_in(cells.values[index]))]
    # A fixed array formula that is taller than the block pads it with #N/A.
    for index, error in errors:
        if not (error == "#N/A" and width == 2 and index >= 2 * _USUAL_HEIGHT):
            raise passed_on(error, cells.place(index))
    values = cells.values[: errors[0][0] if errors else None]
    if height == 2 and width > 2:
        pairs = zip(values[:width], values[width:], strict=True)
    elif all(index % width < 2 for index in filled) and width > 1:
        pairs = zip(values[::width], values[1::width], strict=False)
    else:
        return {}
    entries: dict[str, object] = {}
    for label, value in pairs:
        if is_blank(label) and is_blank(value):
            continue
        if not isinstance(label, str) or is_blank(label):
            if isinstance(value, str):
                continue
            raise InputError(f"{cells.name} has a value without a label. Select only the fit block, with its labels.")
        name = fold(label).rstrip(":")
        if name in entries:
            raise InputError(f"{cells.name} has two rows with the same label. Select one fit block.")
        entries[name] = value
    return entries


def _as_written(values: list[Any]) -> dict[str, object]:
    """The entries of a tail block that is as we wrote it and holds no error, found quickly; or else none."""
    labels, contents = values[::2], values[1::2]
    if labels != _TAIL_LABELS or any(error_in(value) for value in contents if type(value) is not float):
        return {}
    return dict(zip(_FOLDED_TAIL_LABELS, contents, strict=True))


def _text(cell: object) -> str:
    return cell if isinstance(cell, str) else ""
