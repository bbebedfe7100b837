"""The starter's example, and the doubt that some of it was left behind."""

import math
import random
from statistics import NormalDist

from xlrobust.workbooks.claims.cover import Cover
from xlrobust.workbooks.claims.data import Losses
from xlrobust.workbooks.claims.inputs import ClaimsSegment, ClaimsSettings

_MU, _SIGMA, _COUNT, _SEED = 9.5, 1.3, 400, 11
SOURCE = f"The example is made up: {_COUNT} claims drawn at random from a lognormal with mu {_MU} and sigma {_SIGMA}."
HEADING = ("Example: made-up claims", None, "Dollars")
SETTINGS = ClaimsSettings(layers=((100_000, 100_000), (300_000, 200_000)), frequency=12)


def _draw() -> list[int]:
    # Python promises that random() repeats from one version to the next.
    generator, logs = random.Random(_SEED), NormalDist(_MU, _SIGMA)
    return [round(math.exp(logs.inv_cdf(generator.random()))) for _ in range(_COUNT)]


CLAIMS = _draw()
SEGMENT = ClaimsSegment(claims=CLAIMS)


def leftovers(losses: Losses, cover: Cover) -> list[str]:
    """Formulas for a doubt each, where a user's claims stand beside parts of the example."""
    first, last = (f"INDEX({losses.pasted},{place})" for place in (1, _COUNT))
    replaced = (
        f"AND(COUNT({losses.pasted})>0,COUNTIF({losses.pasted},{CLAIMS[0]})*COUNTIF({losses.pasted},{CLAIMS[1]})=0)"
    )
    return [
        f"IF(AND({first}<>{CLAIMS[0]},{replaced},{last}={CLAIMS[-1]}),\"Some of the example's claims are still under "
        'yours. Clear the whole column, then paste again.","")',
        f'IF(AND({replaced},{cover.frequency}={SETTINGS.frequency},line_of_business="{HEADING[0]}"),"The claims a year '
        'and the line of business are still the example\'s. Enter your own on the first page.","")',
    ]
