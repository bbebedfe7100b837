"""Develop one segment of a file for ``xlrobust ldf``."""

from dataclasses import dataclass, replace

import numpy as np

from xlrobust.cli.triangle_file import SegmentTriangles
from xlrobust.errors import NotAvailableError
from xlrobust.inputs import Floats
from xlrobust.triangles.blend import blend
from xlrobust.triangles.pairing import ByOrigin
from xlrobust.triangles.part_period import PART_PERIOD_NOTE, factors_from_latest
from xlrobust.triangles.reserves import Reserves, chain_ladder
from xlrobust.triangles.selection import Selection, candidate_pairs, flags_of, plan_averaging, select
from xlrobust.triangles.triangle import Triangle
from xlrobust.triangles.ultimates import Ultimates
from xlrobust.workbooks.triangle import TriangleSettings


@dataclass(frozen=True)
class Development:
    """A triangle whose `kind` is paid, incurred or "", with its selection, the flags of outliers, and its reserves."""

    kind: str
    triangle: Triangle
    selection: Selection
    flags: Floats
    reserves: Reserves


@dataclass(frozen=True)
class Estimate:
    """A segment's results. Of a lone triangle without premium, `blended` is the chain ladder again, for its range."""

    settings: TriangleSettings
    exclude: list[str] | None
    developments: tuple[Development, ...]
    is_blend: bool
    blended: Ultimates
    notes: tuple[str, ...]
    doubts: tuple[str, ...]


def triangles_of(segment: SegmentTriangles) -> dict[str, Triangle]:
    """The segment's triangles by kind, paid first."""
    named = {kind: each for kind, each in (("paid", segment.paid), ("incurred", segment.incurred)) if each}
    return named or ({"": segment.triangle} if segment.triangle else {})


def is_blend(segment: SegmentTriangles) -> bool:
    """Whether the segment has more than one input."""
    return segment.premium is not None or len(triangles_of(segment)) > 1


def estimate(segment: SegmentTriangles, settings: TriangleSettings, exclude: list[str] | None) -> Estimate:
    """Select each triangle's factors, and reserve from them."""
    # The segment has the reading's notes already.
    triangles = {kind: replace(triangle, notes=()) for kind, triangle in triangles_of(segment).items()}
    blending = is_blend(segment)
    developments = tuple(_develop(kind, each, settings, exclude, blending) for kind, each in triangles.items())
    factors = {each.kind or "paid": each.selection.factors for each in developments}
    blended = blend(
        triangles.get("paid") or triangles.get(""),
        triangles.get("incurred"),
        None if segment.premium is None else ByOrigin(segment.premium),
        float(settings.tail),
        settings.confidence,
        factors.get("paid"),
        factors.get("incurred"),
    )
    notes = [*segment.notes, *(reason for each in developments for reason in each.selection.missing.values())]
    if blending:
        has_all = len(triangles) > 1 and segment.premium is not None and (segment.premium > 0).any()
        notes += blended.notes[1:] if has_all else blended.notes
        if "" in triangles:
            notes.append("The losses are taken as paid. If they are incurred, head them Incurred, or pass --incurred.")
    else:
        notes += [*developments[0].reserves.notes, *(blended.notes[-1:] if blended.range is None else ())]
    notes = list(dict.fromkeys(notes))
    doubts = (note for note in notes if note not in (*segment.remarks, blended.notes[0], PART_PERIOD_NOTE))
    return Estimate(settings, exclude, developments, blending, blended, tuple(notes), tuple(doubts))


def _develop(
    kind: str, triangle: Triangle, settings: TriangleSettings, exclude: list[str] | None, blending: bool
) -> Development:
    pairs = candidate_pairs(triangle, settings.last_n, exclude)
    averaging = plan_averaging(triangle, settings.method, settings.k, pairs)
    selection, tail = select(triangle, averaging), float(settings.tail)
    try:
        reserves = chain_ladder(triangle, selection.factors, tail)
    except NotAvailableError:
        if blending:  # the other triangle may stand in
            cdf = factors_from_latest(triangle, np.array(selection.factors), tail)
            ultimate = np.where(triangle.latest == 0, 0.0, triangle.latest * cdf)
            reserves = Reserves(triangle.origins, triangle.latest, cdf, ultimate, ultimate - triangle.latest, np.nan)
        elif selection.missing:
            reason = list(selection.missing.values())[-1].removesuffix(" Select one by judgment.")
            raise NotAvailableError(
                f"{reason} So there is no reserve. Try another --method, or select the factor in a sheet, for "
                "LDF_RESERVE."
            ) from None
        else:
            raise
    return Development(kind, triangle, selection, flags_of(selection, averaging), reserves)
