"""The five templates of release 605b397, whose formulas call xlrobust by bare names."""

from tests.support.availability import PROJECT

RELEASED = sorted((PROJECT / "tests" / "workbooks" / "released").glob("*.xlsx"))
assert len(RELEASED) == 5
