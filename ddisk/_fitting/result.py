"""The best fit, its errors, and what it cannot tell."""

from __future__ import annotations

import math
import textwrap
import warnings
from typing import Any

import numpy as np

from .._solver.schemes import is_smooth
from .._types import Array
from .objective import Objective
from .posterior import Posterior
from .problem import objective_of, problem_for
from .sampling import Start, sample
from .store import Store

_EVEN = 12.0  # the inverse variance of a place that is even between its bounds


class FitResult:
    """What `fit` returns. Print it for a table. Lists have one entry for each set of data."""

    def __init__(
        self, problem: Objective, places: Array, curvature: Array, settled: bool, store: Store
    ) -> None:
        parameters, vector = problem.parameters, problem.vector(places)
        state = problem.state(vector)
        dust, matches = problem.compare(vector)
        self._objective, self._places, self._store = problem, places, store
        self.problem = problem_for(problem)  #: for your own sampler, at the best fit's resolution
        self.vector = np.array(vector)  #: the best fit, as `problem` takes it
        self.best: dict[str, Any] = self.problem.values(vector)  #: by name
        self.disk = state.disk  #: with the best values
        self.view = state.view  #: likewise
        self.dust = dust  #: of the best fit
        self.age = dust.age  #: None in equilibrium
        #: The factor on the model; 1 for calibrated data.
        self.scales = [match.scale for match in matches]
        scatters = problem.scatters([match.residuals for match in matches])
        #: The fitted scatter, in ln B or an image's unit; None for data with errors.
        self.scatters = [
            None if d.has_errors else s for d, s in zip(problem.sets, scatters, strict=True)
        ]
        scaled = [match.residuals / s for match, s in zip(matches, scatters, strict=True)]
        #: The sum of the squared `residuals`.
        self.chi2 = float(sum(np.sum(each**2) for each in scaled))
        #: Independent points, less the parameters and free scales.
        self.degrees_of_freedom = sum(
            d.independent - (not d.calibrated) for d in problem.sets
        ) - len(places)
        #: The model at the data's points, as they hold them.
        self.models = [d.shaped(m.model) for d, m in zip(problem.sets, matches, strict=True)]
        #: Data minus model, over the error or the scatter.
        self.residuals = [d.shaped(r) for d, r in zip(problem.sets, scaled, strict=True)]

        # The bounds count as a weak prior, which keeps a degenerate fit's covariance finite.
        bounded = np.array([each.prior is None for each in parameters])
        self._spread = np.linalg.inv(curvature + np.diag(_EVEN * bounded))
        width = np.sqrt(np.diag(self._spread))
        slope = np.array(
            [_slope(each, place) for each, place in zip(parameters, places, strict=True)]
        )
        #: Of the parameters in their own units, in the order of `best`.
        self.covariance = self._spread * np.outer(slope, slope)
        reasons = {
            p.name: "the data hardly narrow its range"
            for p, w in zip(parameters, width, strict=True)
            if p.prior is None and w > 0.6 / _EVEN**0.5
        }
        reasons |= _degenerate(problem)
        #: The names of the parameters that the data cannot tell.
        self.unconstrained = [name for name in problem.names if name in reasons]
        edge = np.minimum(places, 1 - places) < np.clip(0.1 * width, 1e-6, 5e-3)
        #: The names of those that sit on a bound.
        self.at_bounds = [name for name, near in zip(problem.names, edge, strict=True) if near]
        #: One standard deviation, by name; infinite if unconstrained.
        self.errors = {
            each.name: each.with_unit(math.inf if each.name in reasons else float(error))
            for each, error in zip(parameters, width * slope, strict=True)
        }
        #: Sentences to read before you quote a number.
        self.warnings = [
            f"{name} is unconstrained: {reasons[name]}." for name in self.unconstrained
        ]
        self.warnings += [
            f"{name} sits on a bound, so its error is not reliable."
            for name in self.at_bounds
            if name not in reasons
        ]
        self.warnings += self._cautions(settled)
        self.solves = problem.recent.solves  #: how many times the collisions were solved

    def __repr__(self) -> str:
        return f"<FitResult: {', '.join(self.best)}; chi2 {self.chi2:.5g}>"

    def __str__(self) -> str:
        width = max(map(len, self.best))
        lines = [f"{name:<{width}}  {shown(self, name)}" for name in self.best]
        lines.append(f"chi2 {self.chi2:.5g} for {self.degrees_of_freedom:.5g} degrees of freedom")
        lines += [f"fitted scatter {each:.3g}" for each in self.scatters if each is not None]
        return "\n".join([*lines, *(textwrap.fill(text, 96) for text in self.warnings)])

    def sample(
        self,
        steps: int,
        *,
        walkers: int | None = None,
        seed: int = 0,
        pool: Any = None,
        checkpoint: Any = None,
        progress: bool = True,
    ) -> Posterior:
        """Sample the posterior with emcee, starting around the best fit.

        Parameters
        ----------
        steps
            The length of each walker's chain, with any steps in the checkpoint.
        walkers
            By default, four for each parameter and at least 16.
        seed
            The same seed gives the same chain, with any pool and however often it is resumed.
        pool
            Anything with a ``map`` method, or a ``dask.distributed.Client``.
        checkpoint
            A FITS file that holds the chain so far. If it exists, sampling goes on from it.
        progress
            Whether to show a progress bar.
        """
        start = Start(self._objective, self._places, self._spread)
        kept = None if checkpoint is None else self._store(checkpoint)
        posterior = Posterior(self, sample(start, steps, walkers, seed, pool, kept, progress))
        if not posterior.converged:
            warnings.warn(posterior.warnings[0], stacklevel=2)
        return posterior

    def _cautions(self, settled: bool) -> list[str]:
        cautions = (
            []
            if settled
            else ["The search did not settle; try again from this fit, or with more starts."]
        )
        if (
            "belt.production" in self.best
            and "belt.production" not in self.unconstrained
            and not any(d.thermal and d.calibrated for d in self._objective.sets)
        ):
            cautions.append(
                f"belt.production holds only for the assumed albedo, {self.disk.grains.albedo:g}:"
                " in scattered light it goes as Q_rp/Q_s^2."
            )
        radii = any(
            name.startswith(("belt.inner", "belt.outer", "belt.radial.")) for name in self.best
        )
        if radii and not is_smooth(self.problem.scheme):
            cautions.append(
                "This scheme's thin rings make chi2 jagged in the belt's radii, so the fit may be a"
                " local one, and their errors are far too small. The continuum scheme is smooth."
            )
        dof = self.degrees_of_freedom
        if dof > 0 and self.chi2 > 1.5 * dof + 5 * (2 * dof) ** 0.5:
            cautions.append(
                f"chi2 is {self.chi2 / dof:.3g} per degree of freedom: the model does not describe"
                " the data within their errors, so the parameters' errors are too small."
            )
        if 0 in self.scales:
            cautions.append("The best scale is 0: the model finds no disk in the data.")
        return cautions


