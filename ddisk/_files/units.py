"""Units as they are spelled in column names and headers."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from functools import lru_cache
from typing import Any

from astropy import units as u

from .._description.values import parse_unit
from .._errors import InputError
from .._observations.scales import MAGNITUDE, Scale

_PLAIN = {
    **{name.lower(): name for name in ["au", "mas", "arcmin", "deg", "mag", "mmag", "dex"]},
    **{name.lower(): name for name in ["nm", "mm", "cm", "Hz", "kHz", "MHz", "GHz", "THz"]},
    **dict.fromkeys(["arcsec", "arcsecs", "arcsecond", "arcseconds", "asec", '"', "″"], "arcsec"),
    **dict.fromkeys(["um", "micron", "microns", "mum", "micrometer", "micrometers"], "um"),
    **dict.fromkeys(["micrometre", "micrometres"], "um"),
    **dict.fromkeys(["angstrom", "angstroms", "å", "ångström"], "Angstrom"),
    **dict.fromkeys(["mags", "magnitude", "magnitudes"], "mag"),
    **dict.fromkeys(["%", "percent", "pct"], "%"),
}
# Inside a unit, these can mean nothing else; in a label they can.
_PARTS = {
    **_PLAIN,
    **{name.lower(): name for name in ["W", "nW", "m", "s", "sr", "erg", "Jy", "uJy", "nJy"]},
    **{"a": "Angstrom", "aa": "Angstrom", "ang": "Angstrom", "as": "arcsec"},
    **{"ergs": "erg", "sec": "s", "watt": "W", "watts": "W"},
}
_SQUARED = r"(?:\^|\*\*)?\(?-?2\)?"
_BRIGHTNESS = re.compile(
    r"(?:(?:ab|vega)[ _]?(?=mag))?"
    r"(?P<amount>(?:milli|micro|[mun])?jy|mag)(?:(?<=mag)(?:nitude)?s?)?"
    r"(?:[ _/.*]*(?:per[ _]*)?"
    rf"(?:(?P<area>sq(?:uare)?[ _.]*arcsec(?:ond)?|(?:arcsec|asec|as|\"){_SQUARED})"
    rf"|(?P<wide>arcmin|deg){_SQUARED}"
    r"|(?P<other>sr|beam|pixel|pix|px)(?:(?:\^|\*\*)?\(?-1\)?)?))?",
    re.IGNORECASE,
)
# In a label, as in flux_erg_s_cm2_A, all that follows the energy divides it.
_JOINED_POWER = re.compile(
    r"(ergs?|[mn]?W)((?:[ _](?:per[ _])?(?:s|c?m2|[un]m|micron|a|angstrom|hz|sr|arcsec2))+)", re.I
)
_FACTOR = re.compile(
    r"[x*]? *(?:(?:(?P<lead>\d+\.?\d*) *[x*] *)?10 *(?:(?:\^|\*\*)\(?|(?=[-+]))"
    r"(?P<power>[-+]?\d{1,2})\)?|(?P<number>\d+\.?\d*(?:e[-+]?\d{1,2})?))[ *.x]*(?=[a-zå])",
    re.IGNORECASE,
)
_LOGARITHM = re.compile(r"\[(.*)\]|(log_?10|log|lg|dex|ln)(?:[ _]*[(\[](.*)[)\]]|[ _]+(.*)|)", re.I)
_SYSTEM = re.compile(r"(?:(?<![a-z])|(?<=mag))(ab|st|vega)(?:(?![a-z])|(?=mag))", re.IGNORECASE)
_ZEROS = {"ab": u.AB, "st": u.ST}
_SIGNS = str.maketrans("µμΜ⁰¹²³⁴⁵⁶⁷⁸⁹⁻·×Å", "uuu0123456789-**Å")
_LONGEST = 200  # characters


def _tidy(text: str) -> str:
    """Without LaTeX or typographic signs."""
    text = re.sub(r"(?<=10)(?=[⁰¹²³⁴-⁹])", "^", text[: _LONGEST + 1]).translate(_SIGNS)
    for marked, bare in (r"\\mu\s*", "u"), (r"\\AA", "Å"), (r"\\times", "*"), (r"\\[, ]|~", " "):
        text = re.sub(marked, bare, text)
    return re.sub(r"\\(?:mathrm|rm|text) *|[${}]", "", text).strip()


@lru_cache(maxsize=1024)  # astropy is slow to refuse a unit
def is_usual_unit(text: str) -> bool:
    """Whether text is a unit that tables often use. Unlike astropy, it takes few words for one."""
    text = _tidy(text)
    if text.lower() in _PLAIN or _BRIGHTNESS.fullmatch(text) or _JOINED_POWER.fullmatch(text):
        return True
    if factor := _FACTOR.match(text):
        # In "flux 24 mJy" the number is no factor.
        is_power = factor["power"] or "e" in (factor["number"] or "").lower()
        return bool(is_power) and is_usual_unit(text[factor.end() :])
    is_magnitude = re.match(r"((ab|st|vega)[ _]?)?mag", text, re.I) and magnitude_system(text)
    if is_magnitude or re.match(r"(ergs?|[mn]?W)[ /.*]|(log10|log|dex)\(", text, re.I):
        with suppress(InputError):
            return is_light(written_scale(text, "", of_source=True))
    return False


@lru_cache(maxsize=256)
def is_light(scale: Scale) -> bool:
    """Whether a scale is one of flux, or of surface brightness."""
    areas = u.one, u.sr, u.pix, u.beam
    return any(scale.converts_to(u.Jy / area, at_wavelength=True) for area in areas)


def written_unit(given: Any, name: str, *, of_source: bool = False) -> u.UnitBase:
    """A unit in any letter case, unless the case decides its meaning.

    `of_source` marks the flux of a whole star or disk, which is never in megajanskys.
    """
    if not isinstance(given, str) or len(given) > _LONGEST:
        return parse_unit(given, name)
    text = _tidy(given)
    if text.lower() in _PLAIN:
        return u.Unit(_PLAIN[text.lower()])
    if re.match(r"[mun][ _]jy", text, re.IGNORECASE):
        raise InputError(f"{name} is {given!r}; its prefix must be joined to it, as in 'mJy'")
    if factor := _FACTOR.match(text):
        size = float(factor["number"] or f"{factor['lead'] or 1}e{factor['power']}")
        rest = written_unit(text[factor.end() :], name, of_source=of_source)
        if not (1e-99 < size < 1e99 and isinstance(rest, u.UnitBase)):
            raise InputError(f"{name} is {given!r}; it must be a unit, such as '1e-3 Jy'")
        return u.Unit(size * rest)
    if not (match := _BRIGHTNESS.fullmatch(text)):
        if (respelled := _respelled(text, of_source)) != text:
            with suppress(InputError):
                return parse_unit(respelled, name)
        return parse_unit(text, name)
    amount = match["amount"]
    if amount.lower() != "mjy" or of_source:
        amount = amount.lower().replace("milli", "m").replace("micro", "u").replace("jy", "Jy")
    elif amount not in ("mJy", "MJy"):
        raise InputError(
            f"{name} is {given!r}, which could mean mJy or MJy; give unit, in the right letter case"
        )
    per = (match["other"] or "").lower().replace("px", "pix")
    if match["area"] or match["wide"]:
        per = f"{(match['wide'] or 'arcsec').lower()}2"
    return u.Unit(f"{amount}/{per}" if per else amount)


def _respelled(text: str, of_source: bool) -> str:
    """A compound unit, with each of its words as astropy spells it."""
    if joined := _JOINED_POWER.fullmatch(text):
        text = joined[1] + re.sub(r"[ _](?:per[ _])?", "/", joined[2], flags=re.IGNORECASE)
    words = _PARTS | ({"mw": "mW", "mjy": "mJy"} if of_source else {})
    text = re.sub(r" per ", "/", text, flags=re.IGNORECASE)
    return re.sub(r"[^\W\d_]+", lambda word: words.get(word[0].lower(), word[0]), text)


def magnitude_system(text: str) -> str:
    """The system that a label or a unit names: "ab", "st", "vega", or "" if it names none."""
    return found[1].lower() if (found := _SYSTEM.search(text)) else ""


def with_system(scale: Scale, system: str) -> Scale:
    """Magnitudes in that system. Vega's zero point differs from band to band, and stays open."""
    return scale._replace(zero=_ZEROS.get(system))


