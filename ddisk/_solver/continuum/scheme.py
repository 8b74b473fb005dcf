"""The continuum scheme: the paper's physics as integrals, taken to a stated tolerance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ... import _limits
from ..._description.base import field
from ..._description.disk import Disk
from ..._description.values import Range
from ..._types import Array, Indices
from ..density import Density
from ..scales import Scales
from ..scheme import Encounters, Populations, Scheme
from . import sizes, space, tracks
from .density import SmoothDensity
from .parcels import Parcels
from .resolution import resolution

_SLICES = 2  # to each ring, and so too the shells across it


class _Grid(NamedTuple):
    sizes: int
    rings: int
    shells: int


@dataclass(frozen=True, repr=False)
class Continuum(Scheme):
    """Collisions at the relative speed, among grains of every size from the whole belt.

    Its answer does not depend on a grid. Use it for new work.

    Parameters
    ----------
    tolerance
        The relative error to aim for in the cross-section, the mass and the brightness.
    sizes, rings, shells
        The numbers of grain sizes, of birth radii in each belt, and of shells beyond it. Leave
        them out, and they follow from the tolerance and the disk. With all of them given, as in
        `Model.scheme`, results vary smoothly with every parameter.
    """

    name = "continuum"
    smooth = True

    tolerance: float = field("relative error to aim for", Range(1e-4, 0.3), 0.01)
    sizes: int | None = field("number of grain sizes", Range(6, 1000, whole=True))
    rings: int | None = field("number of birth radii in each belt", Range(1, 200, whole=True))
    shells: int | None = field("number of shells beyond the belt", Range(8, 1000, whole=True))

    def resolve(self, disk: Disk) -> Self:
        """This scheme with its resolution chosen for `disk`."""
        resolved = self
        if missing := [name for name in _Grid._fields if getattr(self, name) is None]:
            chosen = resolution(disk, self.tolerance)
            resolved = self.replace({name: chosen[name] for name in missing})
        count = resolved._grid.sizes * resolved._grid.rings * len(space.profiles(disk.belt))
        _limits.require_within(count, _limits.POPULATIONS, "populations", 16 * count**2)
        return resolved

    @property
    def _grid(self) -> _Grid:
        return _Grid(*(getattr(self, name) for name in _Grid._fields))

    def _doubled(self) -> Self:
        return self.replace({name: 2 * count for name, count in self._grid._asdict().items()})

    def _populations(self, disk: Disk) -> Populations:
        grid = self._grid
        grains = sizes.sizes_at(disk.grains, sizes.steps(grid.sizes))
        width = grains.slope * sizes.weights(grid.sizes)
        made = width * grains.size**-disk.grains.size_slope
        slices = space.slices(disk.belt, grid.rings, _SLICES)
        share = slices.ring_share
        birth = np.bincount(slices.ring, slices.share * np.exp(slices.spans.mean(1))) / share
        return Populations(
            beta=np.tile(grains.beta, len(share)),
            birth=np.repeat(birth, grid.sizes),
            size=np.tile(grains.size, len(share)),
            size_bin=np.tile(np.arange(grid.sizes), len(share)),
            production=np.outer(share, made / np.sum(made * grains.size**3)).ravel(),
            size_widths=width,
        )

    def _rates(self, disk: Disk, populations: Populations) -> Array:
        low, high = sizes.span(disk.grains)
        # The disruption test is blurred over about the step in its threshold between two sizes.
        ramp = min(0.35 * (high - low) / (self._grid.sizes - 1), 0.9)
        return self._parcels(disk).rates(disk.belt.thickness, Scales.of(disk).strength, ramp)

    def _rates_key(self, disk: Disk) -> object:
        shape = [part.replace(weight=1) for part in space.profiles(disk.belt)]
        strength = Scales.of(disk).strength
        return self._grid, shape, disk.belt.thickness, disk.grains.beta_range, strength

    def _density(self, disk: Disk, populations: Populations, area: Array) -> Density:
        grid = self._grid
        piled = (area / (populations.production * populations.size**2)).reshape(-1, grid.sizes)
        return SmoothDensity(disk, grid.rings, grid.shells, piled, float(area.sum()))

    def _encounters(
        self, disk: Disk, populations: Populations, targets: Indices, impactors: Indices
    ) -> Encounters:
        return self._parcels(disk).encounters(targets, impactors, disk.belt.thickness)

    def _parcels(self, disk: Disk) -> Parcels:
        grid = self._grid
        grains = sizes.sizes_at(disk.grains, sizes.steps(grid.sizes))
        streams = max(round(0.2 * grid.shells), 2)
        return Parcels(
            tracks.outbound(grains, streams, each=16),
            space.slices(disk.belt, grid.rings, _SLICES),
            space.shells(disk, _SLICES * grid.rings, grid.shells, evenness=0.3),
            np.ones(1), streams, grains.size,
        )  # fmt: skip
