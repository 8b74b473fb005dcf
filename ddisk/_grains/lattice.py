"""Functions of grain radius, worked out once on a fixed lattice and then interpolated.

The lattice does not move with a model's sizes, so results are smooth in them, and do not depend on
what was asked for before.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from .._types import Array

PER_DECADE = 12
STEP = math.log(10) / PER_DECADE


def decade_radii(decade: int) -> Array:
    """The lattice's radii from 10^`decade` µm on."""
    return np.exp(STEP * (PER_DECADE * decade + np.arange(PER_DECADE)))


class Lattice:
    """`compute(decade)` gives a smooth function at that decade's radii, along its first axis."""

    def __init__(self, compute: Callable[[int], Array]) -> None:
        self._compute, self._decades = compute, dict[int, Array]()

    def decade(self, decade: int) -> Array:
        if decade not in self._decades:
            self._decades[decade] = self._compute(decade)
        return self._decades[decade]

    def __call__(self, radius: Array) -> Array:
        """The function at a list of radii, by Catmull and Rom's cubics."""
        below, t = np.divmod(np.log(radius) / STEP, 1)
        first, last = (int(below.min()) - 1) // PER_DECADE, (int(below.max()) + 2) // PER_DECADE
        values = np.concatenate([self.decade(each) for each in range(first, last + 1)])
        rows = below.astype(np.int64) - PER_DECADE * first + np.arange(-1, 3)[:, None]
        rest = 1 - t
        weights = [
            -t * rest**2,
            rest * (2 + t * (2 - 3 * t)),
            t * (2 + rest * (2 - 3 * rest)),
            -rest * t**2,
        ]
        return np.einsum("kr,kr...->r...", np.array(weights) / 2, values[rows])
