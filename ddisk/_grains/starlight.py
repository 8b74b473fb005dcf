"""A star's light: a black body's, or a spectrum's."""

from __future__ import annotations

import warnings
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._constants import LIGHT_SPEED, MICRON, SOLAR_LUMINOSITY, STEFAN_BOLTZMANN
from .._description.disk import Star
from .._description.spectrum import Spectrum
from .._types import Array
from .bands import Band, Bands, planck

_LOG_WAVELENGTHS = np.arange(np.log(1e-4), np.log(1e7), 0.002)  # on which light is added up
_CLOSE = 0.03  # in the logarithm of wavelength
_EXTENDED = 0.05  # of the luminosity, which may lie beyond a spectrum's ends without a warning


class StarShape(NamedTuple):
    """All that the shape of a star's spectrum depends on."""

    temperature: float
    spectrum: Spectrum | None

    @classmethod
    def of(cls, star: Star) -> StarShape:
        return cls(star.temperature, star.spectrum)


def luminosity(star: Star, band: Band | None) -> float:
    """In erg/s/Hz over a band, or in erg/s without one."""
    if band is None:
        return star.luminosity * SOLAR_LUMINOSITY
    return float(np.sum(band.weights * spectral_luminosity(star, band)))


def spectral_luminosity(star: Star, band: Band | Bands) -> Array:
    """In erg/s/Hz, at each of a band's wavelengths."""
    total = star.luminosity * SOLAR_LUMINOSITY
    if star.spectrum is None:
        surface = total / (STEFAN_BOLTZMANN * star.temperature**4)
        return surface * np.pi * planck(band.wavelengths, star.temperature)
    return total * _light(StarShape.of(star)).per_hertz(np.log(band.wavelengths), band.widths)


def starlight_shares(star: StarShape, wavelengths: Array) -> Array:
    """Weights for the mean over starlight of what is linear in ln λ between these wavelengths."""
    return _shares(star, wavelengths.tobytes())


@lru_cache(maxsize=16)
def _shares(star: StarShape, wavelengths: bytes) -> Array:
    light, height = _light(star), np.log(np.frombuffer(wavelengths))
    place = np.interp((light.height[1:] + light.height[:-1]) / 2, height, np.arange(len(height)))
    below = np.minimum(place.astype(int), len(height) - 2)
    upper = light.pieces * (place - below)
    both = np.append(below, below + 1), np.append(light.pieces - upper, upper)
    return np.bincount(*both, len(height)).astype(float)


class _Light:
    """One unit of luminosity, over every wavelength."""

    def __init__(self, star: StarShape) -> None:
        height = _LOG_WAVELENGTHS
        flux = planck(np.exp(height), star.temperature)
        beyond = np.zeros(len(height), bool)
        if star.spectrum is not None:
            known, given = np.log(star.spectrum.wavelength), np.array(star.spectrum.flux)
            height, given = np.union1d(height, known), given / given.max()
            black = planck(np.exp(height), star.temperature)
            ends = given[[0, -1]] / planck(np.exp(known[[0, -1]]), star.temperature)
            # Close rows sample lines, whose depths average as they are. Far ones sample a slope.
            gap = np.diff(known)[np.clip(np.searchsorted(known, height) - 1, 0, len(known) - 2)]
            sloped = np.exp(np.interp(height, known, np.log(given + 1e-300)))
            flux = np.where(gap < _CLOSE, np.interp(height, known, given), sloped)
            blue, red = height < known[0], height > known[-1]
            flux[blue], flux[red], beyond = black[blue] * ends[0], black[red] * ends[1], blue | red
        flux = flux / flux.max()
        per_log = flux * np.exp(-height) * (LIGHT_SPEED / MICRON)
        pieces = np.diff(height) * (per_log[1:] + per_log[:-1]) / 2
        self.height, self.pieces = height, pieces / pieces.sum()
        self._flux = flux / pieces.sum()
        # From the red end, where the light is faint, so that no difference loses it.
        self._redward = np.append(np.cumsum(self.pieces[::-1])[::-1], 0)
        if (share := self.pieces[beyond[1:]].sum()) > _EXTENDED:
            warnings.warn(
                f"{share:.0%} of the star's luminosity lies beyond the ends of star.spectrum, where"
                " it is taken to be a black body of star.temperature.",
                stacklevel=1,
            )

    def per_hertz(self, height: Array, width: Array) -> Array:
        """At these logarithms of wavelength, each averaged over its width unless that is 0."""
        there = np.interp(height, self.height, self._flux)
        blue, red = (
            np.interp(height + side * width, self.height, self._redward) for side in (-0.5, 0.5)
        )
        hertz = np.maximum(width, 1e-300) * (LIGHT_SPEED / MICRON) * np.exp(-height)
        return np.where((width > 1e-6) & (blue - red > 1e-12 * red), (blue - red) / hertz, there)


_light = lru_cache(maxsize=8)(_Light)
