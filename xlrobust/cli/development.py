"""The work of ``xlrobust ldf``: develop each triangle of a file, and report it."""

import argparse
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from xlrobust.cli.delivery import Outcome, Report, attempt, check_output, deliver
from xlrobust.cli.file_options import number_for, read_options
from xlrobust.cli.tables import figure, print_notes, print_table
from xlrobust.errors import NotAvailableError
from xlrobust.files.account import listed
from xlrobust.files.triangles import NamedTriangle, TriangleOptions, read_triangles
from xlrobust.inputs import Floats, as_count
from xlrobust.names import choose
from xlrobust.triangles.exhibit import compare_averages
from xlrobust.triangles.reserves import Reserves, chain_ladder, checked_tail
from xlrobust.triangles.rules import RULES
from xlrobust.triangles.selection import Selection, checked_ks, outlier_flags, select_factors
from xlrobust.triangles.triangle import Triangle, label_text
from xlrobust.workbooks.triangle import TriangleSegment, TriangleSettings, triangle_workbook


@dataclass(frozen=True)
class Development:
    """A triangle with its selected factors, the flags of `outlier_flags`, and its reserves."""

    triangle: Triangle
    settings: TriangleSettings
    selection: Selection
    flags: Floats
    reserves: Reserves
    notes: tuple[str, ...]


def run(options: argparse.Namespace) -> None:
    """Read the file, develop each segment, and deliver the results."""
    settings = _settings(options)
    check_output(options)
    layout = TriangleOptions(options.origin, options.age, options.dates, options.incremental)
    segments, account = read_triangles(options.file, read_options(options), layout)
    outcomes = [attempt(each.name, each.problem, partial(_develop, each, settings)) for each in segments]
    report = Report(_as_json, _print_one, _print_segments, partial(_workbook, segments, outcomes, settings))
    deliver(outcomes, account, report, options)


def _settings(options: argparse.Namespace) -> TriangleSettings:
    method = choose(options.method, RULES, "method")
    last_n = None if options.last is None else as_count(number_for(options.last, "--last"), "--last")
    (k,) = checked_ks([number_for(options.k, "-k")]).tolist()
    return TriangleSettings(method, last_n or None, k, checked_tail(number_for(options.tail, "--tail")))


def _develop(segment: NamedTriangle, settings: TriangleSettings) -> Development:
    triangle = segment.triangle
    assert triangle is not None
    choices = (triangle, settings.method, settings.last_n, settings.k)
    selection = select_factors(*choices)
    try:
        reserves = chain_ladder(triangle, selection.factors, settings.tail)
    except NotAvailableError:
        reason = list(selection.missing.values())[-1].removesuffix(" Select one by judgment.")
        raise NotAvailableError(
            f"{reason} So there is no reserve. Try another --method, or select the factor in a sheet, for LDF_RESERVE."
        ) from None
    notes = [*segment.notes, *selection.missing.values()]
    developing = (triangle.latest <= 0) & (reserves.cdf != 1)
    if origins := [label_text(triangle.origins[row]) for row in np.flatnonzero(developing)]:
        notes.append(f"Factors cannot develop a latest value of zero or less. Reserve by judgment: {listed(origins)}.")
    return Development(triangle, settings, selection, outlier_flags(*choices), reserves, tuple(notes))


def _as_json(result: Development) -> dict[str, Any]:
    triangle, settings, reserves = result.triangle, result.settings, result.reserves
    origins = list(map(label_text, triangle.origins))
    columns = {name: getattr(reserves, name).tolist() for name in ("latest", "cdf", "ultimate", "reserve")}
    return {
        "method": settings.method,
        "last_n": settings.last_n,
        "k": settings.k if RULES[settings.method].uses_k else None,
        "tail": settings.tail,
        "ages": triangle.ages,
        "factors": result.selection.factors,
        "latest": float(reserves.latest.sum()),
        "ultimate": float(reserves.ultimate.sum()),
        "reserve": reserves.total,
        "origins": [
            {"origin": origin, "age": triangle.ages[triangle.latest_columns[row]]}
            | {name: values[row] for name, values in columns.items()}
            for row, origin in enumerate(origins)
        ],
        "outliers": [
            {
                "origin": origins[row],
                "step": triangle.steps[step],
                "factor": float(triangle.losses[row, step + 1] / triangle.losses[row, step]),
                "side": "high" if result.flags[row, step] > 0 else "low",
            }
            for step, row in np.argwhere(np.abs(result.flags.T) > 0)
        ],
        "notes": result.notes,
    }


