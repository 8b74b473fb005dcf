"""Black bodies, and the band of wavelengths that is observed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from .._constants import BOLTZMANN, LIGHT_SPEED, MICRON, PLANCK, SOLAR_LUMINOSITY, STEFAN_BOLTZMANN
from .._description.disk import Star
from .._description.observing import WAVELENGTH, Filter
from .._types import Array, Indices


class Band(NamedTuple):
    """Wavelengths in µm, and their weights in a mean."""

    wavelengths: Array
    weights: Array

    @classmethod
    def of(cls, wavelength: Any) -> Band:
        """From one wavelength, or a `Filter`."""
        if isinstance(wavelength, Filter):
            return _sampled(wavelength)
        return cls(np.array([WAVELENGTH.convert(wavelength, "wavelength")]), np.ones(1))

    @property
    def pivot(self) -> float:
        """The wavelength at which its mean F_ν converts to its mean F_λ."""
        return float(np.sum(self.weights * self.wavelengths**2) ** 0.5)


class Bands(NamedTuple):
    """Several bands, one after another."""

    wavelengths: Array
    weights: Array
    starts: Indices  # of each band

    @classmethod
    def of(cls, bands: Sequence[Band]) -> Bands:
        """From a list of them."""
        wavelengths, weights = (np.concatenate(column) for column in zip(*bands, strict=True))
        return cls(
            wavelengths, weights, np.cumsum([0, *(len(each.weights) for each in bands[:-1])])
        )

    @classmethod
    def single(cls, wavelengths: Array) -> Bands:
        """From one wavelength for each."""
        return cls(wavelengths, np.ones(len(wavelengths)), np.arange(len(wavelengths)))

    def sums(self, values: Array) -> Array:
        """Each band's sum of a value at every wavelength."""
        return np.add.reduceat(values, self.starts)


@lru_cache(maxsize=256)
def _sampled(curve: Filter) -> Band:
    """Up to 32 wavelengths, and weights that add up to 1."""
    edges = np.union1d(
        np.geomspace(curve.wavelength[0], curve.wavelength[-1], 2049), curve.wavelength
    )
    middle = (edges[1:] + edges[:-1]) / 2
    weight = np.interp(middle, curve.wavelength, curve.transmission) * np.diff(edges)
    weight /= middle if curve.detector == "photon" else middle**2
    height, weight = np.log(middle[weight > 0]), weight[weight > 0]
    bins = np.unique(((height - height[0]) * 32 // (np.ptp(height) + 1e-9)), return_inverse=True)[1]
    total = np.bincount(bins, weight)
    return Band(np.exp(np.bincount(bins, weight * height) / total), total / total.sum())


def planck(wavelength: Any, temperature: Any) -> Any:
    """B_ν in erg/s/cm²/Hz/sr, for a wavelength in µm and a temperature in K."""
    length = wavelength * MICRON
    energy = np.minimum(PLANCK * LIGHT_SPEED / (BOLTZMANN * length) / temperature, 600)
    return 2 * PLANCK * LIGHT_SPEED / length**3 / np.expm1(energy)


def luminosity(star: Star, band: Band | None) -> float:
    """In erg/s/Hz over a band, or in erg/s without one."""
    if band is None:
        return star.luminosity * SOLAR_LUMINOSITY
    return float(np.sum(band.weights * spectral_luminosity(star, band.wavelengths)))


def spectral_luminosity(star: Star, wavelength: Array) -> Array:
    """In erg/s/Hz, at wavelengths in µm."""
    surface = star.luminosity * SOLAR_LUMINOSITY / (STEFAN_BOLTZMANN * star.temperature**4)
    return surface * np.pi * planck(wavelength, star.temperature)
