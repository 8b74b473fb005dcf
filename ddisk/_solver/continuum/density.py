"""A smooth optical depth from the abundances on the grid.

The time for which grains have piled up, N/P, is smooth in size and in birth radius. It is
interpolated onto much finer grids, whose orbits are then spread over thin shells.
"""

from __future__ import annotations

from functools import cached_property, lru_cache

import numpy as np
from scipy.interpolate import CubicSpline

from ..._description.disk import Disk
from ..._types import Array, Indices
from ..density import Density, moment
from . import space
from .sizes import sizes_at, steps
from .tracks import Tracks, time_within

_FINE_SIZES = 4  # to each size of the grid; even
_FINE_SLICES = 4  # to each ring


class SmoothDensity(Density):
    """`piled` is N/P as [ring, size], on any scale, and `area` the total cross-section."""

    def __init__(self, disk: Disk, rings: int, shells: int, piled: Array, area: float) -> None:
        self._disk, self._rings, self._piled, self._area = disk, rings, piled, area
        self._edges = space.shells(disk, rings * _FINE_SLICES, 3 * shells, evenness=3)
        middles = (self._edges[1:] + self._edges[:-1]) / 2
        self.nodes = np.exp(np.concatenate([self._edges[:1], middles, self._edges[-1:]]))
        self.sizes = sizes_at(disk.grains, steps(piled.shape[1])).size

    @cached_property
    def by_size(self) -> Array:
        count = len(self.sizes)
        step = steps(2 * _FINE_SIZES * (count - 1) + 1)
        fine = sizes_at(self._disk.grains, step)
        slices = space.slices(self._disk.belt, self._rings, _FINE_SLICES)
        made = (fine.slope * fine.size ** (2 - self._disk.grains.size_slope))[1::2]
        area = self._fine_piled() * made[:, None] * slices.share  # [fine size, slice]

        tracks = self._tracks(fine.reach, area.sum(1))
        whole_belt = slices._replace(ring=np.zeros_like(slices.ring))
        inside = tracks.spread(self._edges, whole_belt, _grouped(area), (1, 1))
        depth = np.zeros((count, 1, len(self.nodes)))
        depth[..., 1:-1] = inside.reshape(count, 1, -1) / np.diff(np.exp(2 * self._edges))
        total = 2 * np.pi * moment(self.nodes, depth.sum(0)[0], self.nodes[-1], 1)
        return depth * (self._area / total)

    def _fine_piled(self) -> Array:
        """N/P as [fine size, slice]."""
        logs = np.log(self._piled / max(self._piled.max(), 1e-300) + 1e-100)
        logs = _refined(logs.T, _FINE_SIZES, cells=False).T
        parts = logs.reshape(-1, self._rings, logs.shape[1])
        return np.exp(
            np.concatenate([_refined(part, _FINE_SLICES, cells=True) for part in parts])
        ).T

    def _tracks(self, reach: Array, area: Array) -> Tracks:
        """Each size's orbits, from the reaches at the fine sizes' edges and middles.

        The segments end at those edges, so that each holds just one apoapse and nothing aliases.
        """
        near = np.geomspace(0.01 * space.finest(self._disk), reach[0], len(self.sizes) // 2)[:-1]
        offset = np.concatenate([[0], near, reach[::2]])
        share = _grouped(np.diff(time_within(reach[1::2, None], offset)) * area[:, None])
        share /= share.sum(1, keepdims=True)
        height = np.log1p(offset)
        spans = np.tile(np.stack([height[:-1], height[1:]], 1), (len(share), 1, 1))
        return Tracks(spans, share[..., None], np.zeros(spans.shape, np.int64))


def _grouped(fine: Array) -> Array:
    """Sums over the fine sizes that are nearest to each size of the grid."""
    return np.add.reduceat(fine, np.append(0, np.arange(_FINE_SIZES // 2, len(fine), _FINE_SIZES)))


def _refined(values: Array, factor: int, cells: bool) -> Array:
    """Interpolate rows, at points or at the middles of `cells`, to the middles of finer cells."""
    matrix, below = _spline(len(values), factor, cells)
    result = np.einsum("fk,kn->fn", matrix, values)
    # A spline overshoots at a cliff, such as the size above which nothing can destroy a grain.
    first, second = values[below], values[np.minimum(below + 1, len(values) - 1)]
    outside = (matrix.max(1) > 1) & cells
    slack = 0.05 + outside[:, None] * np.minimum(np.abs(second - first), 1)
    return np.clip(result, np.minimum(first, second) - slack, np.maximum(first, second) + slack)


@lru_cache(maxsize=32)
def _spline(count: int, factor: int, cells: bool) -> tuple[Array, Indices]:
    places = (np.arange(factor * (count if cells else count - 1)) + 0.5) / factor - 0.5 * cells
    below = np.clip(np.floor(places), 0, max(count - 2, 0)).astype(np.int64)
    if count == 1:
        return np.ones((len(places), 1)), below
    return CubicSpline(np.arange(count), np.eye(count))(places), below
