"""What the simulation tests share."""

import numpy as np

from xlrobust import severity_model
from xlrobust.severity.fit import model_of
from xlrobust.simulation.drawing import Sampler

LOGNORMAL = severity_model("lognormal", mu=5, sigma=1)


def drawn_claims(model, n, samples, seed=1, contamination=0.0, factor=10.0):
    """The samples of the study with these settings, one to a row."""
    with np.errstate(all="ignore"):
        return Sampler(model_of(model), n, seed, contamination, factor).draw(samples).amounts


def assert_near(figure, exact):
    """The simulated figure is within its own Monte Carlo error of the exact value."""
    assert abs(figure.value - exact) < 4 * figure.se, (figure, exact)
