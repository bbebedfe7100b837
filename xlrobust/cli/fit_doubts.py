"""Signs, in the claims or in a fit's premiums, that the model should not be trusted."""

from collections.abc import Iterator

import numpy as np

from xlrobust.cli.claims_file import FileSegment
from xlrobust.cli.fit_results import FittedClaims

# Complete claims thin out towards both ends. This many at one end are a sign of a threshold or a cap.
_CROWD, _CROWD_SHARE = 5, 0.02
_NEAR_THE_SMALLEST = 1.05


def doubts(segment: FileSegment, result: FittedClaims) -> Iterator[str]:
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
        (_, lower, upper), family = layer.burning_cost, layer.family
        if lower is None or upper is None or family.lower is None or family.upper is None:
            continue
        if lower < upper and (lower > family.upper or upper < family.lower):
            yield (
                f"The layer from {layer.attachment:,.10g} is priced far {'under' if lower > family.upper else 'over'} "
                "the claims' own average: their intervals do not meet. Check the large claims, and try another family."
            )
