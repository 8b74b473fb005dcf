"""What every kind of grain tells the other layers. Radii and wavelengths are in µm."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from .._constants import AU, LIGHT_SPEED, MICRON, SOLAR_GM, SOLAR_LUMINOSITY, STEFAN_BOLTZMANN
from .._description.disk import Grains, Star
from .._types import Array, Indices
from .starlight import Band, luminosity

# The kernels' tables of the scattering angle are even in ±(1 − √(1 − |cosine|)).
_STEPS = np.linspace(-1, 1, 2049)
COSINES = np.sign(_STEPS) * (1 - (1 - np.abs(_STEPS)) ** 2)


class LitGrains(ABC):
    """Grains of one make-up, in the light of one star."""

    def __init__(self, star: Star, grains: Grains) -> None:
        self.star, self.grains = star, grains
        #: β times the radius, for a pressure efficiency of 1.
        self.pressure = (3 * SOLAR_LUMINOSITY * star.luminosity) / (
            16 * math.pi * SOLAR_GM * star.mass * LIGHT_SPEED * grains.density * MICRON
        )

    @abstractmethod
    def beta(self, radius: Array) -> Array:
        """Radiation pressure over gravity."""

    @abstractmethod
    def radius_at(self, beta: Any) -> Any:
        """The largest radius that has this β."""

    @abstractmethod
    def absorption(self, radius: Array, wavelength: Array) -> Array:
        """The efficiency of absorption, as [radius, wavelength]."""

    @abstractmethod
    def absorbed(self, radius: Array) -> Array:
        """The efficiency of absorption, averaged over the starlight."""

    @abstractmethod
    def temperature(self, radius: Array, which: Indices, distance: Array) -> Array:
        """That of the grains of ``radius[which]`` at each distance in au, in K."""

    @abstractmethod
    def scattered(self, radius: Array, band: Band | None, polarized: bool) -> Array:
        """The star's luminosity, times the efficiency of scattering and the phase function.

        It is [radius, angle] at `COSINES`, with a single row if all sizes scatter alike.
        """

    def black_temperature(self, distance: Array) -> Array:
        """That of a black body at a distance in au."""
        flux = luminosity(self.star, None) / (4 * np.pi * (distance * AU) ** 2)
        return (flux / (4 * STEFAN_BOLTZMANN)) ** 0.25
