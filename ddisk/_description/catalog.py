"""Bands by name: their curves from astro-sedpy, and the conventions of their fluxes."""

from __future__ import annotations

import difflib
import re
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

from .._errors import InputError

AB_ZERO = 3630.780547701  # Jy

# Other people's names, without case and punctuation, and what they stand for.
_ALIASES = [
    (r"(?:2mass|2m(?:r[12])?)(j|h|ks)", r"twomass\1"),
    (r"(?:2mass|2m)k", "twomassks"),
    (r"(?:(?:all)?wise)?w([1-4])|wise([1-4])", r"wisew\1\2"),
    (r"wise3p?4", "wisew1"),
    (r"wise4p?6", "wisew2"),
    (r"wise12", "wisew3"),
    (r"wise22", "wisew4"),
    (r"irac(?:(?:i|ch)?1|3p?6)", "spitzeriracch1"),
    (r"irac(?:(?:i|ch)?2|4p?5)", "spitzeriracch2"),
    (r"irac(?:(?:i|ch)?3|5p?8)", "spitzeriracch3"),
    (r"irac(?:(?:i|ch)?4|8p?0?)", "spitzeriracch4"),
    (r"mips(24|70|160)", r"spitzermips\1"),
    (r"pacs(?:70|blue)", "herschelpacs70"),
    (r"pacs(?:100|green)", "herschelpacs100"),
    (r"pacs(?:160|red)", "herschelpacs160"),
    (r"spire(?:250|psw)", "herschelspire250"),
    (r"spire(?:350|pmw)", "herschelspire350"),
    (r"spire(?:500|plw)", "herschelspire500"),
    (r"(?:miri|nircam)(f\d+[wm]2?)|(f(?:560|770|\d{4})w)", r"jwst\1\2"),
    (r"wfc3uvis[12](f\d+w)", r"wfc3uvis\1"),
    (r"gaia(?:e?dr3|3)?(?:g?([br]p)|(g))", r"gaia\1\2"),
    (r"gaia(?:dr2|2r?)(?:g?([br]p)|(g))", r"gaia\1\2dr2rev"),
    (r"(?:hip|tycho2?)?([bv])t|tycho2?([bv])(?:mvb)?", r"hipparcos\1\2"),
    (r"(?:hip|hipparcos)?hp(?:mvb)?", "hipparcosh"),
    (r"johnson([ubv])|([ubv])j|([bv])apass|cousins([ri])|([ri])c", r"bessell\1\2\3\4\5"),
    (r"sdss([ugriz])|([ugriz])sdss|([gri])apass", r"sdss\1\2\g<3>0"),
    (r"ps1([grizy])", r"panstarrs\1"),
    (r"gal([fn]uv)", r"galex\1"),
    (r"(?:akari)?(?:irc)?s9w", "akari9"),
    (r"(?:akari)?(?:irc)?l18w", "akari18"),
]
# The number is the wavelength in µm. sdb writes WAV870, and VizieR ":=870um".
_WITHOUT_CURVE = re.compile(r"iras(12|25|60|100)|akari(9|18|65|90|140|160)")
_WAVELENGTH_ONLY = re.compile(r"wav(\d{1,6}(?:\.\d+)?)|:=(\d{1,6}(?:\.\d+)?)um", re.IGNORECASE)
_STROMGREN_INDEX = re.compile(r"strom[cm]1|[cm]1|h?beta", re.IGNORECASE)
_COLOR = re.compile(r"[a-z][a-z\d]? ?- ?[a-z][a-z\d]?|[a-z]{2}_[a-z]{2}", re.IGNORECASE)


class Convention(NamedTuple):
    """How a band's fluxes are quoted, and what its curve counts as its makers publish it."""

    detector: str
    reference_wavelength: float | None = None
    reference_temperature: float | None = None


_CONVENTIONS = {
    **{f"twomass{band}": Convention("energy") for band in ("j", "h", "ks")},
    **{f"wisew{band}": Convention("energy") for band in "1234"},
    "spitzeriracch1": Convention("photon", 3.550),
    "spitzeriracch2": Convention("photon", 4.493),
    "spitzeriracch3": Convention("photon", 5.731),
    "spitzeriracch4": Convention("photon", 7.872),
    "spitzermips24": Convention("energy", 23.675, 1e4),
    "spitzermips70": Convention("energy", 71.42, 1e4),
    "spitzermips70dpe": Convention("energy", 71.42, 1e4),
    "spitzermips160": Convention("energy", 155.9, 1e4),
    **{f"iras{band}": Convention("energy", band) for band in (12, 25, 60, 100)},
    **{f"akari{band}": Convention("energy", band) for band in (9, 18)},
    **{f"herschelpacs{band}": Convention("energy", band) for band in (70, 100, 160)},
    **{f"herschelspire{band}": Convention("energy", band) for band in (250, 350, 500)},
}
# The flux of Vega magnitude 0, in Jy. docs/filters.md has the sources.
_VEGA_ZEROS = {
    **{"twomassj": 1594.0, "twomassh": 1024.0, "twomassks": 666.7},
    **{"wisew1": 309.540, "wisew2": 171.787, "wisew3": 31.674, "wisew4": 8.363},
    **{"spitzeriracch1": 280.9, "spitzeriracch2": 179.7},
    **{"spitzeriracch3": 115.0, "spitzeriracch4": 64.13},
    **{"spitzermips24": 7.17, "spitzermips70": 0.778, "spitzermips160": 0.159},
    **{"gaiag": 3269.9, "gaiabp": 3579.6, "gaiarp": 2615.5},
}
# Vega's own magnitude, by the start of a band's name, where it is not 0.
_VEGA_MAGNITUDES = {
    **{"bessell": 0.03, "hipparcos": 0.03, "gaia": 0.023},
    **{"stromgrenu": 1.445, "stromgrenv": 0.195, "stromgrenb": 0.034, "stromgreny": 0.03},
}
_USUAL_SYSTEMS = {
    "vega": (*_VEGA_ZEROS, *_VEGA_MAGNITUDES, "ukirt", "vista"),
    "ab": ("sdss", "panstarrs", "galex", "decam", "hsc", "lsst", "bass", "mzls", "cfhtmegacam"),
}


