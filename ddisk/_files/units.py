"""Units as they are spelled in column names and headers."""

from __future__ import annotations

import re
from typing import Any

from astropy import units as u

from .._description.values import parse_unit
from .._errors import InputError

_PLAIN = {
    "au": "au",
    "mas": "mas",
    "arcmin": "arcmin",
    "deg": "deg",
    "mag": "mag",
    "nm": "nm",
    "mm": "mm",
    "cm": "cm",
    "hz": "Hz",
    "ghz": "GHz",
    "thz": "THz",
    **dict.fromkeys(["arcsec", "arcsecs", "arcsecond", "arcseconds", "asec", '"', "″"], "arcsec"),
    **dict.fromkeys(["um", "micron", "microns", "mum"], "um"),
    **dict.fromkeys(["angstrom", "angstroms", "å"], "Angstrom"),
}
_BRIGHTNESS = re.compile(
    r"(?:(?:ab|vega)[ _]?(?=mag))?(?P<amount>(?:milli|micro|[mun])?jy|mag)"
    r"(?:[ _/.*]*(?:per[ _]*)?"
    r"(?:(?P<area>sq[ _.]*arcsec|(?:arcsec|asec|as)(?:\^|\*\*)?\(?-?2\)?)"
    r"|(?P<other>sr|beam|pixel|pix|px)(?:(?:\^|\*\*)?\(?-1\)?)?))?",
    re.IGNORECASE,
)
_SIGNS = str.maketrans({"µ": "u", "μ": "u", "Μ": "u", "²": "2", "¹": "1", "⁻": "-"})


def is_usual_unit(text: str) -> bool:
    """Whether text is a unit that tables often use. Unlike astropy, it takes few words for one."""
    text = text.translate(_SIGNS).strip()
    return text.lower() in _PLAIN or bool(_BRIGHTNESS.fullmatch(text))


def written_unit(given: Any, name: str, *, of_source: bool = False) -> u.UnitBase:
    """A unit in any letter case, unless the case decides its meaning.

    `of_source` marks the flux of a whole star or disk, which is never in megajanskys.
    """
    if not isinstance(given, str):
        return parse_unit(given, name)
    text = given.translate(_SIGNS).strip()
    if text.lower() in _PLAIN:
        return u.Unit(_PLAIN[text.lower()])
    if re.match(r"[mun][ _]jy", text, re.IGNORECASE):
        raise InputError(f"{name} is {given!r}; its prefix must be joined to it, as in 'mJy'")
    if not (match := _BRIGHTNESS.fullmatch(text)):
        return parse_unit(text, name)
    amount = match["amount"]
    if amount.lower() != "mjy" or of_source:
        amount = amount.lower().replace("milli", "m").replace("micro", "u").replace("jy", "Jy")
    elif amount not in ("mJy", "MJy"):
        raise InputError(
            f"{name} is {given!r}, which could mean mJy or MJy; give unit, in the right letter case"
        )
    per = "arcsec2" if match["area"] else (match["other"] or "").lower().replace("px", "pix")
    return u.Unit(f"{amount}/{per}" if per else amount)
