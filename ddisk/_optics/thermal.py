"""Grain temperatures, and the light that the grains emit.

A grain of radius R absorbs and emits with the efficiency (1 − Q_s) min(1, 2πR/λ).
"""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from astropy.units import Quantity

from .._constants import (
    AU,
    BOLTZMANN,
    JANSKY,
    LIGHT_SPEED,
    MICRON,
    PARSEC,
    PLANCK,
    STEFAN_BOLTZMANN,
)
from .._description.base import Part
from .._description.disk import Star
from .._description.observing import WAVELENGTH, Filter
from .._description.values import Range, common_shape, quantity
from .._solver.dust import Dust, require_dust
from .._types import Array
from .distances import distance_to, in_au, require_few
from .starlight import Band, luminosity, planck


def sed(dust: Dust, wavelengths: Any, *, star: bool = False) -> Quantity:
    """The dust's thermal flux density, in Jy, which is the same from every direction.

    `wavelengths` are in µm; a list may hold a `Filter` in place of any. With `star`, the star's
    black body is added. Scattered light is not included.
    """
    require_dust(dust)
    require_few(wavelengths, "wavelengths")
    listed = wavelengths if isinstance(wavelengths, list | tuple) else [wavelengths]
    if any(isinstance(each, Filter) for each in listed):
        bands, shape = map(Band.of, listed), (len(listed),) * (listed is wavelengths)
    else:
        values = WAVELENGTH.convert_array(wavelengths, "wavelengths")
        bands, shape = map(Band.of, values.ravel().tolist()), values.shape
    distance = distance_to(dust.disk.star, "a flux") * PARSEC
    emitters = Emitters(dust)
    area = dust._density.areas[emitters.places[1:]] * dust.model._scales.length**2
    power = [
        np.sum(area * emitters.intensity(band))
        + star * luminosity(dust.disk.star, band) / (4 * np.pi)
        for band in bands
    ]
    return quantity(np.reshape(power, shape) / (distance**2 * JANSKY), "Jy")


def fractional_luminosity(dust: Dust) -> float:
    """The share of the star's light that the dust absorbs, and emits again."""
    require_dust(dust)
    density = dust._density
    radius = density.sizes * dust.model._scales.grain_radius
    absorbed = (1 - dust.disk.grains.albedo) * _efficiency(radius, dust.disk.star.temperature)
    intercepted = (density.by_size * density.areas / (4 * np.pi * density.radii**2)).sum((1, 2))
    return float(np.sum(absorbed * intercepted))


def grain_temperature(star: Star, radius: Any, r: Any) -> Quantity:
    """The temperature of grains of a `radius` (µm) at a distance `r` (au) from the star."""
    size = Range(1e-4, 1e12, "um").convert_array(radius, "radius") * MICRON
    distance = in_au(r, "r", Part(Star).convert(star, "star"), 1e-6) * AU
    common_shape({"radius": size, "r": distance})
    return quantity(temperature(star, size, distance), "K")


def temperature(star: Star, size: Any, distance: Any) -> Array:
    """Where emission balances absorption. Lengths are in cm."""
    black = (luminosity(star, None) / (16 * np.pi * STEFAN_BOLTZMANN * distance**2)) ** 0.25
    scale, (x, efficiency) = _wien_scale(size), _planck_means()
    balance = 4 * np.log(scale * black) + np.log(_efficiency(size, star.temperature))
    return np.exp(np.interp(balance, 4 * x + efficiency, x)) / scale


class Emitters:
    """The entries of a dust's table of optical depth that are not empty."""

    def __init__(self, dust: Dust) -> None:
        density, scales = dust._density, dust.model._scales
        self.places = np.nonzero(density.by_size)
        self._depth = density.by_size[self.places] * (1 - dust.disk.grains.albedo)
        self._size = density.sizes[self.places[0]] * scales.grain_radius
        distance = density.radii[self.places[1:]] * scales.length
        self._temperature = temperature(dust.disk.star, self._size, distance)

    def intensity(self, band: Band | None) -> Array:
        """Each one's intensity when seen face-on, in cgs units; without a band, bolometric."""
        if band is None:
            emitted = STEFAN_BOLTZMANN / np.pi * self._temperature**4
            return self._depth * emitted * _efficiency(self._size, self._temperature)
        total = np.zeros(len(self._depth))
        for wavelength, weight in zip(*band, strict=True):
            efficiency = np.minimum(2 * np.pi / (wavelength * MICRON) * self._size, 1)
            total += weight * efficiency * planck(wavelength, self._temperature)
        return self._depth * total


def _wien_scale(size: Any) -> Any:
    """Times a temperature, this is x: 2πR over the wavelength at which hν = kT."""
    return 2 * np.pi * size * BOLTZMANN / (PLANCK * LIGHT_SPEED)


def _efficiency(size: Any, kelvin: Any) -> Array:
    """The mean of min(1, 2πR/λ) over a black body's spectrum."""
    return np.exp(np.interp(np.log(_wien_scale(size) * kelvin), *_planck_means()))


@cache
def _planck_means() -> tuple[Array, Array]:
    """The logarithms of x and of that mean."""
    edges = np.linspace(-40, 40, 16_001)
    energy = np.exp((edges[1:] + edges[:-1]) / 2)  # hν/kT
    share = energy**4 / np.expm1(np.minimum(energy, 600)) * (energy < 600)
    share /= share.sum()
    below = np.append(0, np.cumsum(share * energy))
    above = np.append(np.cumsum(share[::-1])[::-1], 0)
    return -edges[::-4], np.log(below * np.exp(-edges) + above)[::-4]