def _squashed(name: str) -> str:
    return re.sub(r"[^a-z\d]", "", name[:100].lower())


def _keys(name: str) -> list[str]:
    """What a name may stand for. SVO and VizieR put an observatory and a slash before it."""
    bare = re.sub(r"^\s*(?:.*/|spitzer|herschel|hst)", "", name[:100], flags=re.IGNORECASE)
    keys = [re.sub(r"(?<=\d)(?:mu|um)$", "", _squashed(n)) for n in (name, bare)]
    matches = ((re.fullmatch(alias, key), meant) for key in keys for alias, meant in _ALIASES)
    return keys + [match.expand(meant) for match, meant in matches if match]


@cache
def _sedpy() -> Any:
    try:
        return import_module("sedpy.observate")
    except ImportError as error:
        advice = "install it with `pip install astro-sedpy`"
        if error.name == "sedpy.observate":
            advice = (
                "the installed package called sedpy is another one. Run `pip uninstall sedpy`,"
                " and then `pip install --force-reinstall --no-deps astro-sedpy`"
            )
        raise InputError(f"filters by name need astro-sedpy ({error}); {advice}") from None


@cache
def _curve_names() -> dict[str, str]:
    return {_squashed(name): name for name in _sedpy().list_available_filters()}


def curve_name(name: str) -> str | None:
    """sedpy's name for a band, if it has the curve."""
    return next((_curve_names()[key] for key in _keys(name) if key in _curve_names()), None)


def nominal_wavelength(name: str) -> float | None:
    """In µm, for a band that is known although its curve is not."""
    matches = [
        _WAVELENGTH_ONLY.fullmatch(name.strip()),
        *map(_WITHOUT_CURVE.fullmatch, _keys(name)),
    ]
    return next((float(match[1] or match[2]) for match in matches if match), None)


def is_color(name: str) -> bool:
    """Whether a name is that of a difference of magnitudes, such as B-V or sdb's BS_YS."""
    return bool(_COLOR.fullmatch(name) or _STROMGREN_INDEX.fullmatch(name))


def convention(name: str) -> Convention | None:
    """That of a band, if it is known."""
    return next((_CONVENTIONS[key] for key in _keys(name) if key in _CONVENTIONS), None)


def suggestion(name: str) -> str:
    """A sentence with the known names that are most like an unknown one, or ""."""
    names = _curve_names()
    short = {_squashed(each.partition("_")[2]): each for each in names.values()}
    spellings = {key: each for key, each in short.items() if len(key) > 3} | names
    typed = _squashed(name).replace("2mass", "twomass")
    close = difflib.get_close_matches(typed, spellings, n=3, cutoff=0.7)
    shown = " or ".join(dict.fromkeys(repr(spellings[key]) for key in close))
    return f" Did you mean {shown}?" if close else ""


def curve(name: Any) -> dict[str, Any]:
    """The fields of the `Filter` that has a name."""
    if not isinstance(name, str):
        raise InputError(f"name is {name!r}; it must be that of a filter, such as 'MIPS24'")
    if is_color(name):
        raise InputError(f"{name!r} is a color index; it must be one band")
    if (found := curve_name(name)) is None:
        if (wavelength := nominal_wavelength(name)) is not None:
            raise InputError(
                f"no curve is at hand for {name!r}; read one with ddisk.read_filter, or use its"
                f" wavelength, {wavelength:g} um"
            )
        raise InputError(
            f"unknown filter {name[:100]!r}.{suggestion(name)} Allowed: the names in"
            " sedpy.observate.list_available_filters(), and their usual aliases"
        )
    source = _source(found)
    known = _CONVENTIONS.get(_squashed(found), Convention("photon"))
    return known._asdict() | {
        "wavelength": source.wavelength / 1e4,
        "transmission": source.transmission,
        # sedpy has converted its curves to count photons, but keeps this one as it was published.
        "detector": "energy" if found == "spitzer_mips_70_dpe" else "photon",
    }


@cache
def _source(found: str) -> Any:
    return _sedpy().Filter(found)


def usual_system(name: str) -> str:
    """ "vega" or "ab", if a band's magnitudes are nearly always in that system; or else ""."""
    key = _squashed(curve_name(name) or "")
    return next((system for system, starts in _USUAL_SYSTEMS.items() if key.startswith(starts)), "")


def zero_point(name: str, system: str) -> float | None:
    """The flux of magnitude 0 in Jy, in the system "ab" or "vega", if it is known."""
    found = curve_name(name)
    if system == "ab":
        return AB_ZERO
    if system != "vega" or found is None:
        return None
    if (key := _squashed(found)) in _VEGA_ZEROS:
        return _VEGA_ZEROS[key]
    own = next((size for start, size in _VEGA_MAGNITUDES.items() if key.startswith(start)), 0)
    flux = AB_ZERO * 10 ** (0.4 * (float(_source(found).ab_to_vega) + own))
    return flux if flux > 0 else None  # NaN, beyond the end of Vega's spectrum
