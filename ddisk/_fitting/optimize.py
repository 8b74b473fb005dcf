"""The search for the best fit."""

from __future__ import annotations

import math

from .._description.values import Range
from .._errors import InputError
from .blas import one_blas_thread
from .near_side import compare_sides
from .objective import Objective
from .result import FitResult
from .search import Search
from .store import Store
from .uncertainty import Uncertainty


def best_fit(problem: Objective, starts: int, store: Store) -> FitResult:
    """See `ddisk.fit`. `store` opens the checkpoints of the result's sampler."""
    starts = Range(1, 1000, whole=True).convert(starts, "starts")
    unknowns = len(problem.names) + sum(not each.calibrated for each in problem.sets)
    if (
        not all(each.has_errors for each in problem.sets)
        and sum(each.independent for each in problem.sets) <= unknowns
    ):
        raise InputError(
            f"the data have no errors, and too few points to fit their scatter and {unknowns} other"
            " unknowns; give errors, or free fewer parameters"
        )
    with one_blas_thread():
        search = Search(problem)
        first = problem.first_places()
        problem.compare(problem.vector(first))  # any fault of the setup is raised here
        found = [search.descend(place, 14, 1e-3) for place in [first, *search.scan(starts - 1)]]
        places = min(found, key=search.cost)
        places, other_side = compare_sides(search, places)
        # The resolution that suited the start may not suit the best fit.
        search = Search(problem.at_resolution_of(problem.state(problem.vector(places)).disk))
        if not math.isfinite(search.cost(places)):
            search = Search(problem)
        places = search.descend(places, 60, 1e-5)
        return FitResult(Uncertainty(search, places), other_side, store)
