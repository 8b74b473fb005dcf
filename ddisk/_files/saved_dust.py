"""Solved dust as FITS tables and arrays."""

from __future__ import annotations

from typing import Any

import numpy as np
from astropy.io import fits

from .._errors import InputError
from .._solver.dust import Dust, History
from .._solver.model import Model
from .._types import Array
from . import model_file
from .fits_access import describe, table_hdu
from .setup import Setup


def to_hdus(result: Dust | History) -> list[Any]:
    """The abundances, their rates, and the model."""
    model = result.model
    history = result if isinstance(result, History) else result.history
    age = result._age if isinstance(result, Dust) else None

    primary = fits.PrimaryHDU()
    primary.header["CONTENT"] = "dust" if isinstance(result, Dust) else "history"
    if age is not None:
        primary.header["AGE"] = (age, "[yr]")
    describe(primary.header, model.disk, model.scheme)
    lines = model_file.to_text(Setup(model.disk, model.scheme, age)).splitlines()
    columns = {
        "RADIUS": (result.radius.value, "um"),
        "BETA": (result.beta, ""),
        "BIRTH_RADIUS": (result.birth_radius.value, "AU"),
        "PRODUCTION": (model._made_by(0) * model._grains_per_year, "yr-1"),
    }
    if result.birth_longitude is not None:
        columns["BIRTH_LONGITUDE"] = (result.birth_longitude.value, "deg")
    if isinstance(result, Dust):
        columns |= {"NUMBER": (result.number, ""), "LIFETIME": (result.lifetime.value, "yr")}
    rates = fits.ImageHDU(model._rates, name="RATES")
    rates.header["RATEUNIT"] = (model._scales.rate, "[yr-1] multiply by this for Gamma")
    hdus = [
        primary,
        table_hdu("MODEL", {"LINE": (lines, "")}),
        table_hdu("POPULATIONS", columns),
        rates,
    ]
    if history is not None:
        hdus.append(table_hdu("TIMES", {"TIME": (history._times, "yr")}))
        hdus.append(fits.ImageHDU(history.number, name="HISTORY"))
    for hdu in hdus:
        if isinstance(hdu, fits.ImageHDU):
            # astropy swaps the bytes of a writable array in place, under other threads' feet.
            hdu.data = hdu.data.view()
            hdu.data.flags.writeable = False
    return hdus


def from_hdus(hdus: fits.HDUList, setup: Setup) -> Dust | History | None:
    """The result that `to_hdus` described."""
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


def _values(data: Any, shape: tuple[int, ...]) -> Array:
    values = np.array(data, dtype=float, order="C")
    if values.shape != shape or not np.all((values >= 0) & (values < np.inf)):
        raise InputError("the file is damaged: its arrays do not fit its model")
    return values
