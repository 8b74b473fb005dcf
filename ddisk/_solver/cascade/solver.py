"""A cascade's tables, its steady state and its history."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._constants import YEAR
from ..._core.structs import Grades, OrbitGrid, Outcome, Pairs, Step
from ..._description.disk import Disk
from ..._errors import NoEquilibriumError
from ..._types import Array
from ..dust_map import DustMap
from ..scheme import Populations, Solution, Solver
from .maps import Mapper
from .orbits import Orbits
from .passes import Passes
from .resolution import Grid
from .shells import shell_edges, supply_shares
from .sizes import Sizes

_PRECISION = 1e-7  # of the steady state, so that a fit may take differences
_MOST_PASSES = 400


class Snapshot(NamedTuple):
    """The dust at one time, in years of production. A blend of two is a snapshot too."""

    mass: Array  # [size, shape, ring]
    field: Array  # [size, shell]
    blown: Array  # as in `Outcome`
    lost: Array
    grinding: Array  # [size]: the mass that becomes fragments, per yr

    @classmethod
    def of(cls, out: Outcome, passes: Passes) -> Snapshot:
        field = out.field[0, :, : out.mass.shape[2]].copy()
        return cls(
            out.mass,
            field,
            out.blown,
            out.lost,
            np.einsum("sj,js->s", field, passes.blows.grinding),
        )


class CascadeSolver(Solver):
    """One disk on one grid."""

    def __init__(self, disk: Disk, grid: Grid, tolerance: float) -> None:
        super().__init__(disk)
        self.grid, self.tolerance = grid, tolerance

    @property
    def count(self) -> int:
        return self.grid.sizes

    @cached_property
    def sizes(self) -> Sizes:
        return Sizes(self.disk, self.grid.sizes)

    @cached_property
    def orbits(self) -> Orbits:
        edges = shell_edges(self.disk, self.grid.rings, self.grid.shells)
        return Orbits(self.disk, edges, self.grid.eccentricities)

    @cached_property
    def mapper(self) -> Mapper:
        return Mapper(self.disk, self.sizes, self.orbits)

    @cached_property
    def supply(self) -> Array:
        return supply_shares(self.disk, self.orbits.edges)

    @cached_property
    def _tables(self) -> tuple[Pairs, Grades, OrbitGrid]:
        return self.sizes.pairs(), self.sizes.grades(self.orbits.shape), self.orbits.grid()

    def passes(self) -> Passes:
        """New work space."""
        return Passes(self.disk, self.sizes, self.orbits, self._tables)

    def steady(self) -> Solution:
        passes = self.passes()
        out = passes.outcome()
        step = Step(self.supply, out.after, 0.0)
        if passes.converge(passes.guess(self.supply), step, out, _PRECISION, _MOST_PASSES) is None:
            raise NoEquilibriumError(
                f"the cascade did not settle in {_MOST_PASSES} passes; give it an age, or try"
                " another scheme.tolerance"
            )
        self.used = passes.count
        return CascadeSolution(self, [Snapshot.of(out, passes)], None)

    def evolve(self, times: Array, rtol: float) -> Solution:
        raise NotImplementedError


class CascadeSolution(Solution):
    """Its populations are its sizes, and count the bound grains."""

    def __init__(
        self, solver: CascadeSolver, snapshots: list[Snapshot], ages: Array | None
    ) -> None:
        sizes = solver.sizes
        self._mapper, self._snapshots = solver.mapper, snapshots
        self._production = solver.disk.belt.production
        radius = sizes.radius[::-1]
        populations = Populations(
            radius, sizes.beta[::-1], np.arange(len(radius)), radius * sizes.widths[::-1]
        )
        mass = np.array([each.field.sum(1) for each in snapshots])
        super().__init__(
            populations, (mass * (solver.disk.belt.production * YEAR) / sizes.mass)[:, ::-1], ages
        )

    def dust_map(self, moment: int) -> DustMap:
        now = self._snapshots[moment]
        return self._mapper.dust_map(now.mass, now.field, now.blown)

    def loss(self, moment: int) -> Array:
        now = self._snapshots[moment]
        return (now.grinding / (now.field.sum(1) + 1e-300))[::-1]

    def fates(self, moment: int) -> Array:
        now = self._snapshots[moment]
        return self._production * np.array([now.blown[..., 0].sum(), *now.lost])
