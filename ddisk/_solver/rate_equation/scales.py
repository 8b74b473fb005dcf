"""The sizes that turn the kernels' orbit units into physical ones."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

from ..._constants import AU, MICRON, SOLAR_GM, YEAR
from ..._description.disk import Disk
from ..._grains.kinds import lit_grains


@dataclass(frozen=True)
class Scales:
    """A disk's natural units, in cgs."""

    length: float  # the belt's outer radius
    speed: float  # of a circular orbit there
    grain_radius: float  # R_min, that of the smallest grains
    grain_mass: float
    strength: float  # the grains', in orbit units

    @classmethod
    @lru_cache(maxsize=1)
    def of(cls, disk: Disk) -> Scales:
        grains = disk.grains
        gravity = SOLAR_GM * disk.star.mass
        length = AU * disk.belt.extent.outer
        radius = MICRON * float(lit_grains(disk.star, grains).radius_at(grains.beta_range[1]))
        mass = 4 * math.pi / 3 * grains.density * radius**3
        return cls(
            length, math.sqrt(gravity / length), radius, mass, grains.strength * length / gravity
        )

    @property
    def time(self) -> float:
        """The orbit unit of time, in yr: the period at the outer radius over 2π."""
        return self.length / self.speed / YEAR

    @property
    def rate(self) -> float:
        """The unit of a scheme's collision rates, per yr."""
        return (self.grain_radius / self.length) ** 2 / self.time
