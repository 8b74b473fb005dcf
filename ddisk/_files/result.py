"""Saving and loading: one FITS file. ``docs/files.md`` describes its layout."""

from __future__ import annotations

from typing import Any

from astropy.io import fits

from .._errors import InputError
from .._optics.image import Image
from .._solver.dust import Dust, History
from . import model_file, saved_dust, saved_image
from .access import PathLike
from .fits_access import open_fits, write_fits

FORMAT = 1


def save(result: Dust | History | Image, path: PathLike) -> None:
    """Write a `Dust` with its history, a `History` or an `Image` as FITS, over any old file."""
    if not isinstance(result, Dust | History | Image):
        raise InputError(f"result is {result!r}; it must be a ddisk.Dust, History or Image")
    hdus = saved_image.to_hdus(result) if isinstance(result, Image) else saved_dust.to_hdus(result)
    hdus[0].header.insert("CONTENT", ("DDISKFMT", FORMAT, "format of this ddisk result"))
    hdus[0].header["NEXTEND"] = len(hdus) - 1
    write_fits(path, hdus)


def load(path: PathLike) -> Any:
    """Restore the `Dust`, `History` or `Image` that `save` or a command wrote, with its model."""
    with open_fits(path) as hdus:
        _verify(hdus)
        setup = model_file.from_text("\n".join(hdus["MODEL"].data["LINE"]))
        kind = saved_image if hdus[0].header["CONTENT"] == "image" else saved_dust
        return kind.from_hdus(hdus, setup)


def _verify(hdus: fits.HDUList) -> None:
    version = hdus[0].header.get("DDISKFMT")
    if not isinstance(version, int):
        raise InputError("a FITS file, but not a saved ddisk result")
    if version > FORMAT:
        raise InputError(
            f"written in format {version} by a newer ddisk; this one reads up to format {FORMAT}"
        )
    if len(hdus) <= hdus[0].header["NEXTEND"]:
        raise InputError("the file is truncated")
    for hdu in hdus:
        if not hdu.verify_datasum():
            raise InputError(f"the file is damaged: the checksum of {hdu.name} is wrong")
