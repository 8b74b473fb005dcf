"""What goes with an observed image: its noise, its mask and its PSF."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import numpy as np
from astropy import units as u

from ..._description.observing import PIXEL_SCALE, Beam
from ..._description.values import Range
from ..._errors import InputError
from ..._optics.pixel_grid import PixelGrid, PixelShape
from ..._optics.psf import PSF
from ..._types import Array
from ..access import PathLike
from ..units import written_unit
from .bunit import other_unit
from .geometry import Overrides
from .planes import Plane, open_plane
from .psfs import Host, psf_of

_ANNULUS = 2  # pixels wide
_FEWEST = 8  # pixels in an annulus, for a scatter
_MAD_TO_SIGMA = 1.4826
_PLACE_KEYS = ("path", "extension", "plane")
_PSF_KEYS = (*_PLACE_KEYS, "center", *Overrides._fields)


def is_file(given: Any) -> bool:
    """Whether an option points to a file, and is not a value such as "3 mJy/beam"."""
    if not isinstance(given, str):
        return isinstance(given, os.PathLike | Mapping)
    try:
        float(given.split()[0])
    except (ValueError, IndexError):
        return True
    return os.path.isfile(given)


@dataclass
class Frame:
    """The image's file and pixels, to which its companions are referred."""

    path: PathLike
    extension: Any
    shape: tuple[int, ...]
    grid: PixelGrid
    stated: PixelGrid | None  # by its header, before any option
    bunit: u.UnitBase | None  # if its header's unit is in use

    def open(
        self, given: Any, name: str, keys: tuple[str, ...] = _PLACE_KEYS
    ) -> AbstractContextManager[Plane]:
        """The image at a path, or at a mapping of path, extension and plane."""
        if not isinstance(given, Mapping):
            return open_plane(given, None, None)
        if not set(given) & set(_PLACE_KEYS) or set(given) - set(keys):
            raise InputError(
                f"{name} is {given!r}; its keys must be {', '.join(keys[:-1])} or {keys[-1]}"
            )
        extension = given.get("extension", None if "path" in given else self.extension)
        return open_plane(given.get("path", self.path), extension, given.get("plane"))

    def noise(
        self, given: Any, name: str, star: tuple[float, float]
    ) -> tuple[Array, u.UnitBase | None]:
        """As `pixels`, and the unit if it has one of its own."""
        unit = None
        if isinstance(given, Mapping) and "radius" in given:
            if "unit" in given:
                unit = written_unit(str(given["unit"]), f"the unit of {name}")
            given = self._by_radius(given, name, star)
        elif isinstance(given, u.Quantity):
            given, unit = given.value, given.unit
        elif is_file(given):
            with self.open(given, name) as found:
                given, unit = found.data, other_unit(found.header, self.bunit)
        elif isinstance(given, str):
            number, *rest = given.split(maxsplit=1)
            given = float(number)
            unit = written_unit(rest[0], f"the unit of {name}") if rest else None
        return self.pixels(given, name), unit

    def _by_radius(self, given: Mapping[str, Any], name: str, star: tuple[float, float]) -> Array:
        """Linear between the radii, and held beyond them."""
        if given.keys() - {"unit"} != {"radius", "value"}:
            raise InputError(
                f"{name} has {', '.join(given)}; it must have radius, value and perhaps unit"
            )
        radius = Range(0, 1e6, "arcsec").convert_array(given["radius"], f"{name}.radius")
        value = Range(1e-100).convert_array(given["value"], f"{name}.value")
        if (
            radius.ndim != 1
            or not radius.size
            or radius.shape != value.shape
            or np.any(np.diff(radius) <= 0)
        ):
            raise InputError(
                f"{name}.radius is {radius.tolist()}; it must rise, with one for each value"
            )
        y, x = np.ogrid[: self.shape[0], : self.shape[1]]
        distance = np.hypot(*self.grid.shape.squared(x - star[0], y - star[1])) * self.grid.scale
        return np.interp(distance, radius, value)

    def pixels(self, given: Any, name: str) -> Array:
        """One number for each pixel, from a file, an array or a single number."""
        values = given
        if is_file(given):
            with self.open(given, name) as found:
                values = found.data
        try:
            array: Array = np.ma.filled(np.ma.asarray(values, float), np.nan)
        except (TypeError, ValueError):
            raise InputError(f"{name} must be a number, an array or a FITS file") from None
        if array.shape not in ((), self.shape):
            raise InputError(f"{name} has shape {array.shape}; it must be {self.shape}")
        return np.broadcast_to(array, self.shape).copy()

    def psf(self, given: Any) -> Beam | PSF:
        """A beam or a PSF."""
        if isinstance(given, Beam | PSF):
            return given
        options = given if isinstance(given, Mapping) else {}
        if "major" in options:
            if set(given) - {"major", "minor", "position_angle"}:
                raise InputError(f"psf is {given!r}; a beam has major, minor and position_angle")
            return Beam(**given)
        if not is_file(given):
            return Beam(PIXEL_SCALE.convert(given, "psf"))
        overrides = Overrides(*map(options.get, Overrides._fields))
        host = Host(self.grid, self.stated, same_file=bool(options) and "path" not in options)
        with self.open(given, "psf", _PSF_KEYS) as found:
            try:
                return psf_of(found, overrides, options.get("center"), host)
            except InputError as error:
                where = ", beside path in a mapping for psf" * ("; give " in str(error))
                raise InputError(f"{error}{where}") from None


def annular_noise(blank: Array, star_x: float, star_y: float, shape: PixelShape) -> Array:
    """Each pixel's noise, from the median absolute deviation of `blank` in its annulus."""
    y, x = np.ogrid[: blank.shape[0], : blank.shape[1]]
    rings = (np.hypot(*shape.squared(x - star_x, y - star_y)) // _ANNULUS).astype(int).ravel()
    order = np.argsort(rings, kind="stable")
    noise = np.full(blank.size, np.nan)
    flat = blank.ravel()
    for members in np.split(order, np.flatnonzero(np.diff(rings[order])) + 1):
        values = flat[members][np.isfinite(flat[members])]
        if len(values) >= _FEWEST:
            noise[members] = _MAD_TO_SIGMA * np.median(np.abs(values - np.median(values)))
    if not (noise > 0).any():
        raise InputError("noise_from has no scatter in any annulus; it must be an image of noise")
    return noise.reshape(blank.shape)
