"""Dust together with the rate equation that it came from."""

from __future__ import annotations

from .._errors import InputError
from .._solver.dust import Dust, require_dust
from .._solver.model import rate_solver_of
from .._solver.rate_equation.solver import RateSolver


def equation_of(dust: Dust, wanted: str) -> RateSolver:
    """The solver whose populations are this dust's, which is needed for what is `wanted`."""
    require_dust(dust)
    solver = rate_solver_of(dust.model, wanted)
    if not solver.has_populations(dust.beta):
        raise InputError(
            f"this dust was saved on a grid that its scheme no longer uses; for {wanted}, solve"
            " dust.model again"
        )
    return solver
