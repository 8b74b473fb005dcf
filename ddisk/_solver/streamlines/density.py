"""The density of grains that are born on rings of no width."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ... import _core
from ..._core.batches import row_batches
from ..._core.threads import get_threads
from ..._types import Array, Indices
from ..density import Density
from ..scheme import Populations

_SHELL = 0.005  # the table's widest shell, over its radius


class ThinRings(Density):
    """Values at a point come straight from Kepler's equation. The table holds shell means."""

    def __init__(self, populations: Populations, area: Array) -> None:
        self._populations, self._area = populations, area
        self.sizes = populations.size[: populations.size_bin.max() + 1]

    @cached_property
    def nodes(self) -> Array:  # type: ignore[override]
        return np.repeat(self._edges, 2)[1:-1]

    @cached_property
    def by_size(self) -> Array:
        return self._shell_means(self._populations.size_bin)[:, None]

    @cached_property
    def table(self) -> Array:
        return self._shell_means(np.zeros_like(self._populations.size_bin))

    @property
    def annuli(self) -> Array:
        # One to a ring across the belt. Beyond it they end at apoapses, so that none holds part
        # of a spike.
        birth, beta = self._populations.birth, self._populations.beta
        apoapse = np.unique(1 / (1 - 2 * beta))
        wanted = np.geomspace(apoapse[0], 20, 20 if len(np.unique(birth)) == 1 else 12)
        halo = apoapse[np.abs(np.log(apoapse / wanted[:, None])).argmin(1)] * (1 + 1e-9)
        return np.unique(np.concatenate([birth, halo]))

    def depth(self, radius: Array, longitude: Array | None = None) -> Array:
        return self._sum(_core.kepler.DENSITY, radius)[0] / (2 * np.pi * np.maximum(radius, 1e-9))

    def enclosed(self, radius: Array, longitude: Array | None = None) -> Array:
        return self._sum(_core.kepler.TIME, radius)[0]

    def radial(self, radius: Array, longitude: Array | None = None) -> Array:
        return self._sum(_core.kepler.SWEEP, radius)[0] / (2 * np.pi)

    @cached_property
    def _edges(self) -> Array:
        """Shells that end at the turning points, where the density is singular."""
        birth = self._populations.birth
        rings, apoapse = np.unique(birth), birth / (1 - 2 * self._populations.beta)
        even = np.exp(np.arange(np.log(rings[0]), np.log(apoapse.max()), _SHELL))
        close = rings[:: len(rings) // 50 + 1, None] * (1 + np.geomspace(1e-6, 3 * _SHELL, 24))
        far = np.sort(apoapse)[:: -(len(apoapse) // 1500 + 1)]
        edges = np.unique(np.concatenate([rings, even, close.ravel(), far]))
        return edges[np.append(True, np.diff(edges) > 1e-9 * edges[1:])]

    def _shell_means(self, rows: Indices) -> Array:
        within = self._sum(_core.kepler.TIME, self._edges, rows)
        means = np.maximum(np.diff(within), 0) / (np.pi * np.diff(self._edges**2))
        return np.repeat(means, 2, axis=1)

    def _sum(self, what: int, radius: Array, rows: Indices | None = None) -> Array:
        """A sum over populations, weighted by cross-section, as [row, radius]."""
        populations = self._populations
        rows = np.zeros_like(populations.size_bin) if rows is None else rows
        out = np.zeros((len(radius), rows.max() + 1))
        for start, stop in row_batches(len(radius), 10 * len(rows)):
            _core.kepler.add_orbits(
                what, populations.beta, populations.birth, self._area, rows, radius[start:stop],
                out[start:stop], get_threads(),
            )  # fmt: skip
        return out.T
