"""The star's pixel: the user's, a pipeline's, the target's coordinates, or the reference pixel."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from astropy.io import fits

from ..._description.values import Range
from ..._errors import InputError
from .cards import number
from .sky import Sky
from .wcs import axis_cards

# The number of the first pixel, unless the card's comment states it. None where it varies.
_PIPELINES = {
    ("STARCENX", "STARCENY"): 1,  # spaceKLIP
    ("PSFCENTX", "PSFCENTY"): 0,  # pyKLIP, and GPI's pipeline
    ("STARLOCX", "STARLOCY"): 0,  # the Roman coronagraph's
    ("STAR_X", "STAR_Y"): None,
}
_TARGETS = [
    ("TARG_RA", "TARG_DEC"),  # JWST
    ("RA_TARG", "DEC_TARG"),  # HST
    ("TARGRA", "TARGDEC"),
    ("RA_OBJ", "DEC_OBJ"),
    ("OBJRA", "OBJDEC"),
    ("OBJCTRA", "OBJCTDEC"),
    ("OBSRA", "OBSDEC"),  # CASA, AIPS
    ("RA_NOM", "DEC_NOM"),  # Herschel
    ("RA_RQST", "DEC_RQST"),  # Spitzer
]
_APART = 3  # pixels, beyond which two positions disagree
_SETTLE = "give star_x and star_y"


class Position(NamedTuple):
    """A pixel, from 0, and what says that the star is there."""

    x: float
    y: float
    source: str

    def __str__(self) -> str:
        return f"({self.x:.2f}, {self.y:.2f}) from {self.source}"


def find_star(
    header: fits.Header, sky: Sky, shape: tuple[int, ...], star_x: Any, star_y: Any
) -> tuple[Position, list[str]]:
    """The star, and any doubts about it."""
    x, y = (
        None if value is None else Range(-1e6, 1e6).convert(value, name)
        for name, value in (("star_x", star_x), ("star_y", star_y))
    )
    if x is not None and y is not None:
        return Position(x, y, "star_x and star_y"), []
    try:
        star, notes = _in_header(header, sky, shape)
    except InputError as error:
        raise InputError(f"the star's position is unusable ({error}); {_SETTLE}") from None
    if x is not None:
        star = Position(x, star.y, f"star_x and {star.source}")
    if y is not None:
        star = Position(star.x, y, f"star_y and {star.source}")
    return star, notes


def measured(header: fits.Header) -> Iterator[Position]:
    """The positions that pipelines have written, the most trusted first."""
    for keys, usual in _PIPELINES.items():
        if any(key in header for key in keys):
            if missing := [key for key in keys if key not in header]:
                raise InputError(f"{missing[0]} is missing from its pair")
            origin = _stated_origin(header, keys[0])
            first = next(each for each in (origin, usual, 1) if each is not None)
            x, y = (Range(-1e6, 1e6).convert(header[key], key) - first for key in keys)
            guessed = origin is None and usual is None
            yield Position(x, y, "/".join(keys) + " (taken to count from 1)" * guessed)


def _stated_origin(header: fits.Header, key: str) -> int | None:
    match = re.search(r"\b(0|1|zero|one)[- ]?(index|based)", header.comments[key].lower())
    return None if match is None else int(match[1] in ("1", "one"))


def _in_header(header: fits.Header, sky: Sky, shape: tuple[int, ...]) -> tuple[Position, list[str]]:
    notes: list[str] = []
    # What a pipeline measured is doubted only by another measurement.
    if not (found := list(measured(header))):
        found = [*_targets(header, sky, shape, notes), *_reference(header, shape)]
        if not found:
            found = [Position(shape[1] // 2, shape[0] // 2, "the middle of the frame")]
            notes.append(
                "The header does not say where the star is, so it was put in the middle of the"
                f" frame; if it is elsewhere, {_SETTLE}."
            )
        if found[0].source.startswith(("CRPIX", "the middle")):
            found += _hints(header, sky, shape)
    star = found[0]
    if others := [each for each in found if math.dist(each[:2], star[:2]) > _APART]:
        rest = ", and ".join(
            f"{each}, {math.dist(each[:2], star[:2]):.1f} pixels away" for each in others
        )
        notes.append(
            f"The star was put at {star}, but the header also has {rest}; to settle it, {_SETTLE}."
        )
    elif _beyond(star, shape) > -1 and min(shape) > 10:
        notes.append(
            f"The star was put at {star}, at or beyond the frame's edge; if it is not there,"
            f" {_SETTLE}."
        )
    return star, notes


def _targets(
    header: fits.Header, sky: Sky, shape: tuple[int, ...], notes: list[str]
) -> Iterator[Position]:
    """The target's coordinates as pixels. Those that cannot be right add to `notes` instead."""
    is_target = "RA" in header and re.search("target|object", header.comments["RA"].lower())
    for keys in _TARGETS + [("RA", "DEC")] * bool(is_target):
        try:
            yield from _through_wcs(header, keys, sky, shape)
        except InputError as error:
            notes.append(
                f"{'/'.join(keys)} was not used for the star: {error}. To place it, {_SETTLE}."
            )


