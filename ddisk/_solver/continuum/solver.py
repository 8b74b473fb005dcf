"""The continuum scheme's populations, rates and map, on one grid."""

from __future__ import annotations

from functools import cached_property

from ..._core.structs import Impacts
from ..._description.disk import Disk
from ..._types import Array, Indices
from ..dust_map import DustMap
from ..rate_equation.orbits import Encounters, Launches
from ..rate_equation.solver import RateSolver
from .grid import Grid
from .resolution import ramp
from .smoothing import Smoothing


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

    def encounters(self, targets: Indices, impactors: Indices) -> Encounters:
        return self.grid.parcels(self.disk).encounters(targets, impactors, self.disk.belt.thickness)
