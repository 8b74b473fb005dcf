"""The one place that opens files: size limits, text decoding and atomic writes."""

from __future__ import annotations

import codecs
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeAlias

from .. import _limits
from .._errors import InputError, naming

PathLike: TypeAlias = str | os.PathLike[str]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# What word processors and web pages put in place of what was typed.
_PLAIN = str.maketrans(
    {"\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2212": "-", "\u2013": "-"}
    | {"“": '"', "”": '"', "„": '"', "‘": "'", "’": "'"}
    | dict.fromkeys("\ufeff\u200b\x1a", "")
)


def existing(path: PathLike, limit: int = _limits.BINARY_BYTES) -> Path:
    """The path of a file that can be read and is within `limit` bytes."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path is {path!r}; it must be the name of a file")
    path = Path(path).expanduser()
    if not path.is_file():
        raise InputError(f"{path}: {'not a regular file' if path.exists() else 'no such file'}")
    size = path.stat().st_size
    with naming(path):
        _limits.require_within(size, limit, "bytes", size)
        if size == 0:
            raise InputError("the file is empty")
    return path


def read_text(path: PathLike) -> str:
    """A text file's content, with plain line ends, spaces, quotes and minus signs."""
    raw = existing(path, _limits.TEXT_BYTES).read_bytes()
    if raw.startswith(b"SIMPLE  ="):
        raise InputError(f"{path}: a FITS file, not text; open a saved result with ddisk.load")
    if raw.startswith(b"SR\0"):
        raise InputError(f"{path}: not a text file, but one that IDL saved; try `ddisk compare`")
    try:
        text = raw.decode(_encoding(raw))
    except UnicodeDecodeError:
        # A legacy code page. Which one matters only to comments and to µ, the same in most.
        text = raw.decode("cp1252", errors="replace")
    if "\0" in text.rstrip("\0"):
        raise InputError(f"{path}: not a text file")
    return text.rstrip("\0").replace("\r\n", "\n").replace("\r", "\n").translate(_PLAIN)


def _encoding(raw: bytes) -> str:
    for mark, name in _MARKS:
        if raw.startswith(mark):
            return name
    head = raw[:2000]
    if head[1::2].count(0) > 0.4 * len(head) and 0 not in head[::2]:
        return "utf-16-le"
    if head[::2].count(0) > 0.4 * len(head) and 0 not in head[1::2]:
        return "utf-16-be"
    return "utf-8"


def writable(path: PathLike) -> Path:
    """The real path of a file that may be written. Call it early, before a long run."""
    target = Path(path).expanduser().resolve()
    if not target.parent.is_dir():
        raise InputError(f"{path}: the folder {target.parent} does not exist")
    if target.exists() and not target.is_file():
        raise InputError(f"{path}: exists and is not a regular file")
    return target


def folder(path: PathLike) -> Path:
    """A folder to write in, made if need be."""
    place = Path(path).expanduser()
    if place.exists() and not place.is_dir():
        raise InputError(f"{path}: exists and is not a folder")
    place.mkdir(parents=True, exist_ok=True)
    return place


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """Write beside `path` and then rename, so that it is always either old or new, and whole."""
    target = writable(path)
    partial = target.with_name(f".ddisk-{secrets.token_hex(6)}.part")
    try:
        with open(partial, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic_write(path) as file:
        file.write(text.encode())
