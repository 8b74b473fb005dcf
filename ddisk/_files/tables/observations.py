"""Reading observed profiles and photometry."""

from __future__ import annotations

from typing import Any

from ..._errors import naming
from ..._observations.data import flag
from ..._observations.photometry import Photometry
from ..._observations.profile import Profile
from ..access import PathLike
from .formats import read_table
from .points import photometry_points, profile_points


def read_profile(
    path: PathLike,
    *,
    x: Any = None,
    brightness: Any = None,
    error: Any = None,
    x_unit: Any = None,
    unit: Any = None,
    wavelength: Any = None,
    calibrated: bool | None = None,
    scatter: Any = None,
    light: str | None = None,
    zero_point: Any = None,
    extension: Any = None,
) -> Profile:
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
        calibrated = calibrated is None or flag(calibrated, "calibrated")
        points = profile_points(table, x, brightness, error, x_unit, unit, calibrated, zero_point)
        return Profile(
            *points,
            wavelength=wavelength,
            calibrated=calibrated,
            scatter=scatter,
            light=light,
            zero_point=zero_point,
        )


def read_photometry(
    path: PathLike,
    *,
    select: Any = None,
    wavelength: Any = None,
    flux: Any = None,
    error: Any = None,
    upper_limit: Any = None,
    wavelength_unit: Any = None,
    unit: Any = None,
    includes_star: bool = True,
    extension: Any = None,
) -> Photometry:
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
