"""Read a fit block from cells. Users store blocks, so the labels and their meaning never change."""

from dataclasses import replace

from xlrobust.errors import CalculationError, InputError
from xlrobust.names import fold, unknown_name
from xlrobust.severity.fit import AFTER_PARAMETERS, METHODS, ByName, Fit, severity_model
from xlrobust.severity.models.families import FAMILY_NAMES, find_family
from xlrobust.sheet import readers
from xlrobust.sheet.cells import Cells, is_blank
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
}
_LARGEST_BLOCK = 2000


def read_fit(cells: Cells) -> Fit:
    """The fit in a block, or in rows of label and value that a user typed."""
    entries = _entries(cells)
    if "family" not in entries or is_blank(entries["family"]):
        raise InputError(
            f"{cells.name} has no family row. Select a whole fit block with its labels, 15 rows by 2 columns, "
            "or rows such as family, mu and sigma with their values."
        )
    family = find_family(entries["family"])
    names = family.parameters.names
    labels = {fold(label): label for label in (*_TEXT_ROWS, *names, *(f"se_{n}" for n in names), *AFTER_PARAMETERS)}
    # A row that is passed over could be a misspelt x0 or truncation, and the price would be wrong.
    for label, value in entries.items():
        if label not in labels and Cells(value, label).numbers():
            raise unknown_name(label, list(labels.values()), f"row for {family.name}")
    if "method" in entries and not {"x0", "truncation"} <= entries.keys():
        raise InputError(
            f"{cells.name} is only part of a fit block: it has a method row but not the x0 and truncation rows. "
            "Select all 15 rows."
        )
    numbers = {
        label: readers.number(Cells(entries[folded], f"the {label} of {cells.name}"))
        for folded, label in labels.items()
        if label not in _TEXT_ROWS and not is_blank(entries.get(folded))
    }
    if absent := [name for name in names if name not in numbers]:
        raise InputError(f"{cells.name} gives no {' or '.join(absent)}, which {family.name} needs. Add that row.")
    stated = severity_model(
        family.name, x0=numbers.get("x0"), truncation=numbers.get("truncation"), **{n: numbers[n] for n in names}
    )
    errors = [numbers.get(f"se_{name}") for name in names]
    known = [error for error in errors if error is not None]
    if min(known, default=0) < 0 or abs(numbers.get("correlation", 0)) > 1:
        raise CalculationError("Standard errors cannot be negative, and a correlation is from -1 to 1. Correct them.")
    return replace(
        stated,
        method=_text(entries.get("method")) or None,
        se=ByName(names, known) if len(known) == len(names) else None,
        correlation=numbers.get("correlation"),
        censoring=numbers.get("censoring") or None,
        n=int(numbers["n"]) if "n" in numbers else None,
        a=numbers.get("a"),
        b=numbers.get("b"),
        efficiency=numbers.get("efficiency"),
        note=_text(entries.get("note")),
    )


def read_whole_fit(cells: Cells) -> Fit:
    """`read_fit`, for a function that also needs to know how the claims were truncated and censored."""
    fit = read_fit(cells)
    if fit.method and not {"censoring", "note"} <= _entries(cells).keys():
        raise InputError(f"{cells.name} is only part of a fit block: it ends before the note. Select all 15 rows.")
    return fit


def read_fit_or_claims(cells: Cells) -> Fit | list[float]:
    """A fit block, or else claims. Any piece of a block is refused, since its numbers would pass for claims."""
    if len(cells.values) > _LARGEST_BLOCK and set(map(type, cells.values)) <= {float, type(None)}:
        return readers.data(cells)
    texts = {fold(cell) for cell in set(filter(lambda cell: isinstance(cell, str) and len(cell) < 30, cells.values))}
    if texts & _BLOCK_SIGNS or any(map(_is_family, texts)):
        return read_fit(cells)
    return readers.data(cells)


def _is_family(text: str) -> bool:
    stem, bracket, _ = text.partition("(")
    return (f"{stem}(df)" if bracket else stem) in FAMILY_NAMES


def _entries(cells: Cells) -> dict[str, object]:
    """Each value by its folded label. The labels are the first column, or the first row of a block laid sideways."""
    height, width = cells.shape
    filled = [index for index, cell in enumerate(cells.values) if not is_blank(cell)]
    if len(filled) > _LARGEST_BLOCK:
        return {}
    errors = [(index, error) for index in filled if (error := error_in(cells.values[index]))]
    # A fixed array formula that is taller than the block pads it with #N/A.
    for index, error in errors:
        if not (error == "#N/A" and width == 2 and index >= 30):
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


def _text(cell: object) -> str:
    return cell if isinstance(cell, str) else ""
