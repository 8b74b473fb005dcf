"""Reading observed profiles, photometry and images from users' files."""

from __future__ import annotations

from typing import Any

import numpy as np
from astropy import units as u

from .._description.observing import PIXEL_SCALE, Beam
from .._errors import InputError, naming
from .._fitting.data import flag
from .._fitting.observed_image import ObservedImage
from .._fitting.photometry import Photometry
from .._fitting.profile import Profile
from .._optics.image import per_square_arcsec
from .._optics.psf import PSF
from . import image_header
from .access import PathLike
from .fits_images import header_scale
from .image_companions import Frame, annular_noise, is_file, load_plane, mirrored, saved_psf
from .table_observations import photometry_points, profile_points
from .tables import read_table
from .units import written_unit


def read_profile(
    path: PathLike, *, x: Any = None, brightness: Any = None, error: Any = None,
    x_unit: Any = None, unit: Any = None, wavelength: Any = None, calibrated: bool | None = None,
    scatter: Any = None, light: str | None = None, zero_point: Any = None, extension: Any = None,
) -> Profile:  # fmt: skip
    """Read a `Profile` from a text, ECSV, IPAC, VOTable or FITS table.

    Parameters
    ----------
    x, brightness, error
        Columns, by name or by number from 0. By default, those with usual names. Two columns of
        `brightness`, and of `error`, are the sides at +x and -x. ``error=False`` ignores errors.
    x_unit, unit
        The units of `x` and `brightness`, in place of the file's.
    wavelength, calibrated, scatter, light, zero_point
        As in `Profile`. A brightness without a unit needs ``calibrated=False``.
    extension
        The table's name or number, in a FITS file that has several.
    """
    table = read_table(path, extension)
    with naming(path):
        calibrated = _switch(calibrated, "calibrated", True)
        points = profile_points(table, x, brightness, error, x_unit, unit, calibrated, zero_point)
        return Profile(
            *points, wavelength=wavelength, calibrated=calibrated, scatter=scatter, light=light,
            zero_point=zero_point,
        )  # fmt: skip


def read_photometry(
    path: PathLike, *, select: Any = None, wavelength: Any = None, flux: Any = None,
    error: Any = None, upper_limit: Any = None, wavelength_unit: Any = None, unit: Any = None,
    includes_star: bool = True, extension: Any = None,
) -> Photometry:  # fmt: skip
    """Read `Photometry` from a text, ECSV, IPAC, VOTable or FITS table.

    Parameters
    ----------
    select
        The rows to use, as in ``{"id": "HD 32297"}``. Those marked in a column ``exclude`` are
        always left out.
    wavelength, flux, error, upper_limit
        Columns, by name or by number from 0. By default, those with usual names. A flux such as
        ``<0.3`` is an upper limit too.
    wavelength_unit, unit
        The units of `wavelength`, which may be a frequency, and `flux`, in place of the file's.
    includes_star
        False if the star's light has been subtracted.
    extension
        The table's name or number, in a FITS file that has several.
    """
    table = read_table(path, extension)
    with naming(path):
        bands, fluxes, errors, limits = photometry_points(
            table, select, wavelength, flux, error, upper_limit, wavelength_unit, unit
        )
        return Photometry(bands, fluxes, errors, upper_limit=limits, includes_star=includes_star)


def read_image(
    path: PathLike, *, extension: Any = None, plane: Any = None, pixel_scale: Any = None,
    wavelength: Any = None, unit: Any = None, calibrated: bool | None = None, star_x: Any = None,
    star_y: Any = None, rotation: Any = None, east_right: bool | None = None, noise: Any = None,
    noise_from: Any = None, mask: Any = None, keep_zeros: bool | None = None, inner: Any = None,
    outer: Any = None, psf: Any = None, light: str | None = None, correlated_pixels: Any = None,
) -> ObservedImage:  # fmt: skip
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
            correlated_pixels = max(1.0, beam._area / scale**2) if beam and per_beam else 1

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
            data * factor, pixel_scale=scale, wavelength=wavelength, noise=noise, mask=mask,
            inner=inner, outer=outer, psf=psf, star_x=star_x, star_y=star_y, rotation=rotation,
            light=light or (header["LIGHT"] if is_saved else "total"), calibrated=calibrated,
            correlated_pixels=correlated_pixels,
        )  # fmt: skip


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
