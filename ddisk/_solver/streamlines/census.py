"""A head count of the places where streamlines cross, as in the paper."""

from __future__ import annotations

import numpy as np

from ... import _core
from ..._core.batches import row_batches
from ..._core.threads import get_threads
from ..._errors import InputError
from ..._types import Array
from .solver import StreamlineSolver, relative_longitudes

_BIN_SHIFT = 42  # the kernel bins inverse distances by their leading bits


class Census:
    """Every crossing counts once, however many grains pass through it."""

    def __init__(self, solver: StreamlineSolver) -> None:
        populations, count = solver.streams, solver.count
        turns = relative_longitudes(solver.longitudes)
        farthest = solver.disk.grains.apoapse_max
        first, last = np.array([1 / farthest, 1 / populations.birth.min()]).view(np.int64)
        bins = np.arange(first >> _BIN_SHIFT, (last >> _BIN_SHIFT) + 2)
        counts = np.zeros((get_threads(), len(bins) - 1), np.int64)
        disruptive = sum(
            _core.crossings.census(populations, turns, solver.impacts, farthest, rows, counts)
            for rows in row_batches(count, count * len(turns))
        )
        total = int(counts.sum())
        if total == 0:
            raise InputError(
                f"scheme.longitudes is {solver.longitudes}, and no two orbits cross; use more"
                f" longitudes"
            )
        self.disruptive_share = disruptive / total
        self._radii = 1 / (bins << _BIN_SHIFT).view(np.float64)[::-1]
        self._within = np.concatenate([[0], np.cumsum(counts.sum(0)[::-1])]) / total

    def radius(self, share: Array) -> Array:
        """The radius, in outer radii, that holds this share of the crossings, to 0.1%."""
        return self._radii[np.maximum(np.searchsorted(self._within, share), 1)]
