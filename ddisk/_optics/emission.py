"""What each part of the disk sends toward the observer, in the form that the kernels take."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._errors import InputError
from .._solver.dust import Dust
from .._types import Array
from .starlight import Band, luminosity, planck
from .thermal import Emitters, temperature

# The kernels' tables of the scattering angle are even in ±(1 − √(1 − |cosine|)).
_STEPS = np.linspace(-1, 1, 2049)
_COSINES = np.sign(_STEPS) * (1 - (1 - np.abs(_STEPS)) ** 2)


class Source(NamedTuple):
    """The intensity in cgs units is the integral of table × phase / r³ along a line of sight."""

    table: Array  # [longitude, node], as in the dust's density
    phase: Array


def sources(dust: Dust, band: Band | None, light: str) -> list[Source]:
    """The sources of one kind of light: total, scattered, thermal or polarized."""
    found = [] if light == "thermal" else [_scattered(dust, band, light == "polarized")]
    if light == "thermal" or (light == "total" and _glows(dust, band)):
        found.append(_thermal(dust, band))
    return found


def _scattered(dust: Dust, band: Band | None, polarized: bool) -> Source:
    disk = dust.disk
    phase = disk.grains.scattering._at(_COSINES)
    if polarized:
        if disk.grains.polarization is None:
            raise InputError(
                "grains.polarization is missing; polarized light needs it, such as"
                ' ddisk.phase.Rayleigh(0.5), or [grains.polarization] with name = "rayleigh"'
            )
        phase = phase * disk.grains.polarization._at(_COSINES)
    flux = luminosity(disk.star, band) / (4 * np.pi * dust.model._scales.length**2)
    return Source(
        dust._density.table * (disk.grains.albedo * flux / (2 * disk.belt.thickness)), phase
    )


def _thermal(dust: Dust, band: Band | None) -> Source:
    emitters, radii = Emitters(dust), dust._density.radii
    table = np.zeros(radii.shape)
    np.add.at(table, emitters.places[1:], emitters.intensity(band))
    return Source(table * radii**2 / (2 * dust.disk.belt.thickness), np.ones(2))


def _glows(dust: Dust, band: Band | None) -> bool:
    """Whether even the warmest grains emit a billionth of what they scatter."""
    if band is None:
        return True
    star, scales, density = dust.disk.star, dust.model._scales, dust._density
    nearest = density.radii.min() * scales.length
    warmest = temperature(star, density.sizes.min() * scales.grain_radius, nearest)
    scattered = dust.disk.grains.albedo * luminosity(star, band) / (4 * np.pi * nearest) ** 2
    return bool(planck(band.wavelengths, warmest).max() > 1e-9 * scattered)