def as_logarithm(scale: Scale, word: str) -> Scale:
    """The scale of a linear one's "log", "dex" or "ln"."""
    return scale if scale.step else scale._replace(step=1 / math.log(10) if word == "ln" else 1.0)


def written_scale(given: Any, name: str, *, of_source: bool = False) -> Scale:
    """As `written_unit`, but also for magnitudes of a system, and logarithms such as "[Jy]"."""
    if isinstance(given, u.LogUnit):
        return Scale.of(given)
    if not isinstance(given, str) or len(given) > _LONGEST:
        return Scale.of(parse_unit(given, name))
    text = _tidy(given)
    if match := _LOGARITHM.fullmatch(text):
        inner = (match[1] or match[3] or match[4] or "").strip("- ")
        linear = Scale.of(written_unit(inner, name, of_source=of_source))
        return as_logarithm(linear, (match[2] or "").lower())
    if system := magnitude_system(text):
        rest = re.sub(r"mag(?:nitude)?s?|system|[(),]", " ", _SYSTEM.sub(" ", text), flags=re.I)
        rest = rest.strip(" _-")
        with suppress(InputError):
            scale = Scale.of(written_unit(f"mag {rest}", name))
            if scale.step == MAGNITUDE:
                return with_system(scale, system)
    return Scale.of(written_unit(text, name, of_source=of_source))
