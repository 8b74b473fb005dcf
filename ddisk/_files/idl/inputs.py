"""What the keys of the IDL program's ``inputs.pro`` mean."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ... import _limits
from ..._description.base import specs, unknown_name
from ..._description.belt import Belt
from ..._description.disk import Disk, Grains, Star
from ..._description.observing import WAVELENGTH
from ..._description.schedule import AGE
from ..._description.values import Range
from ..._errors import InputError, naming
from ..._solver.model import Model
from ..._solver.streamlines.scheme import Streamlines
from ..access import plain
from ..setup import Setup
from .syntax import Entry, Script

_FIELDS: dict[type, dict[str, str]] = {
    Star: {"mass": "M_star_solar", "luminosity": "L_star_solar", "temperature": "T_star_K"},
    Belt: {
        "outer": "ar_au",
        "production": "M_dpr_cgs",
        "radial_slope": "c_disk",
        "thickness": "I_dust",
    },
    Grains: {
        "size_slope": "q_size",
        "strength": "Q_star_cgs",
        "density": "dust_density_cgs",
        "albedo": "Q_scat",
        "asymmetry": "g_dust",
        "apoapse_min": "Q_apo_min",
        "apoapse_max": "Q_apo_max",
    },
    Streamlines: {"sizes": "N_sizes", "longitudes": "N_longitudes", "rings": "N_rings"},
}
_DISPLAY = ["display_orbits", "display_range", "delay"]
_KEYS = [
    *(key for fields in _FIELDS.values() for key in fields.values()),
    "ar_inner",
    "evolve_system",
    "tau_stop",
    "N_times",
    "tau1",
    "tau2",
    "t_star_yr",
    "phase_law",
    "wavelength_nm",
    *_DISPLAY,
]
_LOWER = {key.lower() for key in _KEYS}


def from_text(text: str) -> Setup:
    """The setup that an ``inputs.pro`` describes."""
    script = Script(plain(text))
    variables = dict(script.variables)
    structure = variables.pop("inputs", None)
    # A variable of the user's own is welcome if it feeds an expression.
    entries = {
        name: entry
        for name, entry in variables.items()
        if name in _LOWER or name not in script.used
    }
    if structure is not None:
        if not isinstance(structure.value, dict):
            raise InputError(f"line {structure.line}: inputs must be a structure, {{name: value}}")
        for name, entry in entries.items():
            if name in structure.value and entry.line > structure.line:
                raise InputError(
                    f"line {entry.line}: {name} is set after the inputs structure, where it has"
                    " no effect; move it above"
                )
        entries |= structure.value
    return from_entries(entries)


def from_entries(entries: Mapping[str, Entry]) -> Setup:
    """The setup for IDL's parameters, by lower-case name. Line 0 means none."""
    keys = _Keys(entries)
    star, belt, grains, scheme = (
        kind(**{name: keys.number(key, specs(kind)[name].rule) for name, key in fields.items()})
        for kind, fields in _FIELDS.items()
    )
    if scheme.rings > 1:
        belt = belt.replace(inner=belt.outer * keys.number("ar_inner", Range(1e-3, 1 - 1e-6)))
    disk = Disk(star, belt, grains)
    keys.word("phase_law", ["HG"])
    nanometers = Range(1e3 * WAVELENGTH.low, 1e3 * WAVELENGTH.high, "nm")
    wavelength = keys.number("wavelength_nm", nanometers) / 1e3
    if keys.word("evolve_system", ["YES", "NO"]) == "NO":
        note = (
            "evolve_system is 'NO', so this is the equilibrium: t_star_yr and tau_stop are unused."
        )
        return Setup(disk, scheme, wavelength=wavelength, notes=(note,))

    time_scale = Model(disk, scheme).time_scale.value
    if (stop := keys.number("tau_stop", Range())) > 0:
        disk = disk.replace({"belt.stop": stop * time_scale})
    first = keys.number("tau1", Range(1e-20, 1e20))
    last = keys.number("tau2", Range(first, 1e20))
    count = keys.number("N_times", Range(2, _limits.TIMES, whole=True))
    times = time_scale * np.append(0, np.geomspace(last, first, count - 1)[::-1])
    age = keys.number("t_star_yr", AGE)
    later = times[times >= age]
    notes: tuple[str, ...] = ()
    if len(later) and later[0] > 1.001 * age:
        notes = (
            f"This is the dust at t_star_yr itself. IDL shows its next output time,"
            f" {later[0]:.4g} yr.",
        )
    return Setup(disk, scheme, age, times, wavelength, notes=notes)


class _Keys:
    """Checked access to the parameters, with errors in IDL's names."""

    def __init__(self, entries: Mapping[str, Entry]) -> None:
        self._entries = entries
        for name in entries:
            if name not in _LOWER:
                with naming(self._place(name)):
                    raise unknown_name("key", name, _KEYS)
        missing = [key for key in _KEYS if key.lower() not in entries and key not in _DISPLAY]
        if missing:
            raise InputError(f"these keys are missing: {', '.join(missing)}")

    def number(self, key: str, rule: Any) -> Any:
        with naming(self._place(key)):
            return rule.convert(self._entries[key.lower()].value, key)

    def word(self, key: str, allowed: list[str]) -> str:
        value = self._entries[key.lower()].value
        if (word := str(value).strip().upper()) not in allowed:
            choices = " or ".join(map(repr, allowed))
            raise InputError(f"{self._place(key)}: {key} is {value!r}; it must be {choices}")
        return word

    def _place(self, key: str) -> str:
        line = self._entries[key.lower()].line
        return f"line {line}" if line else "inputs"
