"""Checks on where a command will write, made before its work."""

from __future__ import annotations

from pathlib import Path

from .._errors import InputError
from .._files.access import writable
from .._files.read_model import locate


def require_outputs(source: str, output: str, suffix: str, *inputs: str | None) -> Path:
    """Check an output, and return the path of the figure that goes beside it."""
    target = writable(output)
    if target in [locate(source).resolve(), *(Path(path).resolve() for path in inputs if path)]:
        raise InputError(f"{output}: the result would replace an input file")
    if target.suffix.lower() in (".png", ".pdf"):
        raise InputError(
            f"{output}: name the file for the result; the figure goes beside it, as {suffix}"
        )
    beside = Path(output).with_suffix(suffix)
    writable(beside)
    return beside
