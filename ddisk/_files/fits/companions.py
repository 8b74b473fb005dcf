"""What goes with an observed image: its noise, its mask and its PSF."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from astropy.io import fits

from ..._description.observing import PIXEL_SCALE, Beam
from ..._errors import InputError
from ..._optics.psf import PSF
from ..._types import Array
from ..access import PathLike
from .access import open_fits
from .header import readable
from .planes import header_scale, pick_image

_ANNULUS = 2  # pixels wide
_FEWEST = 8  # pixels in an annulus, for a scatter
_MAD_TO_SIGMA = 1.4826


def load_plane(path: PathLike, extension: Any, plane: Any) -> tuple[Array, fits.Header]:
    """One image of a FITS file, and its header."""
    with open_fits(path) as hdus:
        data, header = pick_image(hdus, extension, plane)
        return data, readable(header)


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
    """The image's file and shape, to which its companions are referred."""

    path: PathLike
    extension: Any
    shape: tuple[int, ...]

    def load(self, given: Any, name: str) -> tuple[Array, fits.Header]:
        """The image at a path, or at a mapping of path, extension and plane."""
        if not isinstance(given, Mapping):
            return load_plane(given, None, None)
        if not given or set(given) - {"path", "extension", "plane"}:
            raise InputError(f"{name} is {given!r}; its keys must be path, extension or plane")
        extension = given.get("extension", None if "path" in given else self.extension)
        return load_plane(given.get("path", self.path), extension, given.get("plane"))

    def pixels(self, given: Any, name: str) -> Array:
        """One number for each pixel, from a file, an array or a single number."""
        values = self.load(given, name)[0] if is_file(given) else given
        try:
            array: Array = np.ma.filled(np.ma.asarray(values, float), np.nan)
        except (TypeError, ValueError):
            raise InputError(f"{name} must be a number, an array or a FITS file") from None
        if array.shape not in ((), self.shape):
            raise InputError(f"{name} has shape {array.shape}; it must be {self.shape}")
        return np.broadcast_to(array, self.shape).copy()

    def psf(self, given: Any, pixel_scale: float) -> Beam | PSF:
        """A beam or a PSF. A file that states no scale has the image's."""
        if isinstance(given, Beam | PSF):
            return given
        if isinstance(given, Mapping) and "major" in given:
            if set(given) - {"major", "minor", "position_angle"}:
                raise InputError(f"psf is {given!r}; a beam has major, minor and position_angle")
            return Beam(**given)
        if not is_file(given):
            return Beam(PIXEL_SCALE.convert(given, "psf"))
        data, header = self.load(given, "psf")
        if any(
            key.startswith(("CD1_", "CDELT", "PIXSCAL", "PIXELSCL", "SECPIX")) for key in header
        ):
            pixel_scale = header_scale(header)
        return PSF(np.where(np.isnan(data), 0, data), pixel_scale)


def saved_psf(path: PathLike) -> PSF | None:
    """The PSF in an image that `save` wrote."""
    with open_fits(path) as hdus:
        if "PSF" not in hdus:
            return None
        data, header = hdus["PSF"].data, hdus["PSF"].header
        return PSF(data, header["PIXSCALE"], (header["CENTERX"], header["CENTERY"]))


def mirrored(psf: PSF) -> PSF:
    """The PSF with its columns reversed."""
    x, y = psf.center
    return PSF(psf.data[:, ::-1], psf.pixel_scale, (psf.data.shape[1] - 1 - x, y))


def annular_noise(blank: Array, star_x: float, star_y: float) -> Array:
    """Each pixel's noise, from the median absolute deviation of `blank` in its annulus."""
    y, x = np.ogrid[: blank.shape[0], : blank.shape[1]]
    rings = (np.hypot(x - star_x, y - star_y) // _ANNULUS).astype(int).ravel()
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
