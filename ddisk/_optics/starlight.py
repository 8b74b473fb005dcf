"""The star's black-body spectrum."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._constants import BOLTZMANN, LIGHT_SPEED, MICRON, PLANCK, SOLAR_LUMINOSITY, STEFAN_BOLTZMANN
from .._description.disk import Star


def planck(wavelength: Any, temperature: Any) -> Any:
    """B_ν in erg/s/cm²/Hz/sr, for a wavelength in µm and a temperature in K."""
    length = wavelength * MICRON
    energy = np.minimum(PLANCK * LIGHT_SPEED / (BOLTZMANN * length) / temperature, 600)
    return 2 * PLANCK * LIGHT_SPEED / length**3 / np.expm1(energy)


def luminosity(star: Star, wavelength: Any = None) -> Any:
    """In erg/s/Hz at a wavelength in µm, or in erg/s without one."""
    total = star.luminosity * SOLAR_LUMINOSITY
    if wavelength is None:
        return total
    share = np.pi * planck(wavelength, star.temperature) / (STEFAN_BOLTZMANN * star.temperature**4)
    return total * share
