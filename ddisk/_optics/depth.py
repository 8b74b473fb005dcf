"""Optical depths, and the cross-section within a radius."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from astropy.units import Quantity

from .._constants import AU, MICRON
from .._description.values import Range, common_shape, quantity
from .._errors import InputError
from .._solver.dust import Dust, map_of, require_dust
from .._types import Array
from .distances import in_au, require_few


class LocalSizes(NamedTuple):
    """The grains in one annulus, from the largest to the smallest."""

    radius: Quantity
    cross_section: Quantity  #: of each size bin
    number_per_radius: Quantity  #: dN/dR


def optical_depth(
    dust: Dust, r: Any, longitude: Any = None, *, width: Any = None, sizes: Any = None
) -> Array:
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
    sizes
        The least and the greatest radius, in µm, of the grains to count.
    """
    radius, dust_map = _radii(dust, r, "r"), map_of(dust)
    if sizes is not None:
        limits = Range(0, unit="um").convert_array(sizes, "sizes")
        if limits.shape != (2,) or limits[0] >= limits[1]:
            raise InputError(f"sizes is {sizes!r}; it must be a smaller radius and a larger one")
        dust_map = dust_map.between(*limits)
    if width is None:
        return _read(dust_map.depth, radius, longitude)
    half = _radii(dust, width, "width") / 2
    radius, half = _together(r=radius, width=half)
    if np.any(half <= 1e-9 * np.maximum(radius, 1e-9)):
        raise InputError("width must be positive, and more than 2e-9 of r")
    low, high = np.maximum(radius - half, 0), radius + half
    inner, outer = (_read(dust_map.enclosed, edge, longitude) for edge in (low, high))
    return np.maximum(outer - inner, 0) / (np.pi * (high**2 - low**2))


def enclosed_cross_section(dust: Dust, r: Any) -> Quantity:
    """The cross-section of the grains within `r` (au, or angles) of the star."""
    radius = _radii(dust, r, "r")
    area = _read(map_of(dust).enclosed, radius, None)
    return quantity(area * (AU / 1e5) ** 2, "km2")


def size_distribution(dust: Dust, inner: Any = 0, outer: Any = 1e12) -> LocalSizes:
    """The sizes of the grains between two distances from the star (au, or angles).

    Unlike `Dust.size_distribution`, it counts the grains on their way out.
    """
    low, high = _radii(dust, inner, "inner"), _radii(dust, outer, "outer")
    if low.ndim or high.ndim or low >= high:
        raise InputError(f"inner is {inner} and outer is {outer}; give two distances that rise")
    dust_map = map_of(dust)
    radius, edges = dust_map.size_bins
    rows = (dust_map.weighted(dust_map.grain_radius == each) for each in radius)
    area = np.array([np.diff(row.enclosed(np.array([low, high])))[0] for row in rows]) * AU**2
    number = np.maximum(area, 0) / (np.pi * (radius * MICRON) ** 2)
    return LocalSizes(
        quantity(radius[::-1], "um"),
        quantity(np.maximum(area, 0)[::-1] / 1e10, "km2"),
        quantity((number / np.diff(edges))[::-1], "1/um"),
    )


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
