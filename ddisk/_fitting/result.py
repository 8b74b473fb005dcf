"""The best fit, its errors, and what it cannot tell."""

from __future__ import annotations

import math
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from .._types import Array
from .problem import FitProblem

if TYPE_CHECKING:
    from .._files.access import PathLike
    from .posterior import Posterior

_EVEN = 12.0  # the inverse variance of a place that is even between its bounds


class FitResult:
    """What `fit` returns. Print it for a table. Lists have one entry for each set of data."""

    def __init__(self, problem: FitProblem, places: Array, curvature: Array, settled: bool) -> None:
        parameters, vector = problem._parameters, problem._vector(places)
        state = problem._state(vector)
        dust, matches = problem._compare(vector)
        self._matches, self._places = matches, places
        self.problem = problem  #: for your own sampler, at the best fit's resolution
        self.vector = np.array(vector)  #: the best fit, as `problem` takes it
        self.best: dict[str, Any] = problem.values(vector)  #: by name
        self.disk = state.disk  #: with the best values
        self.view = state.view  #: likewise
        self.dust = dust  #: of the best fit
        self.age = dust.age  #: None in equilibrium
        #: The factor on the model; 1 for calibrated data.
        self.scales = [match.scale for match in matches]
        scatters = self._scatters_of(problem, [match.residuals for match in matches])
        #: The fitted scatter, in ln B or an image's unit; None for data with errors.
        self.scatters = [
            None if d._has_errors else s for d, s in zip(problem.data, scatters, strict=True)
        ]
        scaled = [match.residuals / s for match, s in zip(matches, scatters, strict=True)]
        #: The sum of the squared `residuals`.
        self.chi2 = float(sum(np.sum(each**2) for each in scaled))
        #: Independent points, less the parameters and free scales.
        self.degrees_of_freedom = sum(
            d._independent - (not d.calibrated) for d in problem.data
        ) - len(places)
        #: The model at the data's points, as they hold them.
        self.models = [_shaped(d, m.model) for d, m in zip(problem.data, matches, strict=True)]
        #: Data minus model, over the error or the scatter.
        self.residuals = [_shaped(d, r) for d, r in zip(problem.data, scaled, strict=True)]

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
        self.solves = problem._recent.solves  #: how many times the collisions were solved

    def __repr__(self) -> str:
        return f"<FitResult: {', '.join(self.best)}; chi2 {self.chi2:.5g}>"

    def __str__(self) -> str:
        width = max(map(len, self.best))
        lines = [f"{name:<{width}}  {self._shown(name)}" for name in self.best]
        lines.append(f"chi2 {self.chi2:.5g} for {self.degrees_of_freedom:.5g} degrees of freedom")
        lines += [f"fitted scatter {each:.3g}" for each in self.scatters if each is not None]
        return "\n".join([*lines, *(textwrap.fill(text, 96) for text in self.warnings)])

    def sample(
        self, steps: int, *, walkers: int | None = None, seed: int = 0, pool: Any = None,
        checkpoint: PathLike | None = None, progress: bool = True,
    ) -> Posterior:  # fmt: skip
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
        from .sampling import sample

        return sample(self, steps, walkers, seed, pool, checkpoint, progress)

    def _shown(self, name: str) -> str:
        if name in self.unconstrained:
            return "unconstrained"
        value, error = (
            float(getattr(each[name], "value", each[name])) for each in (self.best, self.errors)
        )
        unit = self.problem._parameters[self.problem.names.index(name)].unit
        digits = (
            min(max(2 + int(math.log10(abs(value) / error + 1e-30) + 0.5), 3), 8) if error else 8
        )
        return f"{value:.{digits}g} +- {error:.2g} {unit}".rstrip() + " (on a bound)" * (
            name in self.at_bounds
        )

    def _cautions(self, settled: bool) -> list[str]:
        cautions = (
            []
            if settled
            else ["The search did not settle; try again from this fit, or with more starts."]
        )
        if (
            "belt.production" in self.best
            and "belt.production" not in self.unconstrained
            and not any(d._thermal and d.calibrated for d in self.problem.data)
        ):
            cautions.append(
                f"belt.production holds only for the assumed albedo, {self.disk.grains.albedo:g}:"
                " in scattered light it goes as Q_rp/Q_s^2."
            )
        radii = any(
            name.startswith(("belt.inner", "belt.outer", "belt.radial.")) for name in self.best
        )
        if radii and not self.problem.scheme._smooth:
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

    @staticmethod
    def _scatters_of(problem: FitProblem, misses: list[Array]) -> list[float]:
        """Each set's scatter, or 1 if it has errors. The sets share the loss of freedom."""
        total = sum(each._independent for each in problem.data)
        scatters = []
        for each, miss in zip(problem.data, misses, strict=True):
            left = each._independent * (1 - len(problem.names) / total) - (not each.calibrated)
            scatters.append(
                1.0 if each._has_errors else max(math.sqrt(np.sum(miss**2) / max(left, 1)), 1e-150)
            )
        return scatters


def _shaped(data: Any, values: Array) -> Array:
    return data._unpacked(values) if hasattr(data, "_unpacked") else values


def _slope(parameter: Any, place: float) -> float:
    low, high = max(place - 1e-6, 0), min(place + 1e-6, 1)
    first, last = (parameter.value(parameter.from_place(each)) for each in (low, high))
    return (last - first) / (high - low)


def _degenerate(problem: FitProblem) -> dict[str, str]:
    """Parameters that these kinds of data cannot tell, whatever the formal errors say."""
    bounded = {each.name for each in problem._parameters if each.prior is None}
    pair = {"belt.production", "grains.albedo"}
    if not any(each.calibrated for each in problem.data):
        return dict.fromkeys(pair & bounded, "a free scale hides it")
    if pair <= bounded and not any(each.calibrated and each._thermal for each in problem.data):
        return dict.fromkeys(pair, "scattered light fixes only production times Q_s^2/Q_rp")
    return {}
