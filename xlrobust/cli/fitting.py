"""The work of ``xlrobust fit``: fit each segment of a claims file, and price its layers."""

import argparse
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import xlrobust
from xlrobust.cli import fit_report
from xlrobust.cli.delivery import Outcome, Report, attempt, check_output, deliver
from xlrobust.cli.file_options import number_for, read_options, typed_number
from xlrobust.cli.fit_doubts import doubts
from xlrobust.cli.fit_report import FittedClaims, PricedLayer
from xlrobust.errors import InputError
from xlrobust.files.account import Account
from xlrobust.files.claims import Claims, read_claims
from xlrobust.files.headings import names_deductible, names_limit
from xlrobust.inputs import Floats
from xlrobust.names import choose, quoted
from xlrobust.pricing.intervals import normal_multiple
from xlrobust.severity.fit import METHODS, Fit
from xlrobust.severity.models.families import find_family
from xlrobust.workbooks.claims import ClaimsSegment, ClaimsSettings, claims_workbook

_TERMS = ("x0", "truncation", "censoring")
_MULTIPLE = re.compile(r"(.*\d) ?(k|mm?|bn)", re.IGNORECASE)
_POWERS = {"k": 3, "m": 6, "mm": 6, "bn": 9}


def run(options: argparse.Namespace) -> None:
    """Read the file, fit each segment, and deliver the results."""
    settings = _settings(options)
    given = {term: text for term in _TERMS if (text := getattr(options, term)) is not None}
    amounts = {term: amount for term, text in given.items() if (amount := _amount(text, f"--{term}")) is not None}
    check_output(options)
    columns = {term: text for term, text in given.items() if term not in amounts}
    read, account = read_claims(options.file, read_options(options), columns)
    _suggest_terms(account, given)
    segments = [_segment(claims, amounts) for claims in read]
    outcomes = [attempt(each.name, each.problem, partial(_fit_and_price, each, settings)) for each in segments]
    for segment, outcome in zip(segments, outcomes, strict=True):
        for doubt in doubts(segment, outcome.result) if outcome.result else ():
            account.note(f"{segment.name}: {doubt}" if segment.name else doubt)
    workbook = partial(_workbook, segments, outcomes, settings)
    report = Report(fit_report.as_json, fit_report.print_one, fit_report.print_segments, workbook)
    deliver(outcomes, account, report, options)


def _settings(options: argparse.Namespace) -> ClaimsSettings:
    method = choose(options.method, METHODS, "method")
    a, b = _shares(options.a, "-a"), _shares(options.b, "-b")
    if method == "mle" and (a, b) != (None, None):
        raise InputError("mle cuts no claims. Leave out -a and -b, or choose --method mtm or mwm.")
    if method == "cmtm" and None in (a, b):
        raise InputError("cmtm needs the shares of its components, such as -a 0,0,0 -b 0.05,0.1,0.2.")
    if method == "kuma" and tuple in (type(a), type(b)):
        raise InputError("For kuma, -a and -b are one shape each. Write them with a decimal point, like 1.1.")
    confidence = number_for(options.confidence, "--confidence")
    normal_multiple(confidence)
    return ClaimsSettings(find_family(options.family).name, method, a, b, tuple(map(_layer, options.layer)), confidence)


def _shares(text: str | None, flag: str) -> float | tuple[float, ...] | None:
    if text is None:
        return None
    if re.fullmatch(r"0,\d+", text):
        raise InputError(f"Write {flag} with a decimal point: {text.replace(',', '.')}.")
    shares = []
    for part in text.split(","):
        count, slash, whole = part.partition("/")
        divisor = number_for(whole, flag) if slash else 1.0
        shares.append(number_for(count, flag) / divisor if divisor else math.inf)
    return shares[0] if len(shares) == 1 else tuple(shares)


def _amount(text: str, flag: str) -> float | None:
    """An amount such as 500000, 500k or 1.5m, or None if `text` is a word."""
    multiple = _MULTIPLE.fullmatch(text.strip())
    return typed_number(f"{multiple[1]}e{_POWERS[multiple[2].lower()]}" if multiple else text, flag)


