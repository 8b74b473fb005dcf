"""The sizes that turn the kernels' orbit units into physical ones."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..._constants import AU, MICRON, SOLAR_GM, YEAR
from ..._description.disk import Disk
from ..._grains.kinds import lit_grains
from ..._grains.lit import LitGrains
from ..._types import Array


@dataclass(frozen=True)
class Scales:
    """A disk's natural units, in cgs."""

    length: float  # the belt's outer radius
    speed: float  # of a circular orbit there
    grain_radius: float  # R_min, that of the smallest grains
    grain_mass: float
    strength: float  # the grains', in orbit units
    grains: LitGrains

    @classmethod
    @lru_cache(maxsize=1)
    def of(cls, disk: Disk) -> Scales:
        grains = disk.grains
        gravity = SOLAR_GM * disk.star.mass
        length = AU * disk.belt.extent.outer
        lit = lit_grains(disk.star, grains)
        radius = MICRON * float(lit.radius_at(grains.beta_range[1]))
        mass = 4 * math.pi / 3 * grains.density * radius**3
        return cls(
            length,
            math.sqrt(gravity / length),
            radius,
            mass,
            grains.strength * length / gravity,
            lit,
        )

    def sizes(self, grey: Array) -> tuple[Array, Array]:
        """The radius over R_min where a grey grain of the same β has `grey`, and its derivative."""
        if self.grains.size_law is None:
            return grey, np.ones(grey.shape)
        beta = self.grains.grains.beta_range[1] / grey
        size = self.grains.radius_at(beta) * (MICRON / self.grain_radius)
        return size, size / grey * self.grains.steepness(beta)

    def beta(self, size: Array) -> Array:
        """That of grains with these radii over R_min."""
        grains = self.grains.grains
        if self.grains.size_law is None:
            return grains.beta_range[1] / size
        # Through `sizes`, so that the two agree at the very edge of blow-out.
        grey = np.geomspace(1, 2 * grains.beta_range[1] / grains.beta_range[0], 1000)
        return grains.beta_range[1] / np.exp(
            np.interp(np.log(size), np.log(self.sizes(grey)[0]), np.log(grey))
        )

    @property
    def time(self) -> float:
        """The orbit unit of time, in yr: the period at the outer radius over 2π."""
        return self.length / self.speed / YEAR

    @property
    def rate(self) -> float:
        """The unit of a scheme's collision rates, per yr."""
        return (self.grain_radius / self.length) ** 2 / self.time
