"""Black bodies, and the band of wavelengths that is observed."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._constants import BOLTZMANN, LIGHT_SPEED, MICRON, PLANCK, SOLAR_LUMINOSITY, STEFAN_BOLTZMANN
from .._description.disk import Star
from .._description.observing import WAVELENGTH, Filter
from .._types import Array


class Band(NamedTuple):
    """Wavelengths in µm, and their weights in a mean."""

    wavelengths: Array
    weights: Array

    @classmethod
    def of(cls, wavelength: Any) -> Band:
        """From one wavelength, or a `Filter`."""
        if isinstance(wavelength, Filter):
            return cls(*wavelength._samples)
        return cls(np.array([WAVELENGTH.convert(wavelength, "wavelength")]), np.ones(1))

    @property
    def pivot(self) -> float:
        """The wavelength at which its mean F_ν converts to its mean F_λ."""
        return float(np.sum(self.weights * self.wavelengths**2) ** 0.5)


def planck(wavelength: Any, temperature: Any) -> Any:
    """B_ν in erg/s/cm²/Hz/sr, for a wavelength in µm and a temperature in K."""
    length = wavelength * MICRON
    energy = np.minimum(PLANCK * LIGHT_SPEED / (BOLTZMANN * length) / temperature, 600)
    return 2 * PLANCK * LIGHT_SPEED / length**3 / np.expm1(energy)


def luminosity(star: Star, band: Band | None) -> float:
    """In erg/s/Hz over a band, or in erg/s without one."""
    total = star.luminosity * SOLAR_LUMINOSITY
    if band is None:
        return total
    mean = float(np.sum(band.weights * planck(band.wavelengths, star.temperature)))
    return total * np.pi * mean / (STEFAN_BOLTZMANN * star.temperature**4)
