"""A disk and a scheme, ready to be solved."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from astropy.units import Quantity

from .. import _limits
from .._constants import YEAR
from .._description.base import Part
from .._description.belt import Belt
from .._description.disk import Disk
from .._description.schedule import AGE
from .._description.values import Range, quantity
from .._errors import InputError, NoEquilibriumError
from .._types import Array
from . import evolution, supply
from .dust import Dust, History
from .scales import Scales
from .scheme import Scheme
from .streamlines.census import Census
from .streamlines.scheme import Streamlines

_RTOL = Range(1e-10, 1e-2)


class Model:
    """A disk's rate equation. The collision rates are computed once, when first needed.

    Parameters
    ----------
    disk
        What to solve.
    scheme
        How to divide the dust into populations.
    """

    def __init__(self, disk: Disk, scheme: Scheme) -> None:
        self._disk: Disk = Part(Disk).convert(disk, "disk")
        Part(Scheme).convert(scheme, "scheme")
        self._scheme = scheme._resolve(disk)
        self._scales = Scales.of(disk)
        self._populations = self._scheme._populations(disk)
        self._shared: dict[str, Array] = {}  # with models whose rates are the same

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
        or optics.
        """
        other = Model(self.disk.replace(changes), self.scheme)
        other._borrow_rates([self])
        return other

    def equilibrium(self) -> Dust:
        """The dust once collisions balance production.

        Raises `NoEquilibriumError` if production varies, or if nothing can destroy some grains.
        """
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
        return Dust(self, self._steady_number, None)

    def at(self, age: Any, *, rtol: float = 1e-5) -> Dust:
        """The dust `age` years after production began, to a relative error of `rtol`."""
        return self.evolve([AGE.convert(age, "age")], rtol=rtol)[0]

    def evolve(self, times: Any, *, rtol: float = 1e-5) -> History:
        """The dust at each of `times` (yr, in any order), starting from none at time 0.

        Each abundance is good to `rtol`, until it has fallen to 1e-9 of its own peak.
        """
        count = len(self._populations.beta)
        if hasattr(times, "__len__") and getattr(times, "ndim", 1) > 0:
            values = len(times) * count
            _limits.require_within(len(times), _limits.TIMES, "times", 8 * values)
            _limits.require_within(
                values, _limits.STORED_VALUES, "abundances (times × populations)", 8 * values
            )
        times = np.atleast_1d(AGE.convert_array(times, "times"))
        if times.ndim != 1 or not times.size:
            raise InputError(f"times has shape {times.shape}; it must be a list of ages")
        rtol = _RTOL.convert(rtol, "rtol")
        stretches = self._stretches(float(times.max()), rtol)
        number = evolution.evolve(self._rates, stretches, times, rtol)
        for time, released in self._releases.items():
            number[times == time] += released
        number /= self._scales.rate
        return History(self, times, number)

    @property
    def mass_factor(self) -> float:
        """The paper's S_qc: mass production over that of the outer ring's smallest grains.

        This and the other figures of the published grid are, for `Continuum`, those of the
        default `Streamlines` on a plain belt between the same radii.
        """
        disk, grid = self._published
        return float(1 / grid._populations(disk).production[-1])

    @property
    def time_scale(self) -> Quantity:
        """The paper's T0."""
        return quantity(self._time_scale, "yr")

    @property
    def number_scale(self) -> float:
        """The paper's N0."""
        return self._grains_per_year / self.mass_factor * self._time_scale

    @property
    def alpha_star(self) -> Array:
        """The paper's scaled collision rates α*, as [target, impactor], for `Streamlines`."""
        if not isinstance(self._scheme, Streamlines):
            raise InputError(
                f"alpha_star belongs to Streamlines, and the scheme is {self.scheme!r}"
            )
        return self._rates.T * (self._supply * self._time_scale**2)

    @cached_property
    def equilibrium_time(self) -> Quantity:
        """The paper's T_eq, when the smallest grains reach two thirds of their final number.

        It is that of steady production, whatever this belt's schedule.
        """
        if self.disk.belt.production == 0:
            raise NoEquilibriumError("belt.production is 0, so the disk has no equilibrium")
        if self.disk.belt.collisions is not None:
            return self.replace({"belt.collisions": None}).equilibrium_time
        smallest = self._populations.size_bin == self._populations.size_bin.max()
        goal = 2 / 3 * self._steady_number[smallest].sum() * self._scales.rate
        times = goal / self._supply[smallest].sum() * np.geomspace(1, 8, 100)
        while True:
            steady = evolution.Stretch(0, times[-1], self._supply[None])
            number = evolution.evolve(self._rates, [steady], times, 1e-6)[:, smallest].sum(1)
            if number.max() >= goal:
                passed = np.argmax(number >= goal) + 1
                return quantity(np.interp(goal, number[:passed], times[:passed]), "yr")
            times *= 8

    @property
    def disruptive_share(self) -> float:
        """The share of the streamlines' crossings at which a collision destroys the grains."""
        return self._census.disruptive_share

    def crossing_radius(self, share: Any) -> Quantity:
        """The radius within which `share` (0.5, say) of the streamlines' crossings lie."""
        radius = self._census.radius(Range(0, 1).convert_array(share, "share"))
        return quantity(radius * self.disk.belt.extent.outer, "au")

    @property
    def _rates(self) -> Array:
        if "rates" not in self._shared:
            self._shared["rates"] = self._scheme._rates(self.disk, self._populations)
        return self._shared["rates"]

    @cached_property
    def _rates_key(self) -> object:
        return self._scheme._rates_key(self.disk)

    def _borrow_rates(self, others: Iterable[Model]) -> None:
        """Share the rates of any of `others` that has the same."""
        same = (other._shared for other in others if other._rates_key == self._rates_key)
        self._shared = next(same, self._shared)

    @cached_property
    def _census(self) -> Census:
        return Census(*self._published)

    @cached_property
    def _published(self) -> tuple[Disk, Streamlines]:
        """The nearest disk and grid that the paper's scales are defined for."""
        belt = self.disk.belt
        if belt.production == 0:
            raise InputError("belt.production is 0, and the paper's scales need a steady belt")
        inner, outer = belt.extent
        plain = Belt(
            inner=inner if inner < outer else None, outer=outer, production=belt.production,
            radial_slope=belt.radial_slope, thickness=belt.thickness,
        )  # fmt: skip
        disk = self.disk.replace(belt=plain)
        grid = self._scheme if isinstance(self._scheme, Streamlines) else Streamlines()
        return disk, grid._resolve(disk)

    @cached_property
    def _steady_number(self) -> Array:
        return evolution.equilibrium(self._rates, self._supply) / self._scales.rate

    @property
    def _grains_per_year(self) -> float:
        """The production rate, were it all in the smallest grains."""
        return self.disk.belt.production * YEAR / self._scales.grain_mass

    @property
    def _supply(self) -> Array:
        """Production per yr, times the unit of `_rates`: the solver's abundances carry it too."""
        return self._made_by(0) * (self._grains_per_year * self._scales.rate)

    @cached_property
    def _releases(self) -> dict[float, Array]:
        """What the collisions add to the solver's abundances, by age."""
        releases: dict[float, Array] = {}
        for number, collision in enumerate(self.disk.belt.collisions or (), 1):
            amount = collision.mass / self._scales.grain_mass * self._scales.rate
            releases[collision.time] = releases.get(collision.time, 0) + amount * self._made_by(
                number
            )
        return releases

    def _made_by(self, origin: int) -> Array:
        return np.where(self._populations.origin == origin, self._populations.production, 0)

    @property
    def _time_scale(self) -> float:
        first = self._grains_per_year / self.mass_factor
        return math.sqrt(2 * math.pi * self.disk.belt.thickness / (first * self._scales.rate))

    def _stretches(self, last: float, rtol: float) -> Iterator[evolution.Stretch]:
        for start, end, powers in zip(*supply.pieces(self.disk.belt, last, rtol), strict=True):
            yield evolution.Stretch(
                start, end, np.outer(powers, self._supply), self._releases.get(start)
            )

    def _mass_rate(self, age: float | None) -> float:
        """Production at that age, in g/yr."""
        factor = 1.0 if age is None else supply.factor(self.disk.belt, np.array([age]))[0]
        return self.disk.belt.production * YEAR * factor

    def _mass_made(self, age: float) -> float:
        belt = self.disk.belt
        released = sum(each.mass for each in belt.collisions or () if each.time <= age)
        return released + belt.production * YEAR * supply.pieces(belt, age, 1e-8).integral()
