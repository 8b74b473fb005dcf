"""What a FITS header says of an observation: its orientation, star, beam, unit and wavelength."""

from __future__ import annotations

from typing import Any

import numpy as np
from astropy import units as u
from astropy.io import fits

from ..._description.observing import WAVELENGTH, Beam
from ..._description.values import Range
from ..._errors import InputError
from ..._optics.image import per_square_arcsec
from ..units import written_unit
from .planes import sky_matrix

_SPECTRAL_AXES = {"FREQ": "Hz", "WAVE": "m", "AWAV": "m"}
_SPECTRAL_KEYS = {"WAVELEN": "um", "PHOTPLAM": "Angstrom", "RESTFRQ": "Hz", "RESTFREQ": "Hz"}


def readable(header: fits.Header) -> fits.Header:
    """The cards that have a value that can be parsed."""
    cards = []
    for card in header.cards:
        try:
            if isinstance(card.value, str | int | float):
                cards.append(card)
        except fits.VerifyError:
            continue
    return fits.Header(cards)


def orientation(header: fits.Header, rotation: Any, east_right: bool | None) -> tuple[Any, bool]:
    """The direction of +y, and whether east is clockwise from north. Given values stand."""
    axis = str(header.get("CTYPE1", "")).strip().upper()
    try:
        matrix = sky_matrix(header)
        if matrix is not None and axis.startswith("DEC"):
            matrix = matrix[::-1]
        elif matrix is not None and not axis.startswith("RA"):
            if axis[1:4] in ("LON", "LAT"):
                raise InputError(f"CTYPE1 is {axis!r}, not right ascension")
            if np.linalg.det(matrix) > 0 and east_right is None:
                raise InputError("x does not grow westward, and CTYPE1 does not say what it is")
    except (InputError, ValueError, TypeError) as error:
        if rotation is None:
            raise InputError(
                f"the header's orientation is unusable ({error}); give rotation, in degrees east of"
                " north, and east_right if the image is mirrored"
            ) from None
        matrix = None
    if matrix is None:
        return 0.0 if rotation is None else rotation, bool(east_right)
    if rotation is None:
        rotation = round(float(np.degrees(np.arctan2(*matrix[:, 1]))), 4) + 0.0
    return rotation, bool(np.linalg.det(matrix) > 0) if east_right is None else east_right


def star_pixel(header: fits.Header, axis: int, given: Any, size: int) -> float:
    """The star's place along FITS axis 1 or 2, from 0."""
    name, key = f"star_{'xy'[axis - 1]}", f"CRPIX{axis}"
    if given is not None:
        return Range().convert(given, name)
    if key not in header:
        return size // 2
    return Range().convert(header[key], f"{key}, which stands for {name},") - 1


def header_beam(header: fits.Header) -> Beam | None:
    """The restoring beam, if there is one."""
    if not header.get("BMAJ"):
        return None
    major = Range(0, 1, "deg").convert(header["BMAJ"], "BMAJ")
    minor = Range(0, major, "deg").convert(header.get("BMIN", major), "BMIN")
    return Beam(3600 * major, 3600 * minor, Range().convert(header.get("BPA", 0), "BPA"))


def header_wavelength(header: fits.Header, plane: Any) -> float:
    """The wavelength of one plane, in µm."""
    index, stride = Range(0, whole=True).convert(plane or 0, "plane"), 1
    for axis in range(3, 8):
        size = header.get(f"NAXIS{axis}", 1)
        kind = str(header.get(f"CTYPE{axis}", "")).upper()[:4]
        if kind in _SPECTRAL_AXES and f"CRVAL{axis}" in header:
            step = f"CD{axis}_{axis}" if f"CD{axis}_{axis}" in header else f"CDELT{axis}"
            value, origin, width = (
                Range().convert(header.get(key, default), key)
                for key, default in [(f"CRVAL{axis}", 0), (f"CRPIX{axis}", 1), (step, 0)]
            )
            value += (index // stride % size + 1 - origin) * width
            unit = header.get(f"CUNIT{axis}") or _SPECTRAL_AXES[kind]
            return _microns(value, written_unit(unit, f"CUNIT{axis}"), f"CRVAL{axis}")
        stride *= size
    for key, unit in _SPECTRAL_KEYS.items():
        if header.get(key):
            return _microns(header[key], u.Unit(unit), key)
    raise InputError("the header does not give the wavelength; give wavelength, in um")


def _microns(value: Any, unit: u.UnitBase, key: str) -> float:
    try:
        length = (Range(1e-30).convert(value, key) * unit).to(u.um, u.spectral())
        return WAVELENGTH.convert(length, key)
    except (InputError, u.UnitsError):
        raise InputError(
            f"{key} is {value!r} {unit}, not a usable wavelength; give wavelength, in um"
        ) from None


def brightness_unit(header: fits.Header, given: Any) -> u.UnitBase:
    """The unit of the pixels."""
    if given is not None:
        return written_unit(given, "unit")
    try:
        unit = written_unit(header.get("BUNIT"), "BUNIT")
        per_square_arcsec(unit, 1.0, Beam(1.0))
    except InputError as error:
        fault = f"BUNIT is {header['BUNIT']!r}" if "BUNIT" in header else "BUNIT is missing"
        fault += ", which could mean mJy or MJy" * ("mJy or MJy" in str(error))
        raise InputError(
            f"{fault}; give unit as the brightness of a pixel that holds 1, such as"
            " '0.177 mJy/arcsec2', or set calibrated to false"
        ) from None
    return unit
