"""A figure as a paper prints it."""

from typing import NamedTuple


class Printed(NamedTuple):
    """`text` keeps the printed digits. An exact result lies within `units` of the last of them, unless it `differs`."""

    text: str
    units: int = 1
    differs: bool = False

    @property
    def value(self) -> float:
        """The number."""
        return float(self.text)

    @property
    def places(self) -> int:
        """How many decimal places are printed."""
        return len(self.text.partition(".")[2])

    @property
    def within(self) -> float:
        """How far an exact result may lie from this figure."""
        return self.units / float(10**self.places)


def figures(row: str, units: int = 1) -> tuple[Printed | None, ...]:
    """A row of a printed table. A dash stands for no figure, and a star marks one that exact calculation does not give.

    >>> figures("0.834 - 3.02*")
    (Printed(text='0.834', units=1, differs=False), None, Printed(text='3.02', units=1, differs=True))
    """
    return tuple(None if text == "-" else Printed(text.rstrip("*"), units, "*" in text) for text in row.split())