def _title(settings: TriangleSettings) -> str:
    k = f", k = {settings.k:g}" if RULES[settings.method].uses_k else ""
    origins = f"the latest {settings.last_n} origins" if settings.last_n else "all origins"
    return f"{settings.method}{k}, {origins}, {'no tail' if settings.tail == 1 else f'tail {settings.tail:g}'}"


def _factor(value: float) -> str:
    return "" if np.isnan(value) else f"{value:,.4f}"


def _amounts(values: Sequence[float], scale: float) -> list[str]:
    """`values` with the decimals that show five digits of `scale`."""
    places = len(figure(abs(scale)).partition(".")[2]) if 1e-5 <= abs(scale) < 1000 else 0
    return ["" if np.isnan(value) else f"{value:z,.{places}f}" for value in values]


def _totals(reserves: Reserves) -> list[float]:
    return [float(reserves.latest.sum()), float(reserves.ultimate.sum()), reserves.total]


def _print_one(result: Development) -> None:
    triangle, settings, reserves = result.triangle, result.settings, result.reserves
    origins = list(map(label_text, triangle.origins))
    averages = compare_averages(triangle, settings.last_n, settings.k, tail=settings.tail).rows
    beside = [row for row in averages if row.method in ("volume", "simple") and row.method != settings.method]
    ratios, rows = triangle.ratios, []
    for step, name in enumerate(triangle.steps):
        flags = result.flags[:, step]
        outliers = [f"{origins[row]} ({ratios[row, step]:,.3f})" for row in np.flatnonzero(np.abs(flags) > 0)]
        factors = [result.selection[step], *(row.selection[step] for row in beside)]
        shown = "" if settings.method == "median" else listed(outliers)
        rows.append([name, str(np.count_nonzero(~np.isnan(flags))), *map(_factor, factors), shown])
    header = ["ages", "pairs", "selected", *(row.method for row in beside), "outliers"]
    width = len(header) - (not any(row[-1] for row in rows))
    print_table(
        f"Factors: {_title(settings)}", header[:width], [row[:width] for row in rows], remark=width == len(header)
    )

    scale = float(np.abs(reserves.ultimate).max())
    latest, ultimate, reserve = (
        _amounts([*values, total], scale)
        for values, total in zip((reserves.latest, reserves.ultimate, reserves.reserve), _totals(reserves), strict=True)
    )
    ages = [label_text(triangle.ages[column]) for column in triangle.latest_columns]
    columns = ([*origins, "total"], [*ages, ""], latest, [*map(_factor, reserves.cdf), ""], ultimate, reserve)
    print_table("Reserves", ["origin", "age", "latest", "cdf", "ultimate", "reserve"], zip(*columns, strict=True))
    by_method = [[row.method, _amounts([row.reserve], scale)[0] or "none"] for row in averages]
    print_table("Total reserve by each method", ["method", "reserve"], by_method)
    print_notes(result.notes)


def _print_segments(results: Mapping[str, Development]) -> None:
    first = next(iter(results.values()))
    scale = max(float(np.abs(result.reserves.ultimate).max()) for result in results.values())
    totals = [
        [name, str(len(result.triangle.origins)), *_amounts(_totals(result.reserves), scale)]
        for name, result in results.items()
    ]
    print_table(f"Reserves: {_title(first.settings)}", ["segment", "origins", "latest", "ultimate", "reserve"], totals)
    longest = max((result.triangle.steps for result in results.values()), key=len)
    by_steps: dict[tuple[str, ...], list[list[str]]] = {}
    for name, result in results.items():
        steps = longest if longest[: len(result.selection)] == result.triangle.steps else result.triangle.steps
        by_steps.setdefault(steps, []).append([name, *map(_factor, result.selection)])
    for steps, rows in by_steps.items():
        print_table("Selected factors", ["segment", *steps], rows)
    print_notes(f"{name}: {note}" for name, result in results.items() for note in result.notes)


def _workbook(
    segments: Sequence[NamedTriangle],
    outcomes: Sequence[Outcome[Development]],
    settings: TriangleSettings,
    notes: Sequence[str],
) -> bytes:
    filled, own_notes = [], []
    for segment, outcome in zip(segments, outcomes, strict=True):
        if segment.triangle is None:
            filled.append(TriangleSegment(segment.name, problem=outcome.problem))
            continue
        origins, ages = (
            [label if isinstance(label, int | float) else str(label) for label in labels]
            for labels in (segment.triangle.origins, segment.triangle.ages)
        )
        warnings = segment.notes if outcome.result is None else outcome.result.notes
        filled.append(TriangleSegment(segment.name, segment.triangle.losses, origins, ages, outcome.problem, warnings))
        own_notes += [f"{segment.name}: {note}" if segment.name else note for note in warnings]
    return triangle_workbook(filled, settings, [*notes, *own_notes])
