"""A disk and a scheme, ready to be solved."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from astropy.units import Quantity

from .. import _limits
from .._description.base import Part
from .._description.disk import Disk
from .._description.schedule import AGE
from .._description.values import Range, quantity
from .._errors import InputError, NoEquilibriumError
from .._types import Array
from .dust import Dust, History
from .rate_equation.solver import RateSolver
from .scheme import Scheme, Solution, Solver
from .schemes import resolved, solver_for
from .streamlines.paper_scales import PaperScales, equilibrium_time
from .streamlines.scheme import Streamlines

_RTOL, _USUAL_RTOL = Range(1e-10, 1e-2), 1e-5


class Model:
    """A disk and a scheme. What is costly is computed once, when first needed.

    Parameters
    ----------
    disk
        What to solve.
    scheme
        How to find its dust.
    """

    def __init__(self, disk: Disk, scheme: Scheme) -> None:
        self._disk: Disk = Part(Disk).convert(disk, "disk")
        self._scheme = resolved(scheme, disk)
        self._solver = solver_for(self._scheme, disk)

    def __repr__(self) -> str:
        return f"Model({self.disk!r}, {self.scheme!r})"

    @property
    def disk(self) -> Disk:
        """The disk being solved."""
        return self._disk

    @property
    def scheme(self) -> Scheme:
        """The scheme, with every choice of resolution made."""
        return self._scheme

    def replace(self, changes: Mapping[str, Any]) -> Model:
        """The model of ``disk.replace(changes)``, at this model's resolution.

        It shares this model's collision rates wherever that is exact: for any change of the
        production rate or its schedule, the size slope, the star's light, or the grains' density
        or optics. With a material, the star's light and the grains do change them.
        """
        other = Model(self.disk.replace(changes), self.scheme)
        other._solver.borrow([self._solver])
        return other

    def equilibrium(self) -> Dust:
        """The dust once its losses balance production; for `Prescribed`, the dust as given.

        Raises `NoEquilibriumError` if production varies, or if nothing can destroy some grains.
        """
        return Dust(self, _announced(self._steady()))

    def _steady(self) -> Solution:
        if (stop := self.disk.belt.stop) is not None:
            raise NoEquilibriumError(
                f"belt.stop is {stop:g} yr, and a disk whose production stops has no equilibrium."
                " Give it an age"
            )
        for name in "schedule", "collisions":
            if getattr(self.disk.belt, name) is not None:
                raise NoEquilibriumError(
                    f"belt.{name} is given, and a disk whose production varies has no equilibrium."
                    " Give it an age"
                )
        return self._solver.steady()

    def at(self, age: Any, *, rtol: float = _USUAL_RTOL) -> Dust:
        """The dust `age` years after production began, to a relative error of `rtol`."""
        return self.evolve([AGE.convert(age, "age")], rtol=rtol)[0]

    def evolve(self, times: Any, *, rtol: float = _USUAL_RTOL) -> History:
        """The dust at each of `times` (yr, in any order), starting from none at time 0.

        Each abundance is good to `rtol`, until it has fallen to 1e-9 of its own peak. The
        steps of `Cascade` follow its own tolerance instead.
        """
        if hasattr(times, "__len__") and getattr(times, "ndim", 1) > 0:
            values = len(times) * self._solver.count
            _limits.require_within(len(times), _limits.TIMES, "times", 8 * values)
            _limits.require_within(
                values, _limits.STORED_VALUES, "abundances (times × populations)", 8 * values
            )
        times = np.atleast_1d(AGE.convert_array(times, "times"))
        if times.ndim != 1 or not times.size:
            raise InputError(f"times has shape {times.shape}; it must be a list of ages")
        rtol = _RTOL.convert(rtol, "rtol")
        return History(self, _announced(self._solver.evolve(times, rtol)))

    @property
    def mass_factor(self) -> float:
        """The paper's S_qc: mass production over that of the outer ring's smallest grains.

        This and the other figures of the published grid are, for `Continuum`, those of the
        default `Streamlines` on a plain belt between the same radii.
        """
        return self._paper.mass_factor

    @property
    def time_scale(self) -> Quantity:
        """The paper's T0."""
        return quantity(self._paper.time, "yr")

    @property
    def number_scale(self) -> float:
        """The paper's N0."""
        return self._paper.number

    @property
    def alpha_star(self) -> Array:
        """The paper's scaled collision rates α*, as [target, impactor], for `Streamlines`."""
        if not isinstance(self._scheme, Streamlines):
            raise InputError(
                f"alpha_star belongs to Streamlines, and the scheme is {self.scheme!r}"
            )
        solver = rate_solver_of(self, "alpha_star")
        return solver.rates.T * (solver.supply * self._paper.time**2)

    @cached_property
    def equilibrium_time(self) -> Quantity:
        """The paper's T_eq, when the smallest grains reach two thirds of their final number.

        It is that of steady production, whatever this belt's schedule.
        """
        solver = rate_solver_of(self, "equilibrium_time")
        if self.disk.belt.production == 0:
            raise NoEquilibriumError("belt.production is 0, so the disk has no equilibrium")
        if self.disk.belt.collisions is not None:
            return self.replace({"belt.collisions": None}).equilibrium_time
        return quantity(equilibrium_time(solver), "yr")

    @property
    def disruptive_share(self) -> float:
        """The share of the streamlines' crossings at which a collision destroys the grains."""
        return self._paper.census.disruptive_share

    def crossing_radius(self, share: Any) -> Quantity:
        """The radius within which `share` (0.5, say) of the streamlines' crossings lie."""
        radius = self._paper.census.radius(Range(0, 1).convert_array(share, "share"))
        return quantity(radius * self.disk.belt.extent.outer, "au")

    @cached_property
    def _paper(self) -> PaperScales:
        return PaperScales(rate_solver_of(self, "the paper's scales"), self._scheme)


def _announced(solution: Solution) -> Solution:
    if doubt := solution.doubt():
        warnings.warn(doubt, stacklevel=3)
    return solution


def quietly_solved(model: Model, age: float | None) -> Dust:
    """The dust at an age or in equilibrium, for a caller that tells of any doubt itself."""
    if age is None:
        return Dust(model, model._steady())
    return History(model, model._solver.evolve(np.array([age]), _USUAL_RTOL))[0]


def solver_of(model: Model) -> Solver:
    """The solver behind a model."""
    return model._solver


def rate_solver_of(model: Model, wanted: str) -> RateSolver:
    """The solver of a model with a matrix of rates, which is needed for what is `wanted`."""
    if not isinstance(solver := model._solver, RateSolver):
        raise InputError(
            f"{type(model.scheme).__name__} has no matrix of collision rates, so it cannot give"
            f" {wanted}; use ddisk.Continuum() or ddisk.Streamlines()"
        )
    return solver
