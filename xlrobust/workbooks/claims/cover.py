"""The layers and their annual terms, which the user enters on the first page."""

from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.writing.front import amount_in_words


class Cover(NamedTuple):
    """Columns with a row for each layer, then single cells. `charted` is the number of a layer."""

    limits: Area
    attachments: Area
    aggregate_deductibles: Area
    aggregate_limits: Area
    reinstatements: Area
    reinstatement_rates: Area
    frequency: Area
    variance_ratio: Area
    confidence: Area
    charted: Area

    @property
    def terms(self) -> list[tuple[str, Area]]:
        """The columns with their headings, in the order of LAYER_ANNUAL's arguments."""
        return list(zip(TERM_HEADINGS, self, strict=False))


TERM_HEADINGS = ("Limit", "Attachment", "Aggregate deductible", "Aggregate limit", "Reinstatements", "At a rate of")


def layer_in_words(limit: Area | str, attachment: Area | str) -> str:
    """A formula for a name such as 20 xs 5."""
    width, start = (f"IF(ISNUMBER({cell}),{amount_in_words(cell)},{cell})" for cell in (limit, attachment))
    return f'{width}&" xs "&{start}'
