"""The solver's results: the dust at one age, and at many."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, overload

import numpy as np
from astropy.units import Quantity

from .._constants import MICRON
from .._description.disk import Disk
from .._description.values import quantity
from .._errors import InputError
from .._types import Array
from .density import Density
from .evolution import loss_rates

if TYPE_CHECKING:
    from .model import Model


class SizeDistribution(NamedTuple):
    """The dust by size, summed over birth radii, from the largest grains to the smallest."""

    radius: Quantity
    number: Array  #: grains in each size bin
    number_per_radius: Quantity  #: dN/dR
    cross_section: Quantity  #: of each size bin
    lifetime: Quantity  #: number over the rate at which they are destroyed


class _Abundances:
    """Numbers of grains, with populations along the last axis."""

    def __init__(self, model: Model, number: Array) -> None:
        number.flags.writeable = False
        self._model = model
        self._number = number

    @property
    def model(self) -> Model:
        """The model that was solved."""
        return self._model

    @property
    def disk(self) -> Disk:
        """The disk that was solved."""
        return self._model.disk

    @property
    def number(self) -> Array:
        """Grains in each population."""
        return self._number

    @property
    def radius(self) -> Quantity:
        """Each population's grain radius."""
        return quantity(self._radius / MICRON, "um")

    @property
    def beta(self) -> Array:
        """Each population's ratio of radiation pressure to gravity."""
        return self._model._populations.beta.copy()

    @property
    def birth_radius(self) -> Quantity:
        """Each population's distance from the star at birth, or its parents' semimajor axis."""
        return quantity(self._model._populations.birth * self.disk.belt.extent.outer, "au")

    @property
    def birth_longitude(self) -> Quantity | None:
        """Each population's, measured as `Belt.periapse` is; None if the disk is axisymmetric."""
        if (release := self._model._populations.release) is None:
            return None
        return quantity((np.degrees(release) + self.disk.belt.periapse) % 360, "deg")

    @property
    def cross_section(self) -> Quantity:
        """The total geometric cross-section."""
        return quantity(self._total(np.pi * self._radius**2) / 1e10, "km2")

    @property
    def mass(self) -> Quantity:
        """The total mass."""
        masses = self._model._scales.grain_mass * self._model._populations.size**3
        return quantity(self._total(masses), "g")

    @property
    def _radius(self) -> Array:
        return self._model._populations.size * self._model._scales.grain_radius

    def _total(self, per_grain: Array) -> Array:
        # Not BLAS, whose sums depend on its thread count.
        return np.einsum("...i,i->...", self._number, per_grain)


class Dust(_Abundances):
    """The dust at one age. `Model.at`, `Model.equilibrium` and `History` make it.

    Populations run from large grains to small, then around a lopsided belt, and then from
    the inner belt to the outer. Those of collisions come last.
    """

    def __init__(
        self, model: Model, number: Array, age: float | None, history: History | None = None
    ) -> None:
        super().__init__(model, number)
        self._age = age
        self._history = history

    def __repr__(self) -> str:
        when = "in equilibrium" if self._age is None else f"at {self._age:.4g} yr"
        return (
            f"<Dust {when}: {len(self.number)} populations,"
            f" cross-section {self.cross_section:.4g}, mass {self.mass:.4g}>"
        )

    @property
    def age(self) -> Quantity | None:
        """Time since production began, or None in equilibrium."""
        return None if self._age is None else quantity(self._age, "yr")

    @property
    def history(self) -> History | None:
        """The evolution that this is one moment of, or None in equilibrium."""
        return self._history

    @property
    def lifetime(self) -> Quantity:
        """Each population's lifetime against collisions; infinite if nothing can destroy it."""
        with np.errstate(divide="ignore", over="ignore"):
            return quantity(1 / self._loss, "yr")

    @property
    def mass_lost(self) -> Quantity | None:
        """The mass that the belt has lost as dust by this age, or None in equilibrium.

        Collisions have destroyed all of it but `mass`.
        """
        return None if self._age is None else quantity(self._model._mass_made(self._age), "g")

    @property
    def size_distribution(self) -> SizeDistribution:
        """Numbers, cross-sections and lifetimes by grain size.

        In an eccentric belt, a bin holds grains of one size relative to the blow-out size at their
        birthplace.
        """
        bins = self._model._populations.size_bin
        members = np.bincount(bins)
        radius = np.bincount(bins, self._radius) / members
        number = np.bincount(bins, self.number)
        widths = self._model._populations.size_widths * self._model._scales.grain_radius / MICRON
        # An empty bin's populations count equally toward its lifetime.
        weight = np.where(number[bins] > 0, self.number, 1)
        with np.errstate(divide="ignore", over="ignore"):
            lifetime = np.bincount(bins, weight) / np.bincount(bins, weight * self._loss)
        return SizeDistribution(
            radius=quantity(radius / MICRON, "um"),
            number=number.astype(float),
            number_per_radius=quantity(number / widths, "1/um"),
            cross_section=quantity(
                np.bincount(bins, self.number * np.pi * self._radius**2) / 1e10, "km2"
            ),
            lifetime=quantity(lifetime, "yr"),
        )

    @cached_property
    def _density(self) -> Density:
        model = self._model
        area = self.number * np.pi * (self._radius / model._scales.length) ** 2
        return model.scheme._density(self.disk, model._populations, area)

    @cached_property
    def _loss(self) -> Array:
        return loss_rates(self._model._rates, self.number * self._model._scales.rate)


def require_dust(dust: object) -> None:
    """Refuse anything but the dust at one age."""
    if not isinstance(dust, Dust):
        raise InputError(
            f"dust is a {type(dust).__name__}; it must be a ddisk.Dust, from model.at(age),"
            " model.equilibrium() or history[k]"
        )


class History(_Abundances):
    """The dust at several ages, from `Model.evolve`. ``history[k]`` is a `Dust`.

    `number` is [time, population]; `cross_section` and `mass` have one value per time.
    """

    def __init__(self, model: Model, times: Array, number: Array) -> None:
        super().__init__(model, number)
        times.flags.writeable = False
        self._times = times

    def __repr__(self) -> str:
        return (
            f"<History: {len(self)} times from {self._times.min():.4g} to"
            f" {self._times.max():.4g} yr, {self.number.shape[1]} populations>"
        )

    @property
    def times(self) -> Quantity:
        """The ages, in the order they were asked for."""
        return quantity(self._times, "yr")

    def __len__(self) -> int:
        return len(self._times)

    def __iter__(self) -> Iterator[Dust]:
        return (self[index] for index in range(len(self)))

    @overload
    def __getitem__(self, index: int) -> Dust: ...
    @overload
    def __getitem__(self, index: slice) -> History: ...
    def __getitem__(self, index: int | slice) -> Dust | History:
        if isinstance(index, slice):
            return History(self._model, self._times[index], self._number[index])
        index = operator.index(index)
        return Dust(self._model, self._number[index], float(self._times[index]), self)
