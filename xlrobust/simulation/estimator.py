"""What the study needs from an estimator."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from xlrobust.inputs import Floats
from xlrobust.severity.fit import Fit
from xlrobust.simulation.drawing import Batch


class Design(NamedTuple):
    """What all the estimators of a study share. `levels` are the probabilities of the values at risk."""

    model: Fit
    n: int
    levels: Floats
    nominal: bool
    raw_weights: bool


class Target(NamedTuple):
    """The true value of each quantity that is estimated, and what efficiency is measured against.

    Efficiency is that of the first `size` quantities together. `log_yardstick` is the logarithm of the benchmark
    estimator's generalized variance for them, per quantity; None if there is none, and `no_yardstick` says why.
    """

    truths: dict[str, float]
    size: int
    log_yardstick: float | None
    no_yardstick: str


class Estimates(NamedTuple):
    """A row for each quantity and a column for each sample.

    A sample that failed has NaN `values`, and `failure` is the first one's reason. `errors` are the standard errors
    that the fits report, with NaN where they report none; it is None for an estimator that never does.
    """

    values: Floats
    errors: Floats | None
    failure: str


class Estimator(ABC):
    """One method with its settings, for samples of one design."""

    description: str
    target: Target
    one_at_a_time = False

    @abstractmethod
    def estimate(self, batch: Batch) -> Estimates:
        """The estimates from each sample."""
