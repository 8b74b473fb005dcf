"""A solution that was read back, and so owes nothing to today's grids."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from .._errors import InputError
from .._types import Array
from .dust_map import DustMap
from .rate_equation.evolution import loss_rates
from .rate_equation.solver import RateSolver
from .scheme import Populations, Solution, Solver


class Rates(NamedTuple):
    """A matrix of destruction rates, and its unit per yr."""

    matrix: Array
    unit: float


class Kept(NamedTuple):
    """What was kept besides the numbers of grains."""

    maps: Mapping[int, DustMap]  # by moment
    rates: Rates | None
    losses: Array | None = None  # [moment, population], if there are no rates to give them
    fates: Array | None = None  # [moment, fate]


class StoredSolution(Solution):
    """`solver` is today's, for the same model. It makes any map that was too large to keep."""

    def __init__(
        self,
        populations: Populations,
        number: Array,
        ages: Array | None,
        kept: Kept,
        solver: Solver,
    ) -> None:
        super().__init__(populations, number, ages)
        self.kept, self._solver = kept, None
        if (
            kept.rates
            and isinstance(solver, RateSolver)
            and solver.has_populations(populations.beta)
        ):
            solver.shared["rates"], self._solver = kept.rates.matrix, solver

    def dust_map(self, moment: int) -> DustMap:
        if moment in self.kept.maps:
            return self.kept.maps[moment]
        if self._solver is None:
            raise InputError(
                "the file kept no dust map for this age, and its scheme's grid has changed since;"
                " solve dust.model again"
            )
        return self._solver.dust_map(self.number[moment])

    def loss(self, moment: int) -> Array | None:
        if (rates := self.kept.rates) is not None:
            return loss_rates(rates.matrix, self.number[moment] * rates.unit)
        return None if self.kept.losses is None else self.kept.losses[moment]

    def fates(self, moment: int) -> Array | None:
        return None if self.kept.fates is None else self.kept.fates[moment]


def rates_of(solution: Solution, solver: Solver) -> Rates | None:
    """The matrix of rates behind a solution, if it has one."""
    if isinstance(solution, StoredSolution):
        return solution.kept.rates
    return Rates(solver.rates, solver.scales.rate) if isinstance(solver, RateSolver) else None
