"""The command's door onto claims: from the flags and the file to each segment's claims and their terms."""

import argparse
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from xlrobust.cli.file_options import read_options, typed_amount
from xlrobust.files.claims import Claims, read_claims
from xlrobust.inputs import Floats
from xlrobust.names import quoted
from xlrobust.reading.account import Account
from xlrobust.reading.words.amounts import names_deductible, names_limit

_TERMS = ("x0", "truncation", "censoring")


class FileSegment(NamedTuple):
    """One segment, ready to fit, or the `problem` that kept it from being read. A term is one amount, or one each."""

    name: str
    claims: Floats = np.empty(0)
    x0: float | None = None
    truncation: float | Floats | None = None
    censoring: float | Floats | None = None
    problem: str | None = None


def read_claims_file(options: argparse.Namespace) -> tuple[list[FileSegment], Account]:
    """The segments of the file, by the flags on reading and --x0, --truncation and --censoring."""
    given = {term: text for term in _TERMS if (text := getattr(options, term)) is not None}
    amounts = {term: amount for term, text in given.items() if (amount := typed_amount(text, f"--{term}")) is not None}
    columns = {term: text for term, text in given.items() if term not in amounts}
    read, account = read_claims(options.file, read_options(options), columns)
    _suggest_terms(account, given)
    return [_segment(claims, amounts) for claims in read], account


def _suggest_terms(account: Account, given: Mapping[str, str]) -> None:
    """Claims with deductibles or limits give a wrong tail if they are fitted as complete."""
    for heading in account.unused_columns:
        if names_deductible(heading) and "truncation" not in given:
            account.doubt(f"If claims are reported only above {quoted(heading)}, pass that column to --truncation.")
        elif names_limit(heading) and "censoring" not in given:
            account.doubt(f"If claims are capped at {quoted(heading)}, pass that column to --censoring.")


def _segment(claims: Claims, amounts: Mapping[str, float]) -> FileSegment:
    if claims.problem is not None:
        return FileSegment(claims.name, problem=claims.problem)
    terms: dict[str, Any] = {**amounts, **{term: _one_if_shared(values) for term, values in claims.terms.items()}}
    if isinstance(terms.get("x0"), np.ndarray):
        problem = (
            "x0 differs between claims, but a model has one. Use --truncation for deductibles, or split with --by."
        )
        return FileSegment(claims.name, problem=problem)
    return FileSegment(claims.name, claims.losses, **terms)


def _one_if_shared(values: Floats) -> float | Floats | None:
    filled = np.nan_to_num(values)
    return values if filled.min() < filled.max() else float(filled[0]) or None
