"""Reading an observed image."""

from __future__ import annotations

from typing import Any

import numpy as np
from astropy import units as u

from ..._description.observing import PIXEL_SCALE, Beam
from ..._errors import InputError, naming
from ..._observations.data import flag
from ..._observations.image import ObservedImage
from ..._optics.image import per_square_arcsec
from ..._optics.psf import PSF, beam_area
from ..access import PathLike
from ..units import written_unit
from . import header as image_header
from .companions import Frame, annular_noise, is_file, load_plane, mirrored, saved_psf
from .planes import header_scale


def read_image(
    path: PathLike,
    *,
    extension: Any = None,
    plane: Any = None,
    pixel_scale: Any = None,
    wavelength: Any = None,
    unit: Any = None,
    calibrated: bool | None = None,
    star_x: Any = None,
    star_y: Any = None,
    rotation: Any = None,
    east_right: bool | None = None,
    noise: Any = None,
    noise_from: Any = None,
    mask: Any = None,
    keep_zeros: bool | None = None,
    inner: Any = None,
    outer: Any = None,
    psf: Any = None,
    light: str | None = None,
    correlated_pixels: Any = None,
) -> ObservedImage:
    """Read an `ObservedImage` from a FITS file. Each option outranks the header.

    Positions and arrays refer to the pixels as the file stores them.

    Parameters
    ----------
    extension, plane
        The image's name or number, and its plane from 0, where there are several.
    unit
        The brightness of a pixel that holds 1, such as ``"0.177 mJy/arcsec2"``.
    east_right
        True if east is clockwise from north. The columns are then reversed.
    noise
        A number or an array in the pixels' unit, a value such as ``"14 uJy/beam"``, a FITS file,
        or a mapping of ``extension`` and ``plane`` in this file or in another ``path``.
    noise_from
        An image without signal, given like `noise`. Its scatter in annuli is the noise.
    mask
        An array, or a file given like `noise`, that is not 0 at each pixel to leave out.
    keep_zeros
        True if pixels of exactly 0 are data. By default they are so only in images from `save`.
    psf
        A `Beam`, a `PSF`, a FITS file, a round beam's full width at half maximum in arcsec, or
        False for none.
    correlated_pixels
        By default, the beam's area for an image in units per beam, and otherwise 1.
    pixel_scale, wavelength, calibrated, star_x, star_y, rotation, inner, outer, light
        As in `ObservedImage`.
    """
    data, header = load_plane(path, extension, plane)
    is_saved = str(header.get("CREATOR")).startswith("ddisk") and header.get("CONTENT") == "image"
    frame = Frame(path, extension, data.shape)
    with naming(path):
        calibrated = _switch(calibrated, "calibrated", True)
        zero = 0.0 if _switch(keep_zeros, "keep_zeros", is_saved) else np.nan
        data[data == 0] = zero
        scale = _scale(header, pixel_scale)
        east_right = None if east_right is None else flag(east_right, "east_right")
        rotation, east_right = image_header.orientation(header, rotation, east_right)
        star_x = image_header.star_pixel(header, 1, star_x, data.shape[1])
        star_y = image_header.star_pixel(header, 2, star_y, data.shape[0])
        if wavelength is None:
            wavelength = image_header.header_wavelength(header, plane)

        per_beam = "beam" in str(unit or header.get("BUNIT")).lower()
        beam = image_header.header_beam(header) if psf is None or per_beam else None
        if psf is None:
            psf = beam or (saved_psf(path) if is_saved else None)
        else:
            psf = None if psf is False else frame.psf(psf, scale)
        beam = beam or (psf if isinstance(psf, Beam) else None)
        if correlated_pixels is None:
            correlated_pixels = max(1.0, beam_area(beam) / scale**2) if beam and per_beam else 1

        factor = 1.0
        if calibrated:
            factor = per_square_arcsec(image_header.brightness_unit(header, unit), scale, beam)
        if noise_from is not None:
            if noise is not None:
                raise InputError("noise and noise_from are both given; give only one")
            blank = frame.pixels(noise_from, "noise_from")
            blank[blank == 0] = zero
            noise = factor * annular_noise(blank, star_x, star_y)
        elif noise is not None:
            noise, own = _value_and_unit(noise)
            if own is not None and not calibrated:
                raise InputError(
                    f"noise is in {own}; in an uncalibrated image it must have no unit"
                )
            noise = frame.pixels(noise, "noise")
            noise *= factor if own is None else per_square_arcsec(own, scale, beam)
        mask = None if mask is None else frame.pixels(mask, "mask") != 0

        if east_right:
            data = data[:, ::-1]
            noise, mask = (None if each is None else each[:, ::-1] for each in (noise, mask))
            star_x = frame.shape[1] - 1 - star_x
            psf = mirrored(psf) if isinstance(psf, PSF) else psf
        return ObservedImage(
            data * factor,
            pixel_scale=scale,
            wavelength=wavelength,
            noise=noise,
            mask=mask,
            inner=inner,
            outer=outer,
            psf=psf,
            star_x=star_x,
            star_y=star_y,
            rotation=rotation,
            light=light or (header["LIGHT"] if is_saved else "total"),
            calibrated=calibrated,
            correlated_pixels=correlated_pixels,
        )


def _switch(value: Any, name: str, default: bool) -> bool:
    return default if value is None else flag(value, name)


def _scale(header: Any, given: Any) -> float:
    try:
        return PIXEL_SCALE.convert(header_scale(header) if given is None else given, "pixel_scale")
    except InputError:
        raise
    except (ValueError, TypeError) as error:
        raise InputError(f"the header's scale is unusable ({error}); give pixel_scale") from None


def _value_and_unit(noise: Any) -> tuple[Any, Any]:
    if isinstance(noise, u.Quantity):
        return noise.value, noise.unit
    if isinstance(noise, str) and not is_file(noise):
        number, *rest = noise.split(maxsplit=1)
        return float(number), written_unit(rest[0], "the unit of noise") if rest else None
    return noise, None
