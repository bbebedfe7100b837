"""The severity fits, as estimators of a model's parameters and values at risk."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from xlrobust.errors import CalculationError, InputError
from xlrobust.inputs import Floats
from xlrobust.pricing.intervals import standard_errors
from xlrobust.pricing.risk_measures import fit_quantile
from xlrobust.severity.derivatives import exact_slopes
from xlrobust.severity.fit import Fit, model_of
from xlrobust.severity.information import Exposure, information
from xlrobust.severity.likelihood.estimator import mle_fit
from xlrobust.severity.models.kinds import Family, Shaped
from xlrobust.severity.models.model import Model
from xlrobust.severity.moments.combined import cmtm_fit, components
from xlrobust.severity.moments.equations import equations_for
from xlrobust.severity.moments.estimators import applied_shares, kuma_fit, mtm_fit, mwm_fit
from xlrobust.severity.moments.shares import DEFAULT_SHAPES, default_share, kumaraswamy, least_shares, share_pairs
from xlrobust.severity.moments.weightings import CUT_METHODS, claims_cut
from xlrobust.simulation.drawing import Batch
from xlrobust.simulation.estimator import Design, Estimates, Estimator, Target
from xlrobust.simulation.requests import EstimatorRequest
from xlrobust.simulation.solvers import Solver, combined_solver, likelihood_solver, moment_solver

_CUT_FITS: dict[str, tuple[str, Callable[..., Fit]]] = {
    "mtm": ("trimmed moments", mtm_fit),
    "mwm": ("winsorized moments", mwm_fit),
    "cmtm": ("combined trimmed moments", cmtm_fit),
}
_COMPLEX_STEP = 1e-20


class _Method(NamedTuple):
    """The public function that fits one sample, and how to make the solver that gives the same for a batch."""

    description: str
    fit: Callable[..., Fit]
    solver: Callable[[], Solver]


class SeverityFit(Estimator):
    """A fit of the model's own family. Its yardstick is maximum likelihood on clean claims, in large samples.

    Where there is a solver it takes the whole batch. Every sample that is left goes to the public function, which
    either fits it or says why it cannot.
    """

    def __init__(self, request: EstimatorRequest, design: Design) -> None:
        given = design.model
        self._model, self._design = model_of(given), design
        family = self._model.family
        self.description, fit, solver = _method(request, design, family)
        self._fit = partial(
            fit, family=family.name, x0=given.x0, truncation=given.truncation, censoring=given.censoring
        )
        incomplete = self._model.law.bound > -math.inf or given.censoring is not None
        self.one_at_a_time = isinstance(family, Shaped) or incomplete
        self._solver = None if self.one_at_a_time else solver()
        self._standard_quantiles = self._model.law.standard.quantile(design.levels, 1 - design.levels)
        self.target = _target(design, self._model)

    def estimate(self, batch: Batch) -> Estimates:
        if self._solver is None:
            values, errors = np.full((2, len(self.target.truths), len(batch)), np.nan)
        else:
            values, errors = self._solved(self._solver, batch.linked)
        failure = ""
        for row in np.flatnonzero(np.isnan(values[0])):
            try:
                values[:, row], errors[:, row] = self._fitted(batch.amounts[row])
            except CalculationError as error:
                failure = failure or str(error)
        return Estimates(values, errors, failure)

    def _fitted(self, claims: Floats) -> tuple[Floats, Floats | float]:
        """One sample's estimates and their standard errors."""
        fit, levels = self._fit(claims), self._design.levels

        def quantiles(model: Model) -> Floats:
            return model.quantile(levels, 1 - levels)

        values = np.append(list(fit.params.values()), quantiles(model_of(fit)))
        if fit.se is None:
            return values, math.nan
        return values, np.append(list(fit.se.values()), standard_errors(fit, quantiles))

    def _solved(self, solver: Solver, linked: Floats) -> tuple[Floats, Floats]:
        """A batch's estimates and their standard errors, which are by the delta method as for one fit."""
        family, x0 = self._model.family, self._model.x0
        coordinates = solver.solve(linked)
        parameters = np.array(family.parameters.from_coordinates(*coordinates))
        spread = np.exp(coordinates[-1])
        offsets = np.outer(self._standard_quantiles, spread)
        quantiles = family.link.inverse(offsets + coordinates[0] if family.size == 2 else offsets, x0)
        solved = np.isfinite(coordinates).all(axis=0) & np.isfinite(parameters).all(axis=0)
        values = np.where(solved, np.concatenate([parameters, quantiles]), np.nan)
        if solver.covariance is None:
            return values, np.full_like(values, np.nan)

        # Each column of the Cholesky factor is an independent error in the coordinates, at the family's origin.
        errors = np.zeros_like(values)
        link_slopes = np.exp(-family.link.log_slope(quantiles, x0))
        for error in np.linalg.cholesky(solver.covariance / self._design.n).T:
            moves = np.outer(error, np.ones_like(spread))
            linked_moves = offsets * error[-1]
            if family.size == 2:
                moves[0] *= spread
                linked_moves += moves[0]
            moved = family.parameters.from_coordinates(*(coordinates + moves * (_COMPLEX_STEP * 1j)))
            errors = np.hypot(errors, np.concatenate([np.imag(moved) / _COMPLEX_STEP, linked_moves * link_slopes]))
        return values, errors


