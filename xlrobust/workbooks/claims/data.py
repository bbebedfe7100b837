"""The sheet of claims: what the user pastes, the terms that apply to all, and the trend to one date."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.claims.inputs import ClaimsSegment, ClaimsSettings
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.book import Sheet
from xlrobust.workbooks.writing.layout import Inputs, at_least, between
from xlrobust.workbooks.writing.segments import Part

WIDTHS = (16, 14, 14, 8, 16, 14, 14)
_CLAIM = styles.decimals(2) | {"num_format": "[>=0.1]#,##0.00;General"}
_MARGIN = 20
_ROWS_PRINTED = 40


class Room(NamedTuple):
    """How many claims fit in; which steps are worked; whether unused years, deductibles and limits get columns."""

    claims: int
    works_family: bool = True
    works_tail: bool = True
    for_any_terms: bool = False


class Losses(NamedTuple):
    """What every fit takes. A term is one cell for all claims, or a column with a cell for each.

    `pasted` holds the claims before any trend. Each of `faults` is a formula for a sentence, or "" if all is well.
    """

    claims: Area
    deductibles: Area
    limits: Area
    pasted: Area
    years: Area | None
    faults: list[str]

    @property
    def terms(self) -> str:
        """The truncation and censoring arguments."""
        return f"{self.deductibles},{self.limits}"

    @property
    def has_limits(self) -> str:
        """The condition that some claim has a policy limit."""
        return f"MAX({self.limits})>0"

    def differs(self, term: Area) -> str:
        """The condition that the deductibles, or the limits, are not the same for every claim."""
        if term.height == 1:
            return "FALSE"
        return f"AND(MAX({term})>0,OR(MAX({term})>MIN({term}),COUNT({term})<COUNT({self.claims})))"


def write_claims(part: Part, sheet: Sheet, segment: ClaimsSegment, settings: ClaimsSettings, room: Room) -> Losses:
    """Fill the sheet of claims."""
    sheet.tab_colour = styles.INPUT_TAB
    has_years = room.for_any_terms or segment.years is not None
    sheet.title(
        part.titled("The claims"),
        "Clear the shaded columns, then paste values, in any order. Enter each claim in full, before any deductible. "
        f"A deductible or a limit stands on the same scale. The first {_ROWS_PRINTED} claims are printed.",
    )
    inputs = Inputs(sheet, suffix=part.suffix)
    common = [
        None
        if _is_per_claim(value) and not has_years
        else inputs.add(label, name, _one(value), at_least(0), hint, styles.TYPED)
        for label, name, value, hint in (
            ("Deductible", "deductible", segment.truncation, "A smaller claim is never reported. Blank for none."),
            ("Policy limit", "policy_limit", segment.censoring, "A larger claim is recorded as this. Blank for none."),
        )
    ]
    trend = _write_trend(inputs, settings) if has_years else None
    sheet.take()

    wanted = [
        (heading, name, values)
        for heading, name, values in (
            ("Claim", "claims", segment.claims),
            ("Own deductible", "deductibles", segment.truncation),
            ("Own limit", "policy_limits", segment.censoring),
            ("Year", "claim_years", segment.years),
        )
        if has_years or _is_per_claim(values)
    ]
    block = sheet.take(room.claims + 1, len(wanted)).rows(1, room.claims)
    sheet.put(block.rows(-1), [heading for heading, _, _ in wanted], styles.HEADER)
    columns = {}
    for index, (_, name, values) in enumerate(wanted):
        columns[name] = part.name(block.columns(index), name)
        if _is_per_claim(values):
            numbers = np.asarray(values, dtype=float).ravel()
            sheet.put(columns[name], np.where(np.isinf(numbers), np.nan, numbers).tolist())
        if name != "claim_years":
            sheet.column_styles[index] = _CLAIM
    # A rule, since thousands of formatted empty cells would make the file large.
    sheet.highlight(block, "TRUE", styles.INPUT_COLOURS)
    sheet.frozen = block.cell()
    sheet.print_down_to(block.rows(min(_ROWS_PRINTED, room.claims) - 1))

    claims, own = columns["claims"], (columns.get("deductibles"), columns.get("policy_limits"))
    outside = f"COUNT({claims.rows(claims.height, _MARGIN)})>0"
    faults = [
        f'IF({outside},"There are claims under the shaded cells of the sheet {sheet.name}, and they are not used. '
        'For a longer list run: xlrobust fit FILE -o OUT.xlsx","")',
        f'IF(SUM(ISTEXT({claims})*({claims}<>""))>0,"A claim on the sheet {sheet.name} is text. Convert it to '
        'a number, or clear it.","")',
    ]
    if trend is None:
        deductibles, limits = (each or for_all or claims for each, for_all in zip(own, common, strict=True))
        return Losses(claims, deductibles, limits, claims, None, faults)
    years = columns["claim_years"]
    used = _write_used(part, sheet, block, years, common, trend)
    return Losses(*used, claims, years, faults + _trend_faults(sheet, claims, used[0], years, trend[0]))


def _is_per_claim(term: ArrayLike | None) -> bool:
    return term is not None and np.ndim(term) > 0


def _one(term: ArrayLike | None) -> float | None:
    """The amount that applies to all claims, if there is one."""
    return None if _is_per_claim(term) else float(np.nan_to_num(np.asarray(term, dtype=float), posinf=0)) or None


def _write_trend(inputs: Inputs, settings: ClaimsSettings) -> tuple[Area, Area]:
    hint = "Yearly. Each claim grows from its year, and its deductible and limit with it. Blank for none."
    rate = inputs.add("Trend", "trend_rate", settings.trend, between(-0.5, 1), hint, styles.percent(1))
    hint = "The year of the cover priced. Blank for the latest year of the claims."
    to_year = inputs.add("Trend to the year", "trend_year", settings.to_year, between(1800, 2200), hint)
    return rate, to_year


def _write_used(
    part: Part, sheet: Sheet, block: Area, years: Area, common: list[Area | None], trend: tuple[Area, Area]
) -> tuple[Area, Area, Area]:
    """The claims and their terms at one date, beside the pasted ones, so that a row can be deleted whole."""
    claim, *own, year = (f"{block.columns(index):cell}" for index in range(block.width))
    rate, to_year = trend
    note = to_year.cell(1, sheet.text_columns - 3)
    sheet.put(note, ["Trended to"], styles.NOTE | styles.RIGHT)
    last = sheet.fill(
        note.cell(0, 1), f'IF({rate}=0,"no trend",IF({to_year}="",MAX({years}),{to_year}))', styles.NOTE | styles.RIGHT
    )
    growth = f"IF({rate}=0,1,(1+{rate})^IF(ISNUMBER({year}),{last}-{year},0))"
    formulas = [f'IF(ISNUMBER({claim}),{claim}*{growth},IF({claim}="","",{claim}))']
    for mine, for_all in zip(own, common, strict=True):
        otherwise = f'IF({for_all}>0,{for_all}*{growth},"")'
        formulas.append(f'IF({claim}="","",IF(ISNUMBER({mine}),{mine}*{growth},IF({mine}="",{otherwise},{mine})))')
    used = block.columns(block.width, len(formulas))
    sheet.put(used.rows(-1), ["Claim as used", "Its deductible", "Its limit"], styles.HEADER)
    claims, deductibles, limits = (
        part.name(sheet.fill(used.columns(index), formula, _CLAIM), name)
        for index, (formula, name) in enumerate(zip(formulas, ("used", "truncation", "censoring"), strict=True))
    )
    return claims, deductibles, limits


def _trend_faults(sheet: Sheet, claims: Area, used: Area, years: Area, trend: Area) -> list[str]:
    dated = f"ISNUMBER({claims})*({years}>=1800)*({years}<=2200)"
    mismatch = f"OR(SUM({dated})<>COUNT({claims}),COUNTA({years})<>COUNT({claims}))"
    return [
        f'IF(AND(OR({trend}<>0,COUNTA({years})>0),{mismatch}),"The years on the sheet {sheet.name} do not match the '
        'claims. Give every claim a year such as 2024, or clear the years and the trend.","")',
        f'IF(COUNT({used})<>COUNT({claims}),"A claim on the sheet {sheet.name} has no formula beside it. Fill the '
        'last three columns down from a row that has them.","")',
    ]
