"""Least squares over the parameters' places, each from 0 to 1."""

from __future__ import annotations

import math

import numpy as np
from scipy.optimize import least_squares

from .._types import Array
from .objective import Objective

_STEP = 3e-4  # of the range between the bounds, for derivatives
_FIRST_STEP = 0.1  # the longest that a descent begins with, likewise
_SCAN = 8  # points tried across the bounds, for each parameter and further start


class Search:
    """Descents on one objective."""

    def __init__(self, problem: Objective) -> None:
        self.problem, self.settled = problem, False
        self._scatters = [1.0] * len(problem.sets)
        self._circular = np.array([each.circular for each in problem.parameters])
        self._last: tuple[bytes, list[Array] | None] = (b"", None)

    def cost(self, places: Array) -> float:
        """Minus the logarithm of the posterior."""
        if (found := self.problem.attempt(self.problem.vector(places))) is None:
            return math.inf
        prior = float(np.sum(self._deviations(places) ** 2) / 2)
        return prior - self.problem.log_likelihood(found[1])

    def scan(self, count: int) -> list[Array]:
        """The best of some points that are spread evenly over the bounds."""
        dimension = len(self.problem.names)
        # Multiples of the powers of this root fill a cube evenly in any dimension.
        root = 2.0
        for _ in range(30):
            root = (1 + root) ** (1 / (dimension + 1))
        steps = np.arange(_SCAN * dimension * count)[:, None]
        points = (0.5 + steps * root ** -np.arange(1.0, dimension + 1)) % 1
        narrow = np.array([not each.flat for each in self.problem.parameters])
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

    def slopes(self, places: Array) -> Array:
        """How each term of χ² changes with each place: every set's in turn, then the priors'."""
        self._set_scatters(places)
        return self._jacobian(places, central=True)

    def _least_squares(self, places: Array, steps: int, tolerance: float) -> Array:
        places = np.clip(places, 1e-9, 1 - 1e-9)
        here = self._residuals(places)
        slopes = [self._jacobian(places, central=False)]
        # scipy's first trust radius is the length of x/√v, and a step in x is √v times one within
        # that radius, where v is the distance to the bound that the descent heads for, or 1 if
        # there is none. Moving the origin of x so sets the radius, and v is at most 1.
        heading = np.einsum("ni,n->i", slopes[0], here)
        room = np.where(
            self._circular | (heading == 0), 1, np.where(heading < 0, 1 - places, places)
        )
        first = _FIRST_STEP * np.sqrt(room / len(places))
        origin, slack = places - first, np.where(self._circular, np.inf, 0)

        def residuals(point: Array) -> Array:
            found = here if np.array_equal(point, first) else self._residuals(origin + point)
            return found if len(found) else np.full(len(here), np.inf)

        solution = least_squares(
            residuals,
            first,
            lambda point: slopes.pop() if slopes else self._jacobian(origin + point, central=False),
            bounds=(-origin - slack, 1 - origin + slack),
            max_nfev=steps,
            ftol=tolerance,
            xtol=tolerance,
            gtol=1e-12,
        )
        self.settled = solution.status > 0
        found = origin + solution.x
        return np.where(self._circular, found % 1, np.clip(found, 0, 1))

    def _deviations(self, places: Array) -> Array:
        pairs = zip(self.problem.parameters, places, strict=True)
        return np.array([each.deviation(place) for each, place in pairs if not each.flat])

    def _misses(self, places: Array) -> list[Array] | None:
        if self._last[0] != places.tobytes():
            found = self.problem.attempt(self.problem.vector(places))
            misses = None if found is None else [each.terms for each in found[1]]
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
                allowed = self._circular[index] or 0 <= moved[index] <= 1
                if allowed and len(there := self._residuals(moved)):
                    slopes.append((there - here) / step)
                    if not central:
                        break
            columns.append(np.mean(slopes, 0) if slopes else np.zeros(len(here)))
        return np.stack(columns, 1)
