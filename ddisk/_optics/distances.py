"""Distances from the star, given in au or as angles on the sky."""

from __future__ import annotations

from typing import Any

from .. import _limits
from .._description.disk import Star
from .._description.values import Range, is_angle
from .._errors import InputError
from .._types import Array


def distance_to(star: Star, purpose: str) -> float:
    """The star's distance in pc, which `purpose` needs."""
    if star.distance is None:
        raise InputError(f"star.distance is missing; {purpose} needs it, in pc")
    return star.distance


def in_au(value: Any, name: str, star: Star, low: float = 0) -> Array:
    """Lengths or angles, as an array in au."""
    require_few(value, name)
    if is_angle(value):
        angle = Range(low, 1e12, "arcsec").convert_array(value, name)
        return angle * distance_to(star, f"{name} as an angle")
    return Range(low, 1e12, "au").convert_array(value, name)


def require_few(value: Any, name: str) -> None:
    """Refuse an array that is beyond the limit, before it is copied."""
    count = len(value) if isinstance(value, list | tuple | range) else getattr(value, "size", 1)
    _limits.require_within(count, _limits.POINTS, f"values of {name}", 40 * count)
