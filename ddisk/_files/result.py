"""The saved result: one FITS file. ``docs/files.md`` describes its layout."""

from __future__ import annotations

from typing import Any

import numpy as np
from astropy.io import fits

from .._errors import InputError
from .._solver.dust import Dust, History
from .._solver.model import Model
from .._types import Array
from . import model_file
from .access import PathLike
from .fits_access import describe, open_fits, write_fits
from .setup import Setup

FORMAT = 1


def save(result: Dust | History, path: PathLike) -> None:
    """Write a `Dust`, with its history, or a `History` to a FITS file, replacing any old one."""
    if not isinstance(result, Dust | History):
        raise InputError(f"result is {result!r}; it must be a ddisk.Dust or a ddisk.History")
    model = result.model
    history = result if isinstance(result, History) else result.history
    age = result._age if isinstance(result, Dust) else None

    primary = fits.PrimaryHDU()
    primary.header["DDISKFMT"] = (FORMAT, "format of this ddisk result")
    primary.header["CONTENT"] = "dust" if isinstance(result, Dust) else "history"
    if age is not None:
        primary.header["AGE"] = (age, "[yr]")
    describe(primary.header, model.disk, model.scheme)
    lines = model_file.to_text(Setup(model.disk, model.scheme, age)).splitlines()
    columns = {
        "RADIUS": (result.radius.value, "um"),
        "BETA": (result.beta, ""),
        "BIRTH_RADIUS": (result.birth_radius.value, "AU"),
        "PRODUCTION": (model._populations.production * model._grains_per_year, "yr-1"),
    }
    if isinstance(result, Dust):
        columns |= {"NUMBER": (result.number, ""), "LIFETIME": (result.lifetime.value, "yr")}
    rates = fits.ImageHDU(model._rates, name="RATES")
    rates.header["RATEUNIT"] = (model._scales.rate, "[yr-1] multiply by this for Gamma")
    hdus = [primary, _table("MODEL", {"LINE": (lines, "")}), _table("POPULATIONS", columns), rates]
    if history is not None:
        hdus.append(_table("TIMES", {"TIME": (history._times, "yr")}))
        hdus.append(fits.ImageHDU(history.number, name="HISTORY"))
    for hdu in hdus:
        if isinstance(hdu, fits.ImageHDU):
            # astropy swaps the bytes of a writable array in place, under other threads' feet.
            hdu.data = hdu.data.view()
            hdu.data.flags.writeable = False
    primary.header["NEXTEND"] = len(hdus) - 1
    write_fits(path, hdus)


def load(path: PathLike) -> Any:
    """Restore the `Dust` or `History` that `save` or ``ddisk run -o`` wrote, with its model."""
    with open_fits(path) as hdus:
        _verify(hdus)
        setup = model_file.from_text("\n".join(hdus["MODEL"].data["LINE"]))
        model = Model(setup.disk, setup.scheme)
        table = hdus["POPULATIONS"].data
        beta = model._populations.beta
        if not np.allclose(_values(table["BETA"], beta.shape), beta, rtol=1e-9, atol=0):
            raise InputError("its populations are not those of its model")
        model._shared["rates"] = _values(hdus["RATES"].data, 2 * beta.shape)
        history = None
        if "HISTORY" in hdus:
            times = _values(hdus["TIMES"].data["TIME"], hdus["TIMES"].data.shape)
            history = History(model, times, _values(hdus["HISTORY"].data, times.shape + beta.shape))
        if hdus[0].header["CONTENT"] == "history":
            return history
        return Dust(model, _values(table["NUMBER"], beta.shape), setup.age, history)


def _table(name: str, columns: dict[str, tuple[Any, str]]) -> fits.BinTableHDU:
    arrays: Any = [np.asarray(data) for data, _ in columns.values()]
    layout = [(column, array.dtype) for column, array in zip(columns, arrays, strict=True)]
    table = fits.BinTableHDU(np.rec.fromarrays(arrays, dtype=layout), name=name)
    for column, (_, unit) in columns.items():
        table.columns[column].unit = unit or None
    return table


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


def _values(data: Any, shape: tuple[int, ...]) -> Array:
    values = np.array(data, dtype=float, order="C")
    if values.shape != shape or not np.all((values >= 0) & (values < np.inf)):
        raise InputError("the file is damaged: its arrays do not fit its model")
    return values
