"""The last few solves, so that what a step leaves unchanged is not solved again."""

from __future__ import annotations

from .._description.disk import Disk
from .._solver.dust import Dust, age_of
from .._solver.model import Model, quietly_solved, solver_of
from .._solver.scheme import Scheme


class Recent:
    """Solves disks with one scheme."""

    def __init__(self, scheme: Scheme, keep: int = 2) -> None:
        self.scheme, self.solves, self._keep = scheme, 0, keep
        self._kept: tuple[Dust, ...] = ()  # replaced whole, so threads may share it

    def __reduce__(self) -> tuple[type[Recent], tuple[Scheme, int]]:
        return Recent, (self.scheme, self._keep)

    def solve(self, disk: Disk, age: float | None) -> Dust:
        kept = self._kept
        dust = next((each for each in kept if age_of(each) == age and each.disk == disk), None)
        if dust is None:
            model = Model(disk, self.scheme)
            solver_of(model).borrow(solver_of(each.model) for each in kept)
            dust = quietly_solved(model, age)
            self.solves += 1
        self._kept = (dust, *(each for each in kept if each is not dust))[: self._keep]
        return dust
