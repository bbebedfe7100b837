"""Refuse a range whose labels show that it is no triangle of origins down and ages across."""

from itertools import pairwise

from xlrobust.errors import InputError
from xlrobust.names import quoted
from xlrobust.triangles import wording
from xlrobust.triangles.labels import Labels, numbers_among, row_length
from xlrobust.triangles.numbering import are_ages, are_dates, are_years_in_months
from xlrobust.triangles.triangle import Entry, label_text
from xlrobust.triangles.wording import has_digit, numbers_in


def check_labels(found: Labels) -> None:
    """Refuse a column that is no age, origins that run across, ages out of order, and a row of pooled origins."""
    headings = [] if found.header_row is None else found.across(found.header_row)
    origins = [] if found.origin_column is None else found.down(found.origin_column)
    _check_all_ages(found, headings)
    if _lies_on_its_side(found, headings, origins):
        raise InputError(
            "triangle has its origins across and its ages down. Turn it with TRANSPOSE, so that origins run down."
        )
    _check_order(found, headings)
    pooling = wording.prior_labels(origins)
    for row, prior in zip(found.rows, origins, strict=False):
        if prior in pooling and row_length(found.across(row)):
            raise pooled_row(row, prior)


def pooled_row(row: int, label: Entry) -> InputError:
    """The error for a row such as Schedule P's "Prior"."""
    return InputError(
        f"Row {row + 1} of triangle, {quoted(label)}, pools origins of different ages, so it would distort the "
        "factors. Select the triangle without that row, and reserve for it separately."
    )


def _check_all_ages(found: Labels, headings: list[Entry]) -> None:
    if not len(numbers_among(headings)) < len(headings) < 2 * sum(map(has_digit, headings)):
        return
    for column, heading in zip(found.columns, headings, strict=True):
        # "Ultimate" may head a last age that only the oldest origins have reached.
        allowed = len(found.rows) // 2 if column == found.columns[-1] else 0
        if heading and not has_digit(heading) and sum(map(bool, numbers_among(found.down(column)))) > allowed:
            raise InputError(
                f"Column {column + 1} of triangle is headed {quoted(heading)}, which is not an age. "
                "Leave that column out."
            )


def _lies_on_its_side(found: Labels, headings: list[Entry], origins: list[Entry]) -> bool:
    across, down = numbers_among(headings), numbers_among(origins)
    if down and down[0] > 1900:
        return False
    if are_years_in_months(down) or 2 * sum(map(wording.is_age_text, origins)) > len(origins):
        return not are_years_in_months(across) and not any(map(wording.is_age_text, headings))
    if not (across and are_dates(across)) and 2 * sum(map(wording.is_origin_text, headings)) <= len(headings):
        return False
    # Under valuation dates the rows start later and later, and that has another remedy.
    if 2 * sum(map(bool, found.down(found.columns[0]))) <= len(found.rows):
        return False
    counted = [number for label in origins if not wording.is_origin_text(label) for number in numbers_in(label)]
    return not origins or are_ages(counted) or are_ages(counted[:-1])


def _check_order(found: Labels, headings: list[Entry]) -> None:
    ages = numbers_among(headings)
    if len(ages) == len(headings) and ages == sorted(set(ages)):
        return
    used = [
        heading
        for column, heading in zip(found.columns, headings, strict=True)
        if has_digit(heading) and not wording.is_origin_text(heading) and any(numbers_among(found.down(column)))
    ]
    # Quarters may start again under each year of the header above.
    if len(found.label_rows) > 1 and 2 * len(set(used)) <= len(used) + 3 and len(set(used)) < len(used):
        return
    for left, right in pairwise(used):
        earlier, later = numbers_in(left), numbers_in(right)
        if wording.same_pattern(left, right) and all(one >= other for one, other in zip(earlier, later, strict=False)):
            raise InputError(
                f"The ages of triangle are out of order: {quoted(label_text(right))} follows "
                f"{quoted(label_text(left))}. Put the columns in order of age, youngest first, or correct the heading."
            )