def _layer(text: str) -> tuple[float, float]:
    limit, _, attachment = (part.strip() for part in text.lower().partition("xs"))
    size = math.inf if limit in ("unlimited", "inf") else _amount(limit, "--layer")
    bottom = _amount(attachment, "--layer")
    if size is None or bottom is None or size <= 0 or bottom < 0:
        raise InputError(f"{quoted(text)} is no layer. Write it like 20xs5, 1mxs500k or unlimitedxs5.")
    return size, bottom


def _suggest_terms(account: Account, given: Mapping[str, str]) -> None:
    """Claims with deductibles or limits give a wrong tail if they are fitted as complete."""
    for heading in account.unused_columns:
        if names_deductible(heading) and "truncation" not in given:
            account.note(f"If claims are reported only above {quoted(heading)}, pass that column to --truncation.")
        elif names_limit(heading) and "censoring" not in given:
            account.note(f"If claims are capped at {quoted(heading)}, pass that column to --censoring.")


def _segment(claims: Claims, amounts: Mapping[str, float]) -> ClaimsSegment:
    if claims.problem is not None:
        return ClaimsSegment(claims.name, problem=claims.problem)
    terms: dict[str, Any] = {**amounts, **{term: _one_if_shared(values) for term, values in claims.terms.items()}}
    if isinstance(terms.get("x0"), np.ndarray):
        problem = (
            "x0 differs between claims, but a model has one. Use --truncation for deductibles, or split with --by."
        )
        return ClaimsSegment(claims.name, problem=problem)
    return ClaimsSegment(claims.name, claims.losses, **terms)


def _one_if_shared(values: Floats) -> float | Floats | None:
    filled = np.nan_to_num(values)
    return values if filled.min() < filled.max() else float(filled[0]) or None


def _fit(segment: ClaimsSegment, settings: ClaimsSettings) -> Fit:
    names = ("shape_a", "shape_b") if settings.method == "kuma" else ("a", "b")
    shares = {name: value for name, value in zip(names, (settings.a, settings.b), strict=True) if value is not None}
    terms = {term: getattr(segment, term) for term in _TERMS}
    fit: Fit = getattr(xlrobust, f"{settings.method}_fit")(segment.claims, settings.family, **shares, **terms)
    return fit


def _fit_and_price(segment: ClaimsSegment, settings: ClaimsSettings) -> FittedClaims:
    fit, claims = _fit(segment, settings), np.asarray(segment.claims, dtype=np.float64)
    goodness = xlrobust.fit_gof(fit, claims, truncation=segment.truncation, censoring=segment.censoring)
    caps = np.nan_to_num(np.asarray(segment.censoring, dtype=np.float64))
    censored = (caps > 0) & (claims >= caps)
    layers = []
    for limit, attachment in settings.layers:
        if fit.cov is None:
            premium, lower, upper = xlrobust.layer_premium(fit, limit, attachment), None, None
        else:
            premium, lower, upper = xlrobust.layer_premium(fit, limit, attachment, settings.confidence)
        # The claims' own average is biased where a limit hides part of the layer, or deductibles differ.
        is_biased = isinstance(segment.truncation, np.ndarray) or (censored & (caps < attachment + limit)).any()
        empirical = None if is_biased else xlrobust.layer_premium(claims, limit, attachment)
        layers.append(PricedLayer(limit, attachment, premium, lower, upper, settings.confidence, empirical))
    return FittedClaims(claims, int(np.count_nonzero(censored)), fit, goodness, layers)


def _workbook(
    segments: Sequence[ClaimsSegment],
    outcomes: Sequence[Outcome[FittedClaims]],
    settings: ClaimsSettings,
    notes: Sequence[str],
) -> bytes:
    filled = [replace(segment, problem=outcome.problem) for segment, outcome in zip(segments, outcomes, strict=True)]
    return claims_workbook(filled, settings, notes)
