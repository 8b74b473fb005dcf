"""Dust, and the starlight on it."""

from __future__ import annotations

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from .._core.structs import Ellipse
from .._grains.kinds import lit_grains
from .._grains.lit import LitGrains
from .._solver.dust import Dust, map_of
from .._solver.dust_map import DustMap
from .._types import Array, Indices


class Scene:
    """All that any kind of light needs. It knows of no model."""

    def __init__(self, dust_map: DustMap, grains: LitGrains) -> None:
        self.map, self.grains, self.star = dust_map, grains, grains.star
        self.shape = Ellipse(eccentricity=dust_map.eccentricity, periapse=dust_map.periapse)

    @cached_property
    def occupied(self) -> tuple[Indices, Indices, Array]:
        """The size, the flat [longitude, node] and the depth of each entry that holds dust."""
        depth = self.map.by_size.reshape(len(self.map.grain_radius), -1)
        filled = depth > 0
        size, place = np.nonzero(filled)
        return size, place, depth[filled]

    @cached_property
    def temperature(self) -> Array:
        """That of each entry of `occupied`."""
        size, place, _ = self.occupied
        return self.grains.temperature(self.map.grain_radius, size, self.map.radii.ravel()[place])


_SCENES: WeakKeyDictionary[Dust, Scene] = WeakKeyDictionary()


def scene_of(dust: Dust) -> Scene:
    """The scene of a `Dust`, which is kept for as long as that is."""
    dust_map = map_of(dust)
    if (scene := _SCENES.get(dust)) is None:
        scene = _SCENES[dust] = Scene(dust_map, lit_grains(dust.disk.star, dust.disk.grains))
    return scene
