"""What all of ddisk's own FITS files share."""

from __future__ import annotations

from importlib.metadata import version
from typing import Any

import numpy as np
from astropy.io import fits

from ..._description.base import Description, numeric_fields, prefix_of
from ..._errors import InputError
from ..._types import Array

FORMAT = 2


def describe(header: fits.Header, *descriptions: Description) -> None:
    """Record the creator and the numeric inputs, as cards like ``HIERARCH belt outer``."""
    header["CREATOR"] = f"ddisk {version('ddisk')}"
    for item in descriptions:
        for name, (value, rule) in numeric_fields(item, prefix_of(item)).items():
            if value is not None:
                unit = f"[{rule.unit}]" if rule.unit else ""
                header[f"HIERARCH {name.replace('.', ' ')}"] = (value, unit)


def table_hdu(name: str, columns: dict[str, tuple[Any, str]]) -> fits.BinTableHDU:
    """A table of (values, unit) by column name."""
    arrays: Any = [np.asarray(data) for data, _ in columns.values()]
    layout = [(column, array.dtype) for column, array in zip(columns, arrays, strict=True)]
    table = fits.BinTableHDU(np.rec.fromarrays(arrays, dtype=layout), name=name)
    for column, (_, unit) in columns.items():
        table.columns[column].unit = unit or None
    return table


def verify(hdus: fits.HDUList) -> None:
    """Refuse a file that is not a whole ddisk file of a format that this version reads."""
    written = hdus[0].header.get("DDISKFMT")
    if not isinstance(written, int):
        raise InputError("a FITS file, but not a saved ddisk result")
    if written > FORMAT:
        raise InputError(
            f"written in format {written} by a newer ddisk; this one reads up to format {FORMAT}"
        )
    if len(hdus) <= hdus[0].header["NEXTEND"]:
        raise InputError("the file is truncated")
    for hdu in hdus:
        if not hdu.verify_datasum():
            raise InputError(f"the file is damaged: the checksum of {hdu.name} is wrong")


def exact_card(key: str, value: float, comment: str = "") -> fits.Card:
    """A card that keeps every digit, which astropy's own do not."""
    return fits.Card.fromstring(
        f"{key:<8}= {float(value)!r}".upper() + f" / {comment}" * bool(comment)
    )


def array_hdu(name: str, data: Any, unit: str = "") -> fits.ImageHDU:
    """An extension that holds an array, without copying it."""
    hdu = fits.ImageHDU(np.ascontiguousarray(data).view(), name=name)
    # astropy swaps the bytes of a writable array in place, under other threads' feet.
    hdu.data.flags.writeable = False
    if unit:
        hdu.header["BUNIT"] = unit
    return hdu


def stored_values(data: Any, shape: tuple[int, ...] | None = None) -> Array:
    """A stored array, which must be finite, not negative, and of any `shape` that is given."""
    values = np.array(data, dtype=float, order="C")
    if shape not in (None, values.shape) or not np.all((values >= 0) & (values < np.inf)):
        raise InputError("the file is damaged: its arrays do not fit its model")
    return values
