"""The usual names of columns, and which column's error, limit or unit each of them holds."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from astropy import units as u

from ..._errors import InputError
from ..._observations.scales import Scale
from ..units import is_light, written_scale
from .columns import Column, Table
from .labels import words_in


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


OFFSET = _words("x r radius offset sep separation distance dist rho")
WAVELENGTH = _words("wavelength wav wave wl lambda lam λ")
FREQUENCY = _words("frequency freq nu ν")
AXIS = OFFSET | WAVELENGTH | FREQUENCY
FLUX = _words("flux fnu f s snu fluxdensity")
BRIGHTNESS = FLUX | _words("brightness surfacebrightness sb b i intensity y")
LIGHT = BRIGHTNESS | _words("mag magnitude density surface log flam flambda fλ fν")
ERRORS = _words(
    "e err error errors sigma σ sig unc uncertainty uncertainties std stddev rms noise"
    " yerr dy ferr eflux dflux fluxerr fluxerror sberr magerr"
)
LIMITS = _words("limit limits lim upperlimit upperlim uplim ulim ul sig3lim islimit isul isuplim")
LOWER_LIMITS = _words("lowerlimit lowerlim lowlim lolim llim ll islolim")
FRACTION = _words("rel relative frac fractional fraction")
BELOW, ABOVE = _words("lo low lower minus neg down"), _words("hi high up upper plus pos")
_SORTS = _words("tot total stat sys cal obs meas abs") | FRACTION  # of error
NOT_A_VALUE = _words("snr var variance ivar weight flag qual quality unit units zp zeropoint")


class Role(NamedTuple):
    """How the name of a column's companion is made from that column's."""

    words: frozenset[str]  #: any of which marks the role, wherever it stands
    joined: str = "(?!)"  #: a pattern for what marks it without being a word of its own
    prefix: str = ""  #: VizieR's letters for it, as in e_Flux


ERROR = Role(
    ERRORS, r"^(?:err(?:or)?|sig(?:ma)?|unc|delta|e|d|σ|δ)|(?:err(?:or)?|unc|sig(?:ma)?)$", "e"
)
LIMIT = Role(
    LIMITS | LOWER_LIMITS | _words("upper lower detected detection undetected nondetection nondet"),
    r"(?:up|lo)?lim(?:it)?$",
    "l",
)
UNIT = Role(_words("unit units"), r"units?$", "x")
REMARK = Role(_words("flag flags qual quality note notes remark remarks comment"), prefix="fnqruo")


@lru_cache(maxsize=1024)
def scale_in(text: str) -> Scale | None:
    """The scale that some text names, to tell what kind of column has it; or None."""
    with suppress(InputError):
        return written_scale(text, "", of_source=True) if text else None
    return None


def has_light_unit(column: Column) -> bool:
    """Whether a column's unit is one of flux or of surface brightness."""
    scale = scale_in(column.unit)
    return scale is not None and is_light(scale)


def has_unit_like(column: Column, *units: u.UnitBase) -> bool:
    """Whether a column's unit, or that of which it is the logarithm, converts to one of these."""
    scale = scale_in(column.unit)
    return scale is not None and bool(scale.linear.is_equivalent(units))


def _prefixed(column: Column, role: Role) -> bool:
    return bool(re.match(rf"[{role.prefix}]_.", column.label, re.IGNORECASE))


def _stems(column: Column, role: Role) -> list[list[str]]:
    """What may be left of a name without the marks of a role, as words."""
    stems = [words_in(column.label)[1:], words_in(column.name)[1:]] * _prefixed(column, role)
    for text in column.name, column.label:
        words = [word for word in words_in(text) if word not in BELOW | ABOVE | {"is"}]
        if set(words_in(text)) & role.words:
            stems.append([word for word in words if word not in role.words])
        for index, word in enumerate(words):
            for found in re.finditer(role.joined, word):
                if rest := word[: found.start()] + word[found.end() :]:
                    stems.append([*words[:index], rest, *words[index + 1 :]])
    return stems


def owners(table: Table, column: Column, role: Role) -> list[Column]:
    """The columns for which this one plays a role, by its name: "Fobs" for "e_Fobs"."""
    for stem in _stems(column, role):
        key = "".join(stem)
        found = [each for each in table.by_key.get(key, []) if each is not column]
        if not found and key and column.words & role.words and not set(stem) & (AXIS | LIGHT):
            # "err_ne" goes with "flux_ne", and "err_obs" with "Fobs".
            named = (table.by_key.get(f"{word}{key}", []) for word in sorted(BRIGHTNESS))
            found = [each for some in named for each in some if each is not column]
        if role is REMARK:  # F_lambda is no flag on lambda
            found = [each for each in found if not each.words <= AXIS]
        if found:
            return found
    return []


def plays(table: Table, column: Column, role: Role) -> bool:
    """Whether a column has a role, for one column or for any."""
    if role is ERROR and column.words & (LIMITS | LOWER_LIMITS):
        return False
    if role is LIMIT and plays(table, column, ERROR):
        return False
    if role is UNIT and column.has_numbers:
        return False
    if role in (ERROR, LIMIT) and _prefixed(column, role):
        return True
    is_sign = role is ERROR and column.name in ("+/-", "+-", "±")
    return is_sign or bool(column.words & role.words) or bool(owners(table, column, role))


def is_companion(table: Table, column: Column) -> bool:
    """Whether a column only says something about another."""
    if column.words & NOT_A_VALUE or column.key in ("sn", "zeropoint", "f0", "zeroflux"):
        return True
    if owners(table, column, REMARK) and not has_light_unit(column):
        return True
    return any(plays(table, column, role) for role in (ERROR, LIMIT, UNIT))


def may_hold(table: Table, column: Column, words: frozenset[str]) -> bool:
    """The weakest test for a column: it has one of the words, and holds no errors or limits."""
    is_other = column.words & (LIMITS | LOWER_LIMITS) or plays(table, column, ERROR)
    return bool(column.words & words) and column.has_numbers and not is_other


def companions(table: Table, column: Column, role: Role) -> tuple[list[Column], list[Column]]:
    """The columns that play a role for this one by name, and those that name no column."""
    own, loose = [], []
    for each in table.columns:
        if each is column or not plays(table, each, role):
            continue
        if column in (found := owners(table, each, role)):
            own.append(each)
        elif not found and not _is_foreign(each, column, role):
            loose.append(each)
    return own, loose


def _is_foreign(companion: Column, column: Column, role: Role) -> bool:
    """Whether a name is for another quantity, although the table has no column of that name."""
    rest = companion.words - role.words - BELOW - ABOVE - {role.prefix} - _SORTS
    if rest & AXIS and not rest & LIGHT:
        return not column.words & AXIS or bool(column.words & LIGHT)
    if rest & LIGHT:
        return bool(column.words) and column.words <= AXIS
    return bool(rest) and _prefixed(companion, role) and not rest <= column.words
