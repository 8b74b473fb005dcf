"""Reading a table in whichever format the file's content shows."""

from __future__ import annotations

import io
import math
import re
import warnings
from collections.abc import Callable
from typing import Any
from xml.etree import ElementTree

import numpy as np
from astropy.io import ascii, fits, votable

from ... import _limits
from ..._errors import InputError, naming
from ..access import PathLike, existing, read_text
from ..fits.access import open_fits
from .columns import Column, Table
from .text import parse_text_table

_LONGEST_CELL = 1000  # the declared size of one in a VOTable


def read_table(path: PathLike, extension: Any = None) -> Table:
    """The table in a text, ECSV, IPAC, VOTable or FITS file."""
    with open(existing(path), "rb") as file:
        start = file.read(9)
    if start == b"SIMPLE  =" or start[:2] == b"\x1f\x8b":
        with open_fits(path) as hdus:
            return _fits_table(hdus, extension)
    if start[:4] in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: a workbook or an archive; save the table as CSV")
    text = read_text(path)
    with naming(path):
        if extension is not None:
            raise InputError(f"extension is {extension!r}, but only a FITS file has extensions")
        if text.lstrip().startswith("# %ECSV"):
            return _through_astropy(_ecsv, "ECSV", text)
        if text.lstrip().startswith("<") and "VOTABLE" in text:
            return _through_astropy(_votable, "VOTable", text)
        body = [line for line in text.rstrip().split("\n") if line.strip() and line[0] != "\\"]
        if body and body[0].startswith("|") and not body[-1].startswith("|"):
            return _through_astropy(_ipac, "IPAC", text)
        return parse_text_table(text)


def _through_astropy(parse: Callable[[str], Table], kind: str, text: str) -> Table:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return parse(text)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # astropy's vary with the damage
        # It quotes a cell that it cannot convert, but does not say where that is.
        place = ""
        if quoted := re.search(r"convert.*: '(.+)'$", str(error)):
            for number, line in enumerate(text.split("\n"), 1):
                if line[:1] not in "#\\|" and quoted[1] in re.split(r"[\s,]+", line):
                    place = f"line {number}: "
                    break
        raise InputError(f"{place}not a valid {kind} table ({str(error)[:300]})") from None


def _ecsv(text: str) -> Table:
    return _ascii_table(text, "ecsv", ("#",), 1)


def _ipac(text: str) -> Table:
    return _ascii_table(text, "ipac", ("\\", "|"), 0)


def _ascii_table(text: str, kind: str, marks: tuple[str, ...], name_lines: int) -> Table:
    lines = [line for line in text.split("\n") if line.strip()]
    _require_rows(len(lines))
    # Given lines, astropy cannot take the text for a path or a URL.
    table = ascii.read(lines, format=kind, guess=False)
    places = [
        f"line {number}"
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip() and not line.startswith(marks)
    ][name_lines:]
    columns = [(name, table[name], getattr(table[name], "unit", "")) for name in table.colnames]
    return _assembled(columns, places if len(places) == len(table) else None)


def _votable(text: str) -> Table:
    if "<!ENTITY" in text:
        raise InputError("the VOTable defines XML entities; it must hold its data as it is")
    text = re.sub(r"^\s*<\?xml[^>]*>", "", text)  # its encoding has been dealt with
    units, tables = [], 0
    for element in ElementTree.fromstring(text).iter():
        tag = element.tag.rpartition("}")[2].rpartition(":")[2]
        links = any(key.endswith("href") for key in element.attrib)
        if tag in ("FITS", "PARQUET") or (tag == "STREAM" and links):
            raise InputError("the VOTable refers to data elsewhere; it must hold its own rows")
        sizes = re.findall(r"\d+", element.get("arraysize", ""))
        if tag in ("FIELD", "PARAM") and math.prod(map(int, sizes)) > _LONGEST_CELL:
            raise InputError(
                f"arraysize is {element.get('arraysize')!r}; the limit is {_LONGEST_CELL}"
            )
        if tag == "FIELD":
            units.append(element.get("unit", ""))
        elif tag == "TABLE":
            tables += 1
            _require_rows(int(element.get("nrows", 0)))
    if tables != 1:
        raise InputError(f"the VOTable holds {tables} tables; it must hold one")
    table = votable.parse(io.BytesIO(text.encode()), verify="ignore").get_first_table()
    fields = zip(table.fields, table.array.dtype.names, units, strict=True)
    return _assembled([(field.name, table.array[key], unit) for field, key, unit in fields])


def _fits_table(hdus: fits.HDUList, extension: Any) -> Table:
    tables = {
        index: hdu
        for index, hdu in enumerate(hdus)
        if isinstance(hdu, fits.BinTableHDU | fits.TableHDU)
    }
    if not tables:
        raise InputError("the file holds no table")
    word = str(extension).strip().upper()
    chosen = [
        hdu for index, hdu in tables.items() if extension is None or word in (str(index), hdu.name)
    ]
    if len(chosen) != 1:
        names = ", ".join(f"{index} ({hdu.name})" for index, hdu in tables.items())
        raise InputError(f"extension is {extension!r}; it must name one of the tables: {names}")
    hdu = chosen[0]
    _require_rows(hdu.header["NAXIS2"])
    _limits.require_within(hdu.size, 10 * _limits.TEXT_BYTES, "bytes of a table", hdu.size)
    columns = []
    for column in hdu.columns:
        values = hdu.data[column.name]
        if len(values) == 1 and values.ndim == 2:  # IDL writes whole arrays in one row
            values = values[0]
        if column.null is not None and values.dtype.kind in "iu":
            values = np.ma.masked_equal(values, column.null)
        columns.append((column.name, values, column.unit))
    return _assembled(columns)


def _require_rows(count: int) -> None:
    _limits.require_within(count, _limits.ROWS, "rows", 200 * count)


def _assembled(given: list[tuple[str, Any, Any]], places: list[str] | None = None) -> Table:
    """A table from the name, values and unit of each column."""
    count = max((len(values) for _, values, _ in given), default=0)
    if not count:
        raise InputError("the table has no rows")
    _require_rows(count)
    columns = []
    for name, values, unit in given:
        cells = ["(an array)"] * count
        if np.ndim(values) == 1:
            pairs = zip(np.asarray(values), np.ma.getmaskarray(values), strict=True)
            cells = ["" if hidden else _text(value) for value, hidden in pairs]
        columns.append(Column(name, cells + [""] * (count - len(cells)), str(unit or "")))
    return Table(columns, places or [f"row {index + 1}" for index in range(count)])


def _text(value: Any) -> str:
    return (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()
