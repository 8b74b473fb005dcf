"""The continuum scheme: the paper's physics as integrals, taken to a stated tolerance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

from ... import _limits
from ..._description.base import field
from ..._description.belt import is_lopsided
from ..._description.disk import Disk
from ..._description.values import Range
from ..rate_equation.solver import READS
from ..scheme import Scheme
from .grid import Grid
from .resolution import resolution
from .solver import ContinuumSolver


@dataclass(frozen=True, repr=False)
class Continuum(Scheme):
    """Collisions at the relative speed, among grains of every size from the whole belt.

    Its answer does not depend on a grid. It has the paper's physics, and is the quickest with a
    halo.

    Parameters
    ----------
    tolerance
        The relative error to aim for in the cross-section, the mass and the brightness.
    sizes, rings, shells
        The numbers of grain sizes, of birth radii in each belt, and of shells beyond it. Leave
        them out, and they follow from the tolerance and the disk. With all of them given, as in
        `Model.scheme`, results vary smoothly with every parameter.
    longitudes, sectors
        For a lopsided disk, the numbers of birth longitudes and of the sectors in which grains
        meet. Giving either solves any disk without assuming its symmetry.
    """

    _name = "continuum"
    _reads = (
        *READS,
        "belt.eccentricity",
        "belt.free_eccentricity",
        "belt.longitude_weights",
        "belt.collisions",
    )

    tolerance: float = field("relative error to aim for", Range(1e-4, 0.3), 0.01)
    sizes: int | None = field("number of grain sizes", Range(6, 1000, whole=True))
    rings: int | None = field("number of birth radii in each belt", Range(1, 200, whole=True))
    shells: int | None = field("number of shells beyond the belt", Range(8, 1000, whole=True))
    longitudes: int | None = field(
        "number of birth longitudes, if lopsided", Range(4, 200, whole=True)
    )
    sectors: int | None = field("number of sectors, if lopsided", Range(8, 1000, whole=True))

    def _resolve(self, disk: Disk) -> Self:
        """This scheme with its resolution chosen for `disk`."""
        lopsided = is_lopsided(disk.belt) or bool(self.longitudes or self.sectors)
        needed, resolved = Grid._fields if lopsided else Grid._fields[:3], self
        if missing := [name for name in needed if getattr(self, name) is None]:
            chosen = resolution(disk, self.tolerance, lopsided)
            resolved = self.replace({name: chosen[name] for name in missing})
        grid = resolved._grid
        count = grid.count(disk)
        _limits.require_within(count, _limits.POPULATIONS, "populations", 16 * count**2)
        pieces = grid.pieces(disk)
        _limits.require_within(pieces, _limits.ORBIT_PIECES, "pieces of orbits", 120 * pieces)
        return resolved

    @property
    def _grid(self) -> Grid:
        return Grid(*(getattr(self, name) or 1 for name in Grid._fields))

    def _doubled(self) -> Self:
        return self.replace({name: 2 * n for name in Grid._fields if (n := getattr(self, name))})

    def _solver(self, disk: Disk) -> ContinuumSolver:
        return ContinuumSolver(disk, self._grid, self.tolerance)
