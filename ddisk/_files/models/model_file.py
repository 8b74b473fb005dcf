"""The TOML model file."""

from __future__ import annotations

import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ... import _limits
from ..._description.base import specs
from ..._description.disk import Disk
from ..._description.observing import WAVELENGTH, Beam, Filter, View
from ..._description.schedule import AGE
from ..._errors import InputError
from ..._solver.scheme import Scheme
from ..._solver.schemes import ignored_fields
from ..setup import Setup
from . import sources, toml_text

FORMAT = 1
_KEYS = [
    "format",
    "age",
    "times",
    "wavelength",
    "scheme",
    "view",
    "beam",
    "filter",
    "notes",
    "data",
    "data_folder",
    "free",
    *specs(Disk),
]
_DATA_HINTS = {
    "file": "a relative path starts from this file's folder",
    "kind": "profile, image, photometry or visibilities; further keys are options of its reader",
    "calibrated": "false fits the shape alone; set it to true if your data have a known unit",
}


def from_text(text: str, home: Path | None = Path()) -> Setup:
    """The setup that a model file's text describes. The files it names are found from `home`.

    Without `home`, the text must stand alone, and no file is read.
    """
    document = toml_text.parse(text)
    version = document.get("format", FORMAT)
    if str(version).strip() != str(FORMAT):
        raise InputError(
            f"format is {version!r}; this version of ddisk reads model files of format {FORMAT}"
        )
    for title, table in document.items():
        if isinstance(table, dict) and title.lower() not in ("data", "free", "filter"):
            for key in table.keys() & {"age", "times", "wavelength", "filter"}:
                raise InputError(f"{key} is under [{title}]; move it above the file's first table")
    top = toml_text.keyed(document, _KEYS, "")
    build = partial(toml_text.build, resolve=partial(sources.resolved, home))
    disk = build(Disk, {name: top[name] for name in specs(Disk) if name in top})
    scheme = toml_text.build(Scheme, top.get("scheme", {}))  # type: ignore[type-abstract]
    if "wavelength" in top and "filter" in top:
        raise InputError("wavelength and [filter] are both given; keep one")
    wavelength = (
        WAVELENGTH.convert(top["wavelength"], "wavelength") if "wavelength" in top else None
    )
    folder = (home or Path()) / Path(str(top.get("data_folder", ""))).expanduser()
    return Setup(
        disk,
        scheme,
        age=AGE.convert(top["age"], "age") if "age" in top else None,
        times=_times(top["times"]) if "times" in top else None,
        wavelength=build(Filter, top["filter"]) if "filter" in top else wavelength,
        view=toml_text.build(View, top["view"]) if "view" in top else None,
        beam=toml_text.build(Beam, top["beam"]) if "beam" in top else None,
        notes=tuple(map(str, _listed(top.get("notes", [])))),
        data=tuple(_data(table, folder) for table in _listed(top.get("data", []))),
        free=_free(top.get("free", {})),
    )


def to_text(setup: Setup, *, in_full: bool = False) -> str:
    """A commented model file that reads back as `setup`.

    A built-in material is given by its name; or `in_full`, so that no later release can change it.
    """
    omit = {*ignored_fields(setup.scheme), "star.spectrum"}
    short: toml_text.Namer = (lambda _: None) if in_full else sources.built_in_name
    curve = setup.wavelength if isinstance(setup.wavelength, Filter) else None
    lines = [
        "# A ddisk model. A plain number is in the unit in brackets. For any other unit, quote",
        '# the value: production = "9 earthMass/Myr".',
        '# [grains] may have material = "silicate" or a path, and [star] spectrum = a path.',
        f"format = {FORMAT}",
        toml_text.entry(
            "age", setup.age, "time since production began; without it, equilibrium", AGE
        ),
        toml_text.entry("times", setup.times, "further ages to keep in a saved result", AGE),
        toml_text.entry(
            "wavelength", None if curve else setup.wavelength, "of the observation", WAVELENGTH
        ),
        *[f"notes = {toml_text.literal(setup.notes)}"] * bool(setup.notes),
        *toml_text.tables(setup.disk, omit=omit, short=short),
        *toml_text.tables(setup.scheme, "scheme"),
    ]
    for name, part in ("view", setup.view), ("beam", setup.beam), ("filter", curve):
        lines += [] if part is None else toml_text.tables(part, name)
    for table in setup.data:
        lines.append("\n[[data]]")
        for key, value in table.items():
            hint = f" # {_DATA_HINTS[key]}" if key in _DATA_HINTS else ""
            lines.append(f"{toml_text.pair(key, value):<28}{hint}".rstrip())
    if setup.free:
        lines += ["\n[free]", "# Bounds, or a prior such as { mean = 80, sigma = 5 }."]
        lines += [toml_text.pair(*item) for item in setup.free.items()]
    if (spectrum := setup.disk.star.spectrum) is not None:
        lines += toml_text.tables(spectrum, "star.spectrum")  # last, as it runs to many pages
    return "\n".join(lines) + "\n"


def _times(value: Any) -> Any:
    times = np.ravel(AGE.convert_array(value, "times"))
    _limits.require_within(len(times), _limits.TIMES, "times", 8 * len(times))
    return times


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _data(table: Any, home: Path) -> dict[str, Any]:
    """A data table, with the paths in it made absolute."""
    names = [key.strip().lower() for key in table] if isinstance(table, dict) else []
    entries = toml_text.keyed(table, names, "data.")
    for key in "file", "noise", "noise_from", "mask", "psf":
        holder, name = (
            (entries[key], "path") if isinstance(entries.get(key), dict) else (entries, key)
        )
        value = holder.get(name)
        if key == "file" and isinstance(value, list):
            holder[name] = [str((home / Path(str(each)).expanduser()).absolute()) for each in value]
        # Some of these may also be a number with a unit.
        if isinstance(value, str) and (
            key == "file" or not re.match(r"\s*[-+.\d]+(e[-+]?\d+)?(\s|$)", value)
        ):
            holder[name] = str((home / Path(value).expanduser()).absolute())
    return entries


def _free(table: Any, prefix: str = "") -> dict[str, Any]:
    """TOML reads a dotted name as nested tables; this joins them again."""
    if not isinstance(table, dict):
        raise InputError(f"free is {table!r}; it must be a table, begun with [free]")
    joined: dict[str, Any] = {}
    for key, value in table.items():
        name = prefix + key.strip().lower()
        nested = isinstance(value, dict) and "mean" not in value
        for each, entry in (_free(value, f"{name}.") if nested else {name: value}).items():
            if joined.setdefault(each, entry) is not entry:
                raise InputError(f"free {each} is given twice")
    return joined
