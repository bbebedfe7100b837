"""The three kinds of family: how coordinates (see `parameters`) give a law."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from xlrobust.errors import CalculationError
from xlrobust.inputs import Floats
from xlrobust.severity.models import links
from xlrobust.severity.models.law import Law
from xlrobust.severity.models.parameters import LOMAX, Parameters
from xlrobust.severity.models.shapes import LogOfGamma, LogOfGeneralizedPareto
from xlrobust.severity.models.standards import Smooth, Standard

Coordinates = tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Family(ABC):
    """A named family: the claim, through `link`, follows a law that the coordinates set."""

    name: str
    link: links.Link
    parameters: Parameters

    # With less of the model than this above the truncation point, the claims no longer tell its members apart.
    least_share_above: ClassVar[float] = 1e-12
    has_density_at_x0: ClassVar[bool] = False

    @property
    def size(self) -> int:
        """The number of parameters."""
        return len(self.parameters.names)

    @abstractmethod
    def law(self, coordinates: Coordinates, bound: float = -math.inf) -> Law:
        """The law of the linked claim, given that it is above `bound`."""

    def origin(self, coordinates: Coordinates) -> Coordinates:
        """The coordinates of this member's standard."""
        return (0.0,) * self.size

    def units(self, coordinates: Coordinates) -> Floats:
        """How far each coordinate moves here for a unit move at the origin."""
        return np.ones(self.size)

    def tail_index(self, coordinates: Coordinates) -> float:
        """The order from which the claim's moments are infinite."""
        law = self.law(coordinates)
        if self.link.is_logarithm:
            return law.standard.exponential_rate / law.spread
        power = law.tail_powers[1]
        return 1 / power if power > 0 else math.inf

    def check(self, coordinates: Coordinates) -> None:  # noqa: B027
        """Refuse a solution that lies outside the family."""

    def check_stated(self, coordinates: Coordinates) -> None:  # noqa: B027
        """Refuse a user's own parameters where the calculations are not reliable."""

    def no_solution(self, truncated: bool) -> CalculationError:
        """The error for claims that no member fits."""
        if not truncated:
            return CalculationError(
                f"No {self.name} model fits these claims: its parameters run off without end. Check the claims, "
                "or try another family, such as lognormal."
            )
        if self.size == 1:
            return CalculationError(
                f"The claims above the truncation point do not identify a {self.name} model: its scale runs off "
                "without end. Check that the truncation point is the true threshold, or try gpd."
            )
        return CalculationError(
            f"The claims above the truncation point do not identify a {self.name} model: the fit runs off towards "
            f"a limiting tail. Try {'pareto1, or lomax' if self.link.takes_x0 else 'exponential, or pareto1'}."
        )


@dataclass(frozen=True, eq=False)
class LocationScale(Family):
    """y = level + exp(form) * standard."""

    standard: Smooth

    def law(self, coordinates: Coordinates, bound: float = -math.inf) -> Law:
        return Law(self.standard, coordinates[0], float(np.exp(coordinates[1])), bound)

    def units(self, coordinates: Coordinates) -> Floats:
        return np.exp([coordinates[1], 0.0])


@dataclass(frozen=True, eq=False)
class Scale(Family):
    """y = exp(level) * standard, for a standard that starts at 0."""

    standard: Smooth
    least_share_above = 1e-250

    def law(self, coordinates: Coordinates, bound: float = -math.inf) -> Law:
        return Law(self.standard, 0.0, float(np.exp(coordinates[0])), bound)


class Shaped(Family):
    """y = level + a standard that the form picks. These have no closed-form estimators."""

    form_range: ClassVar[tuple[float, float]]

    @abstractmethod
    def standard_of(self, form: float) -> Standard:
        """The member at level 0."""

    @abstractmethod
    def first_guess(self, y: Floats) -> Coordinates:
        """Coordinates at which all of `y` is likely enough for a solver to start."""

    def law(self, coordinates: Coordinates, bound: float = -math.inf) -> Law:
        return Law(self.standard_of(coordinates[1]), coordinates[0], 1.0, bound)

    def origin(self, coordinates: Coordinates) -> Coordinates:
        return 0.0, coordinates[1]

    def check_stated(self, coordinates: Coordinates) -> None:
        least, most = self.form_range
        if not least - 1e-9 <= coordinates[1] <= most + 1e-9:
            raise CalculationError(f"The shape is too extreme to calculate a {self.name} model with. Check it.")


class Gamma(Shaped):
    """The gamma, and through another link the loggamma."""

    form_range = math.log(1e-3), math.log(1e7)

    def standard_of(self, form: float) -> Standard:
        return LogOfGamma(math.exp(form))

    def first_guess(self, y: Floats) -> Coordinates:
        top = float(y.max())
        log_mean = top + math.log(np.exp(y - top).mean())
        # The likelihood equation for the shape is close to this for every shape.
        return log_mean, float(np.clip(-np.log(1.7 * max(log_mean - y.mean(), 0.0)), *self.form_range))

    def tail_index(self, coordinates: Coordinates) -> float:
        if self.link is links.LOG_LOG_RATIO:
            return 1 / float(self.parameters.from_coordinates(*coordinates)[1])
        return math.inf


class GeneralizedPareto(Shaped):
    """The generalized Pareto, and its members with xi > 0 as the Lomax."""

    form_range = -5.0, 50.0
    has_density_at_x0 = True

    def standard_of(self, form: float) -> Standard:
        return LogOfGeneralizedPareto(form)

    def first_guess(self, y: Floats) -> Coordinates:
        return float(np.median(y)), 0.5

    def check(self, coordinates: Coordinates) -> None:
        if self.parameters is LOMAX and coordinates[1] < 1e-7:
            raise CalculationError(
                "No lomax model fits: the tail of these claims is lighter than exponential. "
                "Try exponential, gamma, weibull or gpd."
            )

    def no_solution(self, truncated: bool) -> CalculationError:
        if not truncated:
            return super().no_solution(truncated)
        return CalculationError(
            f"The claims above the truncation point do not identify a {self.name} model: its scale runs off "
            "towards zero. Try pareto1, or gpd with x0 at the truncation point."
        )
