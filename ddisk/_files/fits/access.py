"""What every FITS reader and writer here shares."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from astropy.io import fits

from ... import _limits
from ..._errors import InputError, naming
from ..access import PathLike, atomic_write, existing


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
