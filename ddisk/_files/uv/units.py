"""The units that files of visibilities state."""

from __future__ import annotations

import re
from typing import Any

from astropy import units as u

from ..._description.observing import WAVELENGTH
from ..._description.values import parse_unit
from ..._errors import InputError
from ..._types import Array

_WAVES = re.compile(r"(k|kilo|M|mega|G|giga)?[- ]?(?i:lambdas?|lam|λ|wavelengths?)")
_PREFIXES = {"k": 1e3, "m": 1e6, "g": 1e9}
_LENGTHS = {"m": 1e6, "meter": 1e6, "metre": 1e6, "km": 1e9}  # in µm
ALLOWED = '"m", "lambda", "klambda" or "Mlambda"'


def in_janskys(given: Any, name: str) -> float:
    """One of a unit of flux density."""
    words = {"jy": "Jy", "mjy": "mJy", "ujy": "uJy"}
    unit = parse_unit(words.get(given.lower(), given) if isinstance(given, str) else given, name)
    if not (isinstance(unit, u.UnitBase) and unit.is_equivalent(u.Jy)):
        raise InputError(f"{name} is {str(given)!r}; it must convert to Jy, or else give unit")
    return float(unit.to(u.Jy))


def in_wavelengths(given: Any, wavelength: Array) -> Array | float:
    """One of a unit of baseline, for wavelengths in µm."""
    text = str(given).strip()
    if found := _WAVES.fullmatch(text) or re.fullmatch(_WAVES.pattern, text, re.IGNORECASE):
        return _PREFIXES[found[1][0].lower()] if found[1] else 1.0
    if (length := _LENGTHS.get(text.lower().removesuffix("s"))) is None:
        raise InputError(f"the unit of u and v is {text!r}; give uv_unit, as {ALLOWED}")
    return length / wavelength


def stated_wavelength(comments: str) -> float | None:
    """In µm, from a comment such as ``wavelength[m] = 0.00088`` or ``frequency: 230 GHz``."""
    number, unit = r"(\d*\.?\d+(?:e[-+]?\d+)?)", r"([µμumc]?m|[kMG]?Hz)"
    name = r"\b(?:wavelength|wle|freq(?:uency)?)\s*"
    for pattern, order in (
        (rf"{name}[\[(]{unit}[\])]\s*[=:]\s*{number}", -1),
        (rf"{name}[=:]?\s*{number}\s*{unit}\b", 1),
    ):
        if found := re.search(pattern, comments, re.IGNORECASE):
            value, word = found.groups()[::order]
            word = word.lower().replace("hz", "Hz").replace("gH", "GH").replace("mH", "MH")
            return WAVELENGTH.convert(
                f"{value} {re.sub('[µμ]', 'u', word)}", "the file's wavelength"
            )
    return None
