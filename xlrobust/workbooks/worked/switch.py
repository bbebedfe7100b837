"""A published sample, with a switch that replaces its largest value as the papers do."""

from typing import NamedTuple

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.writing.layout import Inputs, above_zero, one_of
from xlrobust.workbooks.writing.styles import Style


class Switch(NamedTuple):
    """The input cells: whether the largest value is replaced, and by what."""

    choice: Area
    replacement: Area

    @property
    def is_on(self) -> str:
        """The condition that the data are modified."""
        return f'{self.choice}="modified"'

    def applied(self, values: Area) -> str:
        """A formula to fill beside `values`: each one, with the first of the largest replaced if the switch is on."""
        return f"IF({self.is_on},{largest_replaced(values, self.replacement)},{values:cell})"

    def untouched(self, values: Area, published: Area, replacement: Area) -> str:
        """The condition that `values`, and the replacement if it is used, are as published."""
        return f"AND({values}={published},OR(NOT({self.is_on}),{self.replacement}={replacement}))"


def largest_replaced(values: Area, replacement: Area) -> str:
    """A formula to fill beside `values`: each one, but `replacement` for the first of the largest."""
    is_largest = f"ROW({values:cell})-ROW({values.cell(-1)})=MATCH(MAX({values}),{values},0)"
    return f"IF({is_largest},{replacement},{values:cell})"


def add_switch(inputs: Inputs, replacement: float, style: Style) -> Switch:
    """Add the two inputs."""
    hint = "Choose modified to replace the largest claim, as the papers do to test robustness."
    choice = inputs.add("Data", "data_used", "original", one_of("original", "modified"), hint)
    return Switch(
        choice, inputs.add("Modified claim", "modified_claim", replacement, above_zero(), "What replaces it.", style)
    )
