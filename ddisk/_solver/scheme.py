"""What a scheme must provide: a table of populations and a matrix of destruction rates."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Self

import numpy as np

from .._description.base import Description
from .._description.disk import Disk
from .._types import Array, Indices
from .density import Density


@dataclass(frozen=True, eq=False)
class Populations:
    """Grains of one size born in one place; each array has one entry per population."""

    beta: Array
    birth: Array  # the parents' semimajor axis, in units of the belt's outer radius
    size: Array  # grain radius over that of the smallest grains
    size_bin: Indices  # 0 for the largest grains
    production: Array  # grains made per smallest-grain mass of dust
    size_widths: Array  # one to each size bin: the range of size that it stands for
    origin: Indices  # 0 for the belt; collisions count from 1. `production` is within each origin
    release: Array | None = None  # the longitude of birth from the periapse, if it matters
    parent_eccentricity: float = 0

    @property
    def eccentricity(self) -> Array:
        direction = 1 if self.release is None else np.exp(1j * self.release)
        return np.abs(self.parent_eccentricity + self.beta * direction) / (1 - self.beta)

    @property
    def axis(self) -> Array:
        """The semimajor axis."""
        latus = self.birth * (1 - self.parent_eccentricity**2) / (1 - self.beta)
        return latus / (1 - self.eccentricity**2)

    @property
    def period(self) -> Array:
        """In orbit units."""
        return 2 * np.pi * np.sqrt(self.axis**3 / (1 - self.beta))


class Encounters(NamedTuple):
    """Meetings of chosen pairs of populations, in orbit units."""

    pair: Indices  # which of the chosen pairs meets
    weight: Array  # in proportion to how often, among the meetings of that pair
    radius: Array
    target_speed2: Array  # the squared speeds
    impactor_speed2: Array
    impact_speed2: Array


class Scheme(Description, ABC):
    """A way of dividing a disk's dust into populations and finding how fast they collide."""

    _prefix = "scheme."
    _known_as = "ddisk.Continuum() or ddisk.Streamlines()"
    _smooth: ClassVar[bool]  # whether its results vary smoothly with the belt's radii

    @abstractmethod
    def _resolve(self, disk: Disk) -> Self:
        """This scheme with every choice of resolution made for `disk`."""

    @abstractmethod
    def _doubled(self) -> Self:
        """A resolved scheme at twice the resolution."""

    @abstractmethod
    def _populations(self, disk: Disk) -> Populations:
        """The populations of a resolved scheme."""

    @abstractmethod
    def _rates(self, disk: Disk, populations: Populations) -> Array:
        """Destruction rates per pair of grains, [impactor, target], in units of `Scales.rate`."""

    @abstractmethod
    def _rates_key(self, disk: Disk) -> object:
        """All that `_rates` depends on: disks with equal keys have equal rates."""

    @abstractmethod
    def _density(self, disk: Disk, populations: Populations, area: Array) -> Density:
        """Where the dust is, given each population's cross-section in squared outer radii."""

    @abstractmethod
    def _encounters(
        self, disk: Disk, populations: Populations, targets: Indices, impactors: Indices
    ) -> Encounters:
        """Where and how fast each target meets its impactor."""
