"""What the triangles of one segment share. Where a figure must come from one of them, it comes from one in use."""

from collections.abc import Callable
from typing import NamedTuple

from xlrobust.workbooks.triangle.factors import Developed
from xlrobust.workbooks.triangle.inputs import INCURRED, PAID


class Frame(NamedTuple):
    """One triangle, or paid and then incurred."""

    triangles: list[Developed]

    @property
    def height(self) -> int:
        """How many origins there is room for."""
        return self.triangles[0].read.losses.height

    @property
    def is_pair(self) -> bool:
        """Whether there is a sheet for both paid and incurred."""
        return [each.read.pasted.kind for each in self.triangles] == [PAID, INCURRED]

    @property
    def both_used(self) -> str:
        """The condition that paid and incurred are both in use."""
        return f"AND({','.join(each.read.used for each in self.triangles)})" if self.is_pair else "FALSE"

    def paid_first(self, formula: Callable[[Developed], str]) -> str:
        """The `formula` of paid if that is in use, or else of incurred."""
        return self._prefer(self.triangles, formula)

    def incurred_first(self, formula: Callable[[Developed], str]) -> str:
        """The `formula` of incurred if that is in use, or else of paid."""
        return self._prefer(self.triangles[::-1], formula)

    @staticmethod
    def _prefer(order: list[Developed], formula: Callable[[Developed], str]) -> str:
        first, last = order[0], order[-1]
        return formula(first) if first is last else f"IF({first.read.used},{formula(first)},{formula(last)})"
