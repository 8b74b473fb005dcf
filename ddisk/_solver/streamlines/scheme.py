"""The scheme of Hahn (2010), exactly as published."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

from ... import _limits
from ..._description.base import field
from ..._description.disk import Disk
from ..._description.values import Range
from ..._errors import InputError
from ..rate_equation.solver import READS
from ..scheme import Scheme
from .solver import StreamlineSolver


@dataclass(frozen=True, repr=False)
class Streamlines(Scheme):
    """The published scheme: grains of evenly spaced sizes, launched from points on thin rings.

    Use it to reproduce the paper and the IDL program. Its totals depend on the grid.

    Parameters
    ----------
    sizes
        Number of grain radii.
    longitudes
        Number of launch points on each ring.
    rings
        Number of rings across the belt: by default 5, or 1 for a belt without `inner`.
    """

    _name = "streamlines"
    _smooth = False
    _reads = READS

    sizes: int = field("number of grain sizes", Range(2, whole=True), 200)
    longitudes: int = field(
        "number of launch points on a ring", Range(2, _limits.LONGITUDES, whole=True), 100
    )
    rings: int | None = field("number of rings; 5 with belt.inner, else 1", Range(1, whole=True))

    def _resolve(self, disk: Disk) -> Self:
        """This scheme with its number of rings chosen for `disk`."""
        narrow = disk.belt.extent.inner == disk.belt.extent.outer
        rings = self.rings or (1 if narrow else 5)
        if narrow and rings > 1:
            raise InputError(f"scheme.rings is {rings}; without belt.inner it must be 1")
        if not narrow and rings == 1:
            raise InputError(
                "scheme.rings is 1; with belt.inner it must be at least 2."
                " Leave belt.inner out for one narrow ring"
            )
        count = self.sizes * rings
        _limits.require_within(
            count, _limits.POPULATIONS, "populations (scheme.sizes × scheme.rings)", 8 * count**2
        )
        return self.replace(rings=rings)

    def _doubled(self) -> Self:
        rings = 1 if self.rings == 1 else 2 * (self.rings or 5)
        return self.replace(sizes=2 * self.sizes, longitudes=2 * self.longitudes, rings=rings)

    def _solver(self, disk: Disk) -> StreamlineSolver:
        assert self.rings is not None
        return StreamlineSolver(disk, self.sizes, self.longitudes, self.rings)
