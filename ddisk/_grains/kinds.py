"""The kind of grain that a description asks for."""

from __future__ import annotations

from functools import lru_cache

from .._description.disk import Grains, Star
from .grey import GreyGrains
from .lit import LitGrains


@lru_cache(maxsize=8)
def lit_grains(star: Star, grains: Grains) -> LitGrains:
    """These grains in this star's light."""
    return GreyGrains(star, grains)