def shown(result: FitResult, name: str) -> str:
    """A parameter's value, error and unit, with as many digits as they deserve."""
    if name in result.unconstrained:
        return "unconstrained"
    value, error = (float(np.asarray(each[name])) for each in (result.best, result.errors))
    unit = objective_of(result.problem).parameters[result.problem.names.index(name)].unit
    digits = min(max(2 + int(math.log10(abs(value) / error + 1e-30) + 0.5), 3), 8) if error else 8
    bound = " (on a bound)" if name in result.at_bounds else ""
    return f"{value:.{digits}g} +- {error:.2g} {unit}".rstrip() + bound


def _slope(parameter: Any, place: float) -> float:
    low, high = max(place - 1e-6, 0), min(place + 1e-6, 1)
    first, last = (parameter.value(parameter.from_place(each)) for each in (low, high))
    return (last - first) / (high - low)


def _degenerate(problem: Objective) -> dict[str, str]:
    """Parameters that these kinds of data cannot tell, whatever the formal errors say."""
    bounded = {each.name for each in problem.parameters if each.prior is None}
    pair = {"belt.production", "grains.albedo"}
    if not any(each.calibrated for each in problem.sets):
        return dict.fromkeys(pair & bounded, "a free scale hides it")
    if pair <= bounded and not any(each.calibrated and each.thermal for each in problem.sets):
        return dict.fromkeys(pair, "scattered light fixes only production times Q_s^2/Q_rp")
    return {}
