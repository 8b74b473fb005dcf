"""Optical depths, and the cross-section within a radius."""

from __future__ import annotations

from typing import Any

import numpy as np
from astropy.units import Quantity

from .._description.values import quantity
from .._errors import InputError
from .._solver.dust import Dust, require_dust
from .._types import Array
from .distances import in_au


def optical_depth(dust: Dust, r: Any, *, width: Any = None) -> Array:
    """The optical depth normal to the disk: the grains' cross-section per unit area.

    Parameters
    ----------
    dust
        The dust at one age.
    r
        Distances from the star, in au or as angles.
    width
        If given, each value is the mean over an annulus of this full width, centered on `r`.
        Use it with `Streamlines`, whose values at a point spike at every orbit's turning points.
    """
    radius = _radii(dust, r, "r")
    if width is None:
        return dust._density.depth(radius.ravel()).reshape(radius.shape)[()]
    half = _radii(dust, width, "width") / 2
    try:
        radius, half = np.broadcast_arrays(radius, half)
    except ValueError:
        raise InputError(
            f"width has shape {half.shape}; it must be one value, or one for each r {radius.shape}"
        ) from None
    if np.any(half <= 1e-9 * np.maximum(radius, 1e-9)):
        raise InputError("width must be positive, and more than 2e-9 of r")
    edges = np.stack([np.maximum(radius - half, 0), radius + half])
    inner, outer = dust._density.enclosed(edges.ravel()).reshape(edges.shape)
    return np.maximum(outer - inner, 0) / (np.pi * (edges[1] ** 2 - edges[0] ** 2))


def enclosed_cross_section(dust: Dust, r: Any) -> Quantity:
    """The cross-section of the grains within `r` (au, or angles) of the star."""
    radius = _radii(dust, r, "r")
    area = dust._density.enclosed(radius.ravel()).reshape(radius.shape)
    return quantity(area * (dust.model._scales.length / 1e5) ** 2, "km2")


def radial_optical_depth(dust: Dust, r: Any = None) -> Array:
    """The optical depth along the midplane from the star to `r`, or through the whole disk."""
    radius = _radii(dust, 1e12 if r is None else r, "r")
    depth = dust._density.radial(radius.ravel()).reshape(radius.shape)
    return depth / (2 * dust.disk.belt.thickness)


def _radii(dust: Dust, value: Any, name: str) -> Array:
    require_dust(dust)
    return np.asarray(in_au(value, name, dust.disk.star) / dust.disk.belt.extent.outer)