def _method(request: EstimatorRequest, design: Design, family: Family) -> _Method:
    if request.method == "mle":
        return _Method("maximum likelihood", mle_fit, partial(likelihood_solver, family))
    if request.method != "kuma":
        return _cut_method(request, design, family)
    if design.model.censoring is not None:
        raise InputError("Kumaraswamy weights need every claim's amount. Leave the censoring out, or use mtm or mwm.")
    shape_a, shape_b = map(request.number, ("shape_a", "shape_b"), DEFAULT_SHAPES)
    equations = equations_for(family, [kumaraswamy(shape_a, shape_b, design.raw_weights)])
    return _Method(
        f"{'raw ' if design.raw_weights else ''}Kumaraswamy weights, shapes {shape_a:g} and {shape_b:g}",
        partial(kuma_fit, shape_a=shape_a, shape_b=shape_b, raw_weights=design.raw_weights),
        partial(moment_solver, family, equations),
    )


def _cut_method(request: EstimatorRequest, design: Design, family: Family) -> _Method:
    n, (words, fit) = design.n, _CUT_FITS[request.method]
    a, b = request.settings.get("a", [default_share(n)]), request.settings.get("b")
    pairs = applied_shares(share_pairs(a, b), n, 0, design.nominal, [])
    low, high = (claims_cut(n, share) for share in least_shares(pairs))
    if n - low - high < family.size:
        raise CalculationError(f"It keeps only one of the {n:,} claims, which shows no spread. Cut less, or raise n.")
    if request.method == "cmtm":
        components(family, pairs)  # refuses a family with two parameters
        solver = partial(combined_solver, family, pairs)
    else:
        equations = equations_for(family, [CUT_METHODS[request.method](*pair) for pair in pairs])
        solver = partial(moment_solver, family, equations)
    at_least = "at least " if len(pairs) > 1 or design.model.censoring is not None else ""
    description = f"{words}, cutting {at_least}{low:,} low and {high:,} high"
    return _Method(description, partial(fit, a=a, b=b, nominal=design.nominal), solver)


def _target(design: Design, model: Model) -> Target:
    family, at, cap = model.family, model.coordinates, design.model.censoring
    truths = {name: design.model.params[name] for name in family.parameters.names}
    truths |= {f"VaR {100 * level:.12g}%": fit_quantile(design.model, level) for level in design.levels.tolist()}
    exposure = Exposure(0.0 if cap is None else float(np.exp(model.log_sf(np.asarray(cap)))))
    expected = information(family, family.origin(at), model.law.standard_bound, exposure)
    log_yardstick = None
    if expected is not None and np.linalg.det(expected) > 0:
        jacobian = exact_slopes(family.parameters.from_coordinates, at) * family.units(at)
        log_determinant = 2 * np.linalg.slogdet(jacobian)[1] - np.linalg.slogdet(expected * design.n)[1]
        log_yardstick = float(log_determinant / family.size)
    return Target(truths, family.size, log_yardstick, "maximum likelihood has no usual variance for this model")
