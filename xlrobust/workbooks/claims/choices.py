"""The inputs of the two models: the tail, and one family for all claims."""

import math
from typing import NamedTuple

import numpy as np

from xlrobust.names import choose
from xlrobust.severity.moments.shares import DEFAULT_SHAPES, default_share
from xlrobust.workbooks.calc.areas import Area
from xlrobust.workbooks.claims.inputs import ClaimsSegment, ClaimsSettings
from xlrobust.workbooks.writing import styles
from xlrobust.workbooks.writing.layout import Inputs, above_zero, at_least, between, one_of

FAMILY_METHODS = ("mtm", "mwm", "mle", "kuma", "cmtm")
_FAMILIES = (
    "lognormal", "loglogistic", "weibull", "frechet", "gamma", "lomax", "gpd", "exponential", "pareto1", "loggamma",
    "logcauchy", "logt(4)", "normal", "logistic", "gumbel",
)  # fmt: skip


class TailChoices(NamedTuple):
    """TAIL_FIT's optional arguments. A blank cell means the default."""

    threshold: Area
    b: Area
    shape: Area
    shape_sd: Area


class FamilyChoices(NamedTuple):
    """The inputs of the fit of one family."""

    family: Area
    method: Area
    a: Area
    b: Area
    shape_a: Area
    shape_b: Area
    x0: Area

    @property
    def in_words(self) -> str:
        """A formula for the fit's name."""
        return f'{self.family}&" by "&UPPER({self.method})'

    @property
    def as_heading(self) -> str:
        """The same with a capital."""
        return f"UPPER(LEFT({self.family},1))&MID({self.in_words},2,99)"


def family_method(settings: ClaimsSettings) -> str:
    """The method by which the family is fitted, beside the tail."""
    method = choose(settings.method, (*FAMILY_METHODS, "tail"), "method")
    return FAMILY_METHODS[0] if method == "tail" else method


def write_tail_choices(inputs: Inputs, settings: ClaimsSettings) -> TailChoices:
    """Write the inputs of the tail."""
    hint = "Where the tail starts. Blank lets the number of claims decide."
    threshold = inputs.add("Threshold", "threshold", settings.threshold, at_least(0), hint, styles.TYPED)
    hint = "Of all claims. The size of these largest ones does not count. Blank for the default."
    b = inputs.add("Share winsorized", "tail_b", settings.tail_b, between(0, 0.5), hint, styles.percent(2))
    hint = "What the shape leans on where claims are few. Blank for the default."
    shape = inputs.add("Prior shape", "prior_shape", settings.shape, between(-0.5, 2), hint, styles.decimals(2))
    hint = "How sure the prior is. Blank for the default; off for no prior."
    sd = "off" if settings.shape_sd == math.inf else settings.shape_sd
    shape_sd = inputs.add(
        "Its standard deviation", "prior_sd", sd, one_of("off", or_typed=True), hint, styles.decimals(2)
    )
    return TailChoices(threshold, b, shape, shape_sd)


def write_family_choices(inputs: Inputs, segment: ClaimsSegment, settings: ClaimsSettings) -> FamilyChoices:
    """Write the inputs of the family's fit."""
    method = family_method(settings)
    count = int(np.count_nonzero(~np.isnan(np.asarray(segment.claims, dtype=float))))
    a: float | tuple[float, ...] = default_share(count)
    shapes: list[float | tuple[float, ...]] = list(DEFAULT_SHAPES)
    if method == "kuma":
        b = a
        given = zip((settings.a, settings.b), shapes, strict=True)
        shapes = [default if shape is None else shape for shape, default in given]
    else:
        a = a if settings.a is None else settings.a
        b = a if settings.b is None else settings.b

    share, cut, shape = styles.percent(1), between(0, 0.99), styles.decimals(2)
    families, methods = one_of(*_FAMILIES, or_typed=True), one_of(*FAMILY_METHODS)
    explained = "mtm trims, mwm winsorizes, mle is maximum likelihood, kuma damps the extremes."
    lowest = "The lowest claim that can occur, if known. Blank for none."
    return FamilyChoices(
        inputs.add("Family", "family", settings.family, families, "The Compare sheet ranks the usual ones."),
        inputs.add("Method", "method", method, methods, explained),
        inputs.add("Share cut low, a", "share_low", a, cut, "For mtm, mwm and cmtm. Only whole claims are cut.", share),
        inputs.add("Share cut high, b", "share_high", b, cut, "Cut more to resist more wild claims.", share),
        inputs.add("Shape a", "shape_a", shapes[0], above_zero(), "For kuma: above 1 damps the small claims.", shape),
        inputs.add("Shape b", "shape_b", shapes[1], above_zero(), "For kuma: above 1 damps the large claims.", shape),
        inputs.add("Lowest value, x0", "lowest_value", segment.x0 or None, at_least(0), lowest, styles.TYPED),
    )
