"""`Distribution.layer_areas`, as a function."""

from xlrobust.inputs import Floats
from xlrobust.severity.distribution import Distribution


def layer_areas(model: Distribution, bottoms: Floats, tops: Floats) -> Floats:
    """The area from each bottom to its top, which may be infinite."""
    return model.layer_areas(bottoms, tops)
