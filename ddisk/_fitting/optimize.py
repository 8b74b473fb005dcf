"""The search for the best fit."""

from __future__ import annotations

import math

import numpy as np
from scipy.optimize import least_squares

from .._description.values import Range
from .._errors import InputError
from .._solver.scheme import Scheme
from .._types import Array
from .objective import Objective
from .pools import one_blas_thread
from .result import FitResult
from .store import Store

_STEP = 3e-4  # of the range between the bounds, for derivatives
_SCAN = 8  # points tried across the bounds, for each parameter and further start


def best_fit(problem: Objective, scheme: Scheme, starts: int, store: Store) -> FitResult:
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
        # The resolution that suited the start may not suit the best fit.
        search = Search(
            problem.at_resolution_of(scheme, problem.state(problem.vector(places)).disk)
        )
        if not math.isfinite(search.cost(places)):
            search = Search(problem)
        places = search.descend(places, 60, 1e-5)
        return FitResult(search.problem, places, search.curvature(places), search.settled, store)


class Search:
    """Least squares over the parameters' places, each from 0 to 1."""

    def __init__(self, problem: Objective) -> None:
        self.problem, self.settled = problem, False
        self._scatters = [1.0] * len(problem.sets)
        self._last: tuple[bytes, list[Array] | None] = (b"", None)

    def cost(self, places: Array) -> float:
        """Minus the logarithm of the posterior."""
        try:
            _, matches = self.problem.compare(self.problem.vector(places))
        except InputError:
            return math.inf
        return float(np.sum(self._deviations(places) ** 2) / 2) - self.problem.log_likelihood(
            matches
        )

    def scan(self, count: int) -> list[Array]:
        """The best of some points that are spread evenly over the bounds."""
        dimension = len(self.problem.names)
        # Multiples of the powers of this root fill a cube evenly in any dimension.
        root = 2.0
        for _ in range(30):
            root = (1 + root) ** (1 / (dimension + 1))
        steps = np.arange(_SCAN * dimension * count)[:, None]
        points = (0.5 + steps * root ** -np.arange(1.0, dimension + 1)) % 1
        narrow = np.array([each.prior is not None for each in self.problem.parameters])
        points[:, narrow] = 0.5 + (points[:, narrow] - 0.5) / 4
        costs = np.array([self.cost(point) for point in points])
        return [points[index] for index in np.argsort(costs)[:count] if costs[index] < math.inf]

    def descend(self, places: Array, steps: int, tolerance: float) -> Array:
        """Go downhill. Unknown scatters are held, and then set from the residuals, in turn."""
        alone = len(self._scatters) == 1 and not np.any(self._deviations(np.zeros(len(places))))
        for _ in range(4):
            self._set_scatters(places)
            before = np.array(self._scatters)
            places = self._least_squares(places, steps, tolerance)
            self._set_scatters(places)
            if alone or np.allclose(self._scatters, before, rtol=0.05, atol=0):
                break
        return places

    def curvature(self, places: Array) -> Array:
        """The inverse of the covariance of the places."""
        jacobian = self._jacobian(places, central=True)
        return np.einsum("ni,nj->ij", jacobian, jacobian)

    def _least_squares(self, places: Array, steps: int, tolerance: float) -> Array:
        impossible = np.full(len(self._residuals(places)), np.inf)
        # scipy's first step is at most as long as its first point, so this keeps it to a tenth.
        first = np.full(len(places), 0.1 / len(places) ** 0.5)
        origin = np.clip(places, 1e-9, 1 - 1e-9) - first

        def residuals(point: Array) -> Array:
            found = self._residuals(origin + point)
            return found if len(found) else impossible

        solution = least_squares(
            residuals,
            first,
            lambda point: self._jacobian(origin + point, central=False),
            bounds=(-origin, 1 - origin),
            max_nfev=steps,
            ftol=tolerance,
            xtol=tolerance,
            gtol=1e-12,
        )
        self.settled = solution.status > 0
        return np.clip(origin + solution.x, 0, 1)

    def _deviations(self, places: Array) -> Array:
        pairs = zip(self.problem.parameters, places, strict=True)
        return np.array([each.deviation(place) for each, place in pairs if each.prior is not None])

    def _misses(self, places: Array) -> list[Array] | None:
        if self._last[0] != places.tobytes():
            try:
                misses = [m.residuals for m in self.problem.compare(self.problem.vector(places))[1]]
            except InputError:
                misses = None
            self._last = places.tobytes(), misses
        return self._last[1]

    def _set_scatters(self, places: Array) -> None:
        misses = self._misses(places)
        assert misses is not None
        self._scatters = self.problem.scatters(misses)

    def _residuals(self, places: Array) -> Array:
        """Empty for an impossible disk."""
        if (misses := self._misses(places)) is None:
            return np.empty(0)
        scaled = [miss / scatter for miss, scatter in zip(misses, self._scatters, strict=True)]
        return np.concatenate([*scaled, self._deviations(places)])

    def _jacobian(self, places: Array, central: bool) -> Array:
        here = self._residuals(places)
        columns = []
        for index in range(len(places)):
            slopes = []
            for step in _STEP, -_STEP:
                moved = places.copy()
                moved[index] += step
                if 0 <= moved[index] <= 1 and len(there := self._residuals(moved)):
                    slopes.append((there - here) / step)
                    if not central:
                        break
            columns.append(np.mean(slopes, 0) if slopes else np.zeros(len(here)))
        return np.stack(columns, 1)
