"""Optical depths, and the cross-section within a radius."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from astropy.units import Quantity

from .._constants import AU
from .._description.values import Range, common_shape, quantity
from .._errors import InputError
from .._solver.dust import Dust, map_of, require_dust
from .._types import Array
from .distances import in_au, require_few


def optical_depth(dust: Dust, r: Any, longitude: Any = None, *, width: Any = None) -> Array:
    """The optical depth normal to the disk: the grains' cross-section per unit area.

    Parameters
    ----------
    dust
        The dust at one age.
    r
        Distances from the star, in au or as angles.
    longitude
        In degrees, measured as `Belt.periapse` is. It broadcasts against `r`. Without it, a
        lopsided disk gives its mean over longitude.
    width
        If given, each value is the mean over an annulus of this full width, centered on `r`.
        Use it with `Streamlines`, whose values at a point spike at every orbit's turning points.
    """
    radius = _radii(dust, r, "r")
    if width is None:
        return _read(map_of(dust).depth, radius, longitude)
    half = _radii(dust, width, "width") / 2
    radius, half = _together(r=radius, width=half)
    if np.any(half <= 1e-9 * np.maximum(radius, 1e-9)):
        raise InputError("width must be positive, and more than 2e-9 of r")
    low, high = np.maximum(radius - half, 0), radius + half
    inner, outer = (_read(map_of(dust).enclosed, edge, longitude) for edge in (low, high))
    return np.maximum(outer - inner, 0) / (np.pi * (high**2 - low**2))


def enclosed_cross_section(dust: Dust, r: Any) -> Quantity:
    """The cross-section of the grains within `r` (au, or angles) of the star."""
    radius = _radii(dust, r, "r")
    area = _read(map_of(dust).enclosed, radius, None)
    return quantity(area * (AU / 1e5) ** 2, "km2")


def radial_optical_depth(dust: Dust, r: Any = None, longitude: Any = None) -> Array:
    """The optical depth along the midplane from the star to `r`, or through the whole disk.

    `longitude` is as in `optical_depth`.
    """
    radius = _radii(dust, 1e12 if r is None else r, "r")
    return _read(map_of(dust).radial, radius, longitude) / (2 * map_of(dust).thickness)


def _read(sample: Callable[[Array, Array | None], Array], radius: Array, longitude: Any) -> Array:
    if longitude is None:
        return sample(radius.ravel(), None).reshape(radius.shape)[()]
    require_few(longitude, "longitude")
    angle = np.radians(Range(unit="deg").convert_array(longitude, "longitude"))
    radius, angle = _together(r=radius, longitude=angle)
    return sample(radius.ravel(), angle.ravel()).reshape(radius.shape)[()]


def _together(**arrays: Array) -> tuple[Array, ...]:
    shape = common_shape(arrays)
    return tuple(np.broadcast_to(array, shape) for array in arrays.values())


def _radii(dust: Dust, value: Any, name: str) -> Array:
    require_dust(dust)
    return np.asarray(in_au(value, name, dust.disk.star))
