"""The ``[data]`` and ``[free]`` tables of a model file."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._description.base import Choice
from .._errors import InputError, naming
from .._fitting.data import Data
from . import toml_text
from .observations import read_image, read_photometry, read_profile
from .setup import Setup

_READERS: dict[str, Callable[..., Any]] = {
    "profile": read_profile, "image": read_image, "photometry": read_photometry,
}  # fmt: skip
_STRIP = ["position_angle", "width", "step"]


def read_data(setup: Setup) -> list[Data]:
    """Read each file that a setup's data tables name."""
    if not setup.data or not setup.free:
        raise InputError(
            "a fit needs a [data] table and a [free] table; `ddisk init beta-pic-fit` writes an"
            " example"
        )
    return [_read(table, setup) for table in setup.data]


def _read(table: dict[str, Any], setup: Setup) -> Data:
    for key in "file", "kind":
        if key not in table:
            raise InputError(
                f"data.{key} is missing; give a file, and its kind: {', '.join(_READERS)}"
            )
    kind = Choice(tuple(_READERS)).convert(table["kind"], "data.kind")
    names = list(inspect.signature(_READERS[kind]).parameters)[1:]
    options = toml_text.keyed(
        table, ["file", "kind", *names, *["strip"] * (kind == "image")], "data."
    )
    path, strip = options.pop("file"), options.pop("strip", None)
    del options["kind"]
    if kind != "photometry" and setup.wavelength is not None:
        options.setdefault("wavelength", setup.wavelength)
    if kind == "image" and setup.beam is not None:
        options.setdefault("psf", setup.beam)
    data = _READERS[kind](path, **options)
    if strip is None:
        return data
    with naming(Path(path).name):
        cut = toml_text.keyed(strip, _STRIP, "data.strip.")
        if "position_angle" not in cut:
            raise InputError("data.strip.position_angle is missing; it is the strip's direction")
        return data.profile(**cut)
