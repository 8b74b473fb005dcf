"""The kind of grain that a description asks for."""

from __future__ import annotations

from functools import lru_cache

from .._description.disk import Grains, Star
from .grey import GreyGrains
from .lit import LitGrains
from .material import MaterialGrains, SingleGrains


@lru_cache(maxsize=8)
def lit_grains(star: Star, grains: Grains) -> LitGrains:
    """These grains in this star's light."""
    if grains.material is None:
        return GreyGrains(star, grains)
    return MaterialGrains(star, grains, grains.material)


def single_grains(star: Star, grains: Grains) -> LitGrains:
    """The same, but with no averaging over nearby sizes."""
    if grains.material is None:
        return GreyGrains(star, grains)
    return SingleGrains(star, grains, grains.material)
