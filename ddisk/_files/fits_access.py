"""What every FITS reader and writer here shares."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from astropy.io import fits

import ddisk

from .. import _limits
from .._description.base import Description, numeric_fields
from .._errors import InputError, naming
from .access import PathLike, atomic_write, existing

FORMAT = 1


@contextmanager
def open_fits(path: PathLike) -> Iterator[fits.HDUList]:
    """Open a FITS file. Whatever goes wrong inside the block is reported as the file's fault."""
    path = existing(path)
    with naming(path), warnings.catch_warnings(), open(path, "rb") as file:
        warnings.simplefilter("ignore")
        warnings.filterwarnings("error", "(?s).*(truncated|not multiple of 2880)")
        start = file.read(6)
        if start != b"SIMPLE" and start[:2] != b"\x1f\x8b":
            raise InputError("not a FITS file")
        file.seek(0)
        try:
            with fits.open(file, memmap=False, lazy_load_hdus=False) as hdus:
                size = sum(hdu.size for hdu in hdus)
                _limits.require_within(size, _limits.BINARY_BYTES, "bytes", size)
                yield hdus
        except (InputError, MemoryError):
            raise
        except Exception as error:  # astropy's vary with the damage
            raise InputError(f"the FITS file is truncated or damaged ({error})") from None


def write_fits(path: PathLike, hdus: list[Any]) -> None:
    """Write atomically, with checksums."""
    with atomic_write(path) as file:
        fits.HDUList(hdus).writeto(file, checksum=True)


def describe(header: fits.Header, *descriptions: Description) -> None:
    """Record the creator and the numeric inputs, as cards like ``HIERARCH belt outer``."""
    header["CREATOR"] = f"ddisk {ddisk.__version__}"
    for item in descriptions:
        for name, (value, rule) in numeric_fields(item, item._prefix).items():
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
