"""What each part of the disk sends toward the observer, in the form that the kernels take."""

from __future__ import annotations

import numpy as np

from .._constants import AU
from .._core.structs import Source
from .._grains.starlight import Band, luminosity, planck
from .scene import Scene
from .thermal import face_on_intensity


def sources(scene: Scene, band: Band | None, light: str) -> list[Source]:
    """The sources of one kind of light: total, scattered, thermal or polarized.

    Their tables are [longitude, node]. With lengths in au, they give intensities in cgs units.
    """
    found = [] if light == "thermal" else _scattered(scene, band, light == "polarized")
    if light == "thermal" or (light == "total" and _glows(scene, band)):
        table = face_on_intensity(scene, band) * scene.map.radii**2 / (2 * scene.map.thickness)
        found.append(Source(table, np.ones(2)))
    return found


def _scattered(scene: Scene, band: Band | None, polarized: bool) -> list[Source]:
    patterns = scene.grains.scattered(scene.map.grain_radius, band, polarized)
    return [Source(scene.map.table / (8 * np.pi * AU**2 * scene.map.thickness), patterns[0])]


def _glows(scene: Scene, band: Band | None) -> bool:
    """Whether even the warmest grains emit a billionth of what they scatter."""
    if band is None:
        return True
    nearest, smallest = scene.map.radii.min(), scene.map.grain_radius.min(keepdims=True)
    warmest = scene.grains.temperature(smallest, np.zeros(1, np.int64), np.array([nearest]))
    scattered = luminosity(scene.star, band) / (4 * np.pi * nearest * AU) ** 2
    return bool(
        planck(band.wavelengths, warmest).max() > 1e-9 * scene.grains.grains.albedo * scattered
    )
