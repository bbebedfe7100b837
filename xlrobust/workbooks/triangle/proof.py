"""The sheet that proves Huber's estimate at the age that the reader chooses."""

from collections.abc import Callable

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.triangle.averages import is_weighted
from xlrobust.workbooks.triangle.factors import Developed
from xlrobust.workbooks.triangle.frame import Frame
from xlrobust.workbooks.triangle.labels import as_key
from xlrobust.workbooks.triangle.pairs import step_of
from xlrobust.workbooks.triangle.settings import Choices
from xlrobust.workbooks.worked import huber_proof
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Inputs, Ledger, one_of
from xlrobust.workbooks.writing.segments import Part


def write_proof(part: Part, sheet: Sheet, audit: Audit, frame: Frame, choices: Choices, origins: Area) -> None:
    """Fill the sheet. The sheets of steps make the same check at every age."""
    sheet.title(part.titled("Huber's estimate: each factor, capped, then averaged"), huber_proof.EXPLAINED)
    inputs, first, last = Inputs(sheet, suffix=part.suffix), frame.triangles[0], frame.triangles[-1]
    shows_first = "TRUE"
    if frame.is_pair:
        words = [each.read.pasted.kind.word for each in frame.triangles]
        which = inputs.add(
            "Triangle", "proof_triangle", words[1], one_of(*words), "If only one is in use, it is shown."
        )
        shows_first = f'IF({frame.both_used},{which}="{words[0]}",{first.read.used})'

    def chosen(formula: Callable[[Developed], str]) -> str:
        return f"IF({shows_first},{formula(first)},{formula(last)})" if frame.is_pair else formula(first)

    age = inputs.add("From age", "proof_age", None, {}, "The age at which the step starts. Blank: the first.")
    ledger = Ledger(sheet, 1)
    place = chosen(lambda each: step_of(as_key(f"{age}"), each.read))
    step = ledger.row("Step number", f'IF({age}="",1,{place})', style=styles.WHOLE)

    def at_step(row: Callable[[Developed], str]) -> str:
        return f'IF({step}=0,"",{chosen(lambda each: f"INDEX({row(each)},{step})")})'

    label = at_step(lambda each: f"{each.read.step_labels}")
    ledger.row("Step", f'IF({label}="","No such age",{label})', style=styles.RIGHT)
    how = "volume-huber weights each factor by its starting losses. It is shown for the volume averages."
    ledger.row("Method", f'IF({is_weighted(choices)},"volume-huber","huber")', how, styles.RIGHT)
    one_age = huber_proof.Age(
        estimate=at_step(lambda each: f"{each.averages.estimates}"),
        madn=at_step(lambda each: f"{each.averages.madn}"),
        k=f"{ledger.row('k', f'{choices.k}', 'From the settings.', styles.decimals(2))}",
        origins=origins,
        factor=at_step(lambda each: f"{each.pairs.ratios:row}"),
        weight=f"IF({is_weighted(choices)},{at_step(lambda each: f'{each.pairs.start:row}')},1)",
    )
    huber_proof.write_proof(sheet, audit, one_age)
