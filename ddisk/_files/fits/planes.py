"""Finding the pixels, and their scale, in other people's FITS files."""

from __future__ import annotations

from typing import Any

import numpy as np
from astropy.io import fits

from ... import _limits
from ..._description.values import Range
from ..._errors import InputError
from ..._optics.psf import PSF
from ..._types import Array
from ..access import PathLike
from .access import open_fits

_SCALE_KEYS = ["PIXELSCL", "PIXSCALE", "PIXSCAL", "SECPIX"]  # in arcsec


def read_psf(
    path: PathLike,
    *,
    pixel_scale: Any = None,
    extension: Any = None,
    plane: Any = None,
    center: Any = None,
) -> PSF:
    """Read a `PSF` from a FITS image that has north up and east left.

    `pixel_scale` (arcsec) overrides the header's. `extension` and `plane` pick among several.
    """
    with open_fits(path) as hdus:
        data, header = pick_image(hdus, extension, plane)
        scale = header_scale(header) if pixel_scale is None else pixel_scale
        return PSF(np.where(np.isnan(data), 0, data), scale, center)


def pick_image(hdus: fits.HDUList, extension: Any, plane: Any) -> tuple[Array, fits.Header]:
    """One two-dimensional image, and its header with the primary's cards beneath."""
    images = {index: hdu for index, hdu in enumerate(hdus) if hdu.is_image and len(hdu.shape) >= 2}
    if not images:
        raise InputError("the file holds no image")
    listing = ", ".join(f"{index} ({hdu.name}, {hdu.shape})" for index, hdu in images.items())
    if extension is not None:
        word = str(extension).strip().upper()
        chosen = [hdu for index, hdu in images.items() if word in (str(index), hdu.name)]
        if len(chosen) != 1:
            raise InputError(
                f"extension is {extension!r}; it must name one of the images: {listing}"
            )
    else:
        chosen = [hdu for hdu in images.values() if hdu.name == "SCI"] or list(images.values())
        if len(chosen) > 1 and (0 not in images or chosen[0] is not images[0]):
            raise InputError(f"the file holds several images; give extension as one of: {listing}")
    hdu = chosen[0]
    rows, columns = hdu.shape[-2:]
    _limits.require_within(rows * columns, _limits.PIXELS, "pixels", 8 * rows * columns)
    planes = hdu.data.reshape(-1, rows, columns)
    if plane is None and len(planes) > 1:
        raise InputError(
            f"{hdu.name} has shape {hdu.shape}; give plane, from 0 to {len(planes) - 1}"
        )
    index = Range(0, len(planes) - 1, whole=True).convert(0 if plane is None else plane, "plane")
    header = hdu.header.copy()
    for card in hdus[0].header.cards:
        if card.keyword not in header and card.keyword not in ("", "COMMENT", "HISTORY"):
            header.append(card)
    return np.array(planes[index], float), header


def sky_matrix(header: fits.Header) -> Array | None:
    """Arcsec east and north per pixel in x and y, if the header says. CD outranks CDELT."""
    if any(f"CD{i}_{j}" in header for i in "12" for j in "12"):
        matrix = np.array([[header.get(f"CD{i}_{j}", 0) for j in "12"] for i in "12"], float)
    elif "CDELT1" in header and "CDELT2" in header:
        steps = np.array([header["CDELT1"], header["CDELT2"]], float)
        if any(f"PC{i}_{j}" in header for i in "12" for j in "12"):
            turn = [[header.get(f"PC{i}_{j}", float(i == j)) for j in "12"] for i in "12"]
            matrix = steps[:, None] * np.array(turn, float)
        else:
            angle = np.radians(float(header.get("CROTA2", 0)))
            matrix = (
                np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]) * steps
            )
    else:
        return None
    unit = str(header.get("CUNIT1", "")).strip().lower()
    # Without a unit or a sky axis, the steps are only a writer's defaults.
    if (
        not (unit or str(header.get("CTYPE1", "")).upper().startswith("RA"))
        and abs(matrix).max() >= 0.1
    ):
        return None
    name = {"": "deg", "degree": "deg", "degrees": "deg"}.get(unit, unit)
    matrix *= Range(0, unit="arcsec").convert(f"1 {name}", "CUNIT1")
    return matrix if np.isfinite(matrix).all() and np.linalg.det(matrix) else None


def header_scale(header: fits.Header) -> float:
    """The width of a pixel in arcsec."""
    if (matrix := sky_matrix(header)) is not None:
        width, height = np.hypot(*matrix)
        if abs(width / height - 1) > 0.01:
            raise InputError(
                f"the pixels are {width:g} by {height:g} arcsec, and they must be square;"
                " if the header is wrong, give pixel_scale"
            )
        return float(np.sqrt(width * height))
    for key in _SCALE_KEYS:
        if key in header:
            unit = "mas" if "mas" in header.comments[key].lower() else "arcsec"
            return Range(0, unit="arcsec").convert(f"{header[key]} {unit}", key)
    raise InputError("the header does not give the size of a pixel; give pixel_scale, in arcsec")
