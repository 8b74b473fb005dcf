"""What a set of data holds besides the disk."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .._description.base import Description, Part, Series, field, specs, unknown_name
from .._description.values import Range

_OFFSET = Range(-1e5, 1e5, "arcsec")
_FLUX = Range(-1e30, 1e30, "Jy")
_FACTOR = Range(0, 100)


@dataclass(frozen=True, repr=False)
class PointSource(Description):
    """A planet or a galaxy: its offsets from the star in arcsec, and its flux in Jy."""

    _prefix = "sources."

    east: float = field("offset to the east of the star", _OFFSET, required=True)
    north: float = field("offset to the north of the star", _OFFSET, required=True)
    flux: float = field("flux density", _FLUX, 0.0)


@dataclass(frozen=True, repr=False)
class Nuisances(Description):
    """The numbers that a fit may free as ``data.0.east`` and so on."""

    east: float = field("star's offset to the east of its stated place", _OFFSET, 0.0)
    north: float = field("star's offset to the north of its stated place", _OFFSET, 0.0)
    offset: float = field("star's offset along a profile", _OFFSET, 0.0)
    star_flux: float = field("flux of a point at the star, besides any spectrum's", _FLUX, 0.0)
    star_scale: float = field("factor on the flux of the star's spectrum", _FACTOR, 1.0)
    background: float = field("even brightness", Range(-1e30, 1e30, "Jy/arcsec2"), 0.0)
    sources: tuple[PointSource, ...] | None = field("point sources", Series(Part(PointSource), 0))
    calibration: float = field("factor on the whole model", _FACTOR, 1.0)

    @property
    def points(self) -> list[tuple[float, float, float]]:
        """The star and then each source: (east, north) from the star's stated place, and flux."""
        others = [(each.east, each.north, each.flux) for each in self.sources or ()]
        return [
            (self.east + east, self.north + north, flux)
            for east, north, flux in [(0, 0, self.star_flux), *others]
        ]


NONE = Nuisances()
#: Each option that some kind of data takes.
OPTIONS = [*specs(Nuisances), "includes_star", "calibration_error", "robust"]


def is_linear(name: str) -> bool:
    """Whether the model is linear in the number at this path within `Nuisances`."""
    return name.rpartition(".")[2] in ("star_flux", "star_scale", "background", "flux")


def point_sources(given: Any) -> Any:
    """Sources, each of which may be given as a mapping of its fields."""
    found = []
    for each in given if isinstance(given, list | tuple) else [given]:
        if isinstance(each, Mapping):
            for key in each.keys() - specs(PointSource):
                raise unknown_name("field of a source", key, specs(PointSource))
            each = PointSource(**each)
        found.append(each)
    return found or None
