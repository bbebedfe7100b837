"""What a claims workbook doubts, and why a result is missing."""

from xlrobust.reading.account import CHECK_ROWS
from xlrobust.workbooks.claims.calls import Calls
from xlrobust.workbooks.claims.choices import FamilyChoices
from xlrobust.workbooks.claims.cover import Cover
from xlrobust.workbooks.claims.data import Losses
from xlrobust.workbooks.writing.audit import Audit
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.doubts import Doubts, Findings, write_doubts

# With fewer claims a workbook may well be about the family alone, so the want of a tail is only a doubt.
_ENOUGH_FOR_A_TAIL = 30


def write_findings(
    sheet: Sheet, audit: Audit, losses: Losses, cover: Cover, family: FamilyChoices, calls: Calls, own: list[str]
) -> Doubts:
    """Fill the sheet of doubts. `own` are further formulas that each give a doubt or ""."""
    layers = ",".join(f"{column}" for column in calls.layers)
    tail, fit = calls.tail, calls.family
    with_tail = f"FIT_CHECK({losses.claims},IF({tail.exists},{tail.area},{calls.blank}),{layers},{losses.terms})"
    with_family = f'IF({fit.exists},FIT_CHECK({losses.claims},{fit.area},{layers},{losses.terms}),"")'
    checks = [
        Findings(with_tail, CHECK_ROWS),
        Findings(with_family, CHECK_ROWS, f'"For the "&{family.in_words}&": "', True),
    ]

    def explained(lead: str, reason: str, when: str = "TRUE") -> str:
        return f'IF(AND({reason}<>"",{when}),{lead}&{reason},"")'

    is_grave = f"OR(COUNT({losses.claims})>={_ENOUGH_FOR_A_TAIL},NOT({fit.exists}))"
    left_out = f"AND({tail.exists},{tail.value('n')}<COUNT({losses.claims}),NOT({losses.differs(losses.deductibles)}))"
    half_entered = f'OR(({cover.limits}="")*({cover.attachments}<>""))'
    failures = [
        *losses.faults,
        f'IF(COUNT({losses.claims})=0,"There are no claims. Paste them on the sheet {losses.pasted.sheet}.","")',
        explained('"There is no tail price. "', tail.reason, is_grave),
        f'IF({left_out},"xlrobust left out a number of the sheet {losses.pasted.sheet}, such as a total. '
        'The worked figures and the burning cost include it. Clear it there.","")',
        f'IF({half_entered},"A layer has an attachment but no limit. Enter an amount, or the word unlimited.","")',
        explained('"A layer has no price. "', calls.layer_reason),
        *(explained('"A layer has no annual cost. "', block.reason) for block in calls.annual),
    ]
    counted = f'AND({cover.frequency}="",{calls.frequency}<>"",{losses.differs(losses.deductibles)})'
    few = f"AND(COUNT({losses.claims})<{_ENOUGH_FOR_A_TAIL},{tail.exists})"
    doubts = [
        f'IF({few},"With fewer than {_ENOUGH_FOR_A_TAIL} claims the tail price rests mostly on the prior. Hold it '
        'against other experience.","")',
        explained('"There is no tail price. "', tail.reason, f"NOT({is_grave})"),
        explained(f'"There is no fit of the "&{family.in_words}&". "', fit.reason),
        explained('"There is no fit by MLE. "', calls.likelihood.reason, fit.exists),
        f'IF({counted},"The deductibles differ, with the trend if any, so the claims counted a year are fewer than '
        'those that the model describes. Enter the claims a year over the lowest deductible.","")',
        *(
            explained(f'"Annual cost of layer {number}: "', block.note)
            for number, block in enumerate(calls.annual, start=1)
        ),
    ]
    return write_doubts(sheet, audit, checks, [*own, *doubts], failures)
