"""Signs, in the claims or in a fit's premiums, that the model should not be trusted."""

from collections.abc import Iterator

import numpy as np

import xlrobust
from xlrobust.cli.fit_report import FittedClaims
from xlrobust.workbooks.claims import ClaimsSegment

# Complete claims thin out towards both ends. This many at one end are a sign of a threshold or a cap.
_CROWD, _CROWD_SHARE = 5, 0.02
_NEAR_THE_SMALLEST = 1.05


def doubts(segment: ClaimsSegment, result: FittedClaims) -> Iterator[str]:
    """A sentence for each sign."""
    claims = result.claims
    least, most, crowd = claims.min(), claims.max(), max(_CROWD, _CROWD_SHARE * len(claims))
    if segment.truncation is None and not segment.x0 and 0 < least * 1.3 < np.median(claims):
        at_the_start = np.count_nonzero(claims <= least * _NEAR_THE_SMALLEST)
        if at_the_start >= crowd:
            yield f"The claims start abruptly at {least:,.10g}. If smaller ones are not reported, use --truncation."
    if segment.censoring is None and (tied := np.count_nonzero(claims == most)) >= crowd:
        yield f"{tied:,} claims equal the largest, {most:,.10g}. If that is a cap, use --censoring."
    for layer in result.layers:
        if layer.empirical is None or layer.lower is None or layer.upper is None:
            continue
        _, lower, upper = xlrobust.layer_premium(claims, layer.limit, layer.attachment, layer.confidence)
        if lower < upper and (lower > layer.upper or upper < layer.lower):
            yield (
                f"The layer from {layer.attachment:,.10g} is priced far {'under' if lower > layer.upper else 'over'} "
                "the claims' own average: their intervals do not meet. Check the large claims, and try another family."
            )
