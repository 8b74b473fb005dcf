"""The continuum scheme's populations, rates and map, on one grid."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..._core.structs import Impacts
from ..._description.disk import Disk
from ..._types import Array, Indices
from ..dust_map import DustMap
from ..rate_equation.orbits import Encounters, Launches
from ..rate_equation.solver import RateSolver
from .grid import Grid
from .resolution import may_pile_up, ramp
from .smoothing import Smoothing

# The share of the mass beside a cliff, from which the solve says so. Below it, every disk of
# ``bench/accuracy.py`` is within 2%.
_CLIFF = 0.04


class ContinuumSolver(RateSolver):
    """One disk on one grid."""

    def __init__(self, disk: Disk, grid: Grid) -> None:
        super().__init__(disk)
        self.grid = grid

    @cached_property
    def launches(self) -> Launches:
        return self.grid.launches(self.disk)

    def find_rates(self) -> Array:
        impacts = Impacts(thickness=self.disk.belt.thickness, strength=self.scales.strength)
        return self.grid.parcels(self.disk).rates(impacts, ramp(self.disk, self.grid.sizes))

    @cached_property
    def rates_key(self) -> object:
        disk, belt = self.disk, self.disk.belt
        orbits = belt.extent, belt.eccentricity, belt.free_eccentricity, belt.longitude_weights
        grains = disk.grains.beta_range, self.scales.strength, self.scales.grains.size_law
        return self.grid, self.grid.origins(disk), orbits, belt.thickness, grains

    def dust_map(self, number: Array) -> DustMap:
        return Smoothing(self, self.grid, number).dust_map()

    def doubt(self, number: Array) -> str | None:
        if not may_pile_up(self.disk) or self.disk.belt.collisions:
            return None
        launches, sizes = self.launches, self.grid.sizes
        mass = (number * launches.size**3).reshape(len(number), -1, sizes).sum(1) + 1e-300
        made = (launches.production * launches.size**3).reshape(-1, sizes).sum(0)
        # A cliff is a sharp bend in the time for which each size has piled up.
        bend = np.minimum(np.abs(np.diff(np.log(mass / made), 2)), 1)
        beside = np.max([mass[:, :-2], mass[:, 1:-1], mass[:, 2:]], 0)
        if np.max(np.sum(bend**2 * beside, 1) / mass.sum(1)) < _CLIFF:
            return None
        return (
            "Continuum may have missed its tolerance, by as much as 10%: grains that almost"
            " nothing can"
            " destroy pile up beyond a cliff in size, which its grid does not resolve. Check with"
            " ddisk.check_convergence, or use Cascade, in which small blows wear such grains down."
        )

    def encounters(self, targets: Indices, impactors: Indices) -> Encounters:
        return self.grid.parcels(self.disk).encounters(targets, impactors, self.disk.belt.thickness)