def _hints(header: fits.Header, sky: Sky, shape: tuple[int, ...]) -> list[Position]:
    """Places that are often the star's, but too often not to be chosen."""
    try:
        hints = list(_through_wcs(header, ("RA", "DEC"), sky, shape))  # a telescope's pointing
    except InputError:
        hints = []
    if (zero := sky.zero_offset()) is not None:
        hints.append(Position(zero[0], zero[1], "the zero of the axes"))
    return [each for each in hints if _beyond(each, shape) < 0]


def _through_wcs(
    header: fits.Header, keys: tuple[str, str], sky: Sky, shape: tuple[int, ...]
) -> Iterator[Position]:
    if not all(key in header for key in keys) or not sky.is_anchored:
        return
    ra, dec = _degrees(header, keys[0], 15), _degrees(header, keys[1], 1)
    Range(-90, 90, "deg").convert(dec, keys[1])
    places = [
        Position(round(float(x), 6), round(float(y), 6), "/".join(keys))
        for x, y in sky.pixels_of(ra, dec)
    ]
    # A cutout may leave the star outside, but not by more than its own size.
    near = [each for each in places if _beyond(each, shape) < max(shape)]
    if places and not near:
        raise InputError(f"({ra:.6f}, {dec:.6f}) deg is far outside the frame")
    yield from near[:1]


def _degrees(header: fits.Header, key: str, per_unit: int) -> float:
    """An angle in degrees, or in sixtieths of a unit of so many degrees."""
    value = header[key]
    parts = re.fullmatch(
        r"([-+]?) *(\d+)[:hd ] *(\d+)[:m' ] *(\d+\.?\d*)[s\"]?", str(value).strip()
    )
    if parts is None:
        in_hours = per_unit == 15 and re.search(r"\[h\]|\bhours\b", header.comments[key].lower())
        return number(value, key) * (15 if in_hours else 1)
    size = int(parts[2]) + int(parts[3]) / 60 + float(parts[4]) / 3600
    return per_unit * (-size if parts[1] == "-" else size)


def _reference(header: fits.Header, shape: tuple[int, ...]) -> Iterator[Position]:
    cards = axis_cards(header, [1, 2])
    sides = {"CRPIX1": shape[1], "CRPIX2": shape[0]}
    if stated := [key for key in sides if key in cards]:
        x, y = (
            Range(-1e6, 1e6).convert(cards[key], key) - 1 if key in cards else side // 2
            for key, side in sides.items()
        )
        yield Position(x, y, "CRPIX" if len(stated) == 2 else f"{stated[0]} and the middle")


def _beyond(place: Position, shape: tuple[int, ...]) -> float:
    """How many pixels it is outside the frame; negative inside."""
    if math.isnan(place.x + place.y):
        return math.inf
    return max(-place.x, -place.y, place.x + 1 - shape[1], place.y + 1 - shape[0]) - 0.5
