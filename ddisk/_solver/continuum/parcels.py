"""Who is in each cell of the disk, how fast they move, and so how often they collide."""

from __future__ import annotations

import numpy as np

from ... import _core
from ..._core.threads import get_threads
from ..._types import Array, Indices
from ..scheme import Encounters, row_batches
from .space import Slices
from .tracks import Tracks

_BATCH = 2_000_000  # numbers in the dense grid that is filled at one time


class Parcels:
    """Each parcel is the part of one population that is in one cell with about one velocity.

    Population `ring × families + family` is born in that ring onto that family's orbits.
    """

    def __init__(
        self, tracks: Tracks, slices: Slices, edges: Array, scale: Array, streams: int, size: Array
    ) -> None:
        """`scale` is each sector's radius over that of the shells. `size` is each family's."""
        families, rings = len(size), int(slices.ring[-1]) + 1
        self._size, self._count = size, families * rings
        self._mirrored = len(scale) == 1
        self._radius = np.outer(scale, np.exp((edges[1:] + edges[:-1]) / 2)).ravel()
        self._flat_volume = (
            4 * np.pi / len(scale) * self._radius**3 * np.tile(np.diff(edges), len(scale))
        )
        cells = len(self._radius)

        within_ring = slices.share / slices.ring_share[slices.ring]
        batch = max(_BATCH // (3 * cells * rings * streams), 2)
        found, sums = [], []
        for first in range(0, families, batch):
            some = tracks.part(slice(first, first + batch))
            weights = np.tile(within_ring, (len(some.spans), 1))
            dense = some.spread(edges, slices, weights, (len(scale), streams)).reshape(-1, 3)
            used = np.flatnonzero(dense[:, 0] > 0)
            found.append(used // streams + first * cells * rings)
            sums.append(dense[used])
        place, ring = np.divmod(np.concatenate(found), rings)
        family, cell = np.divmod(place, cells)
        order = np.argsort(cell.astype(np.min_scalar_type(cells)), kind="stable")
        self._cell = cell[order]
        self._owners = np.stack([(ring * families + family)[order], family[order]])
        self._parcels = np.concatenate(sums)[order].T.copy()
        self._parcels[1:] /= self._parcels[0]

    def rates(self, thickness: float, strength: float, ramp: float) -> Array:
        """The symmetric matrix of destruction rates."""
        families, cells = len(self._size), len(self._radius)
        slots = self._cell * (families + 1) + self._owners[1] + 1
        starts = np.bincount(slots, minlength=cells * (families + 1)).cumsum().reshape(cells, -1)
        crowding = 1 / (thickness * self._flat_volume * np.sqrt(self._radius))
        pairs = np.sum((starts[:, -1] - starts[:, 0]) ** 2.0)
        half = np.zeros((self._count, self._count))
        for start, stop in row_batches(families, 0.2 * pairs / families):
            _core.parcel_rates.add_rates(
                self._parcels, self._owners, starts, self._size, self._radius, crowding, thickness,
                strength, ramp, self._mirrored, start, stop, np.empty((stop - start, 2, families)),
                half, get_threads(),
            )  # fmt: skip
        return half + half.T

    def encounters(self, targets: Indices, impactors: Indices, thickness: float) -> Encounters:
        """Every meeting of a parcel of each target with one of its impactor."""
        keys = self._owners[0] * len(self._radius) + self._cell
        order = np.argsort(keys, kind="stable")
        keys = keys[order]
        pair, own = _matches(keys, targets * len(self._radius), len(self._radius))
        own = order[own]
        link, other = _matches(keys, impactors[pair] * len(self._radius) + self._cell[own], 1)
        pair, own, other = pair[link], own[link], order[other]
        sign = np.ones(len(pair))
        if self._mirrored:
            pair, own, other = (np.tile(array, 2) for array in (pair, own, other))
            sign = np.append(sign, -sign)
        (w_i, r_i, t_i), (w_j, r_j, t_j) = self._parcels[:, own], self._parcels[:, other]
        radius = self._radius[self._cell[own]]
        first, second = (r_i**2 + t_i**2) / radius, (r_j**2 + t_j**2) / radius
        impact = ((r_i - sign * r_j) ** 2 + (t_i - t_j) ** 2) / radius
        impact += thickness**2 * (first + second)
        weight = w_i * w_j * np.sqrt(impact) / self._flat_volume[self._cell[own]]
        return Encounters(pair, weight, radius, first, second, impact)


def _matches(keys: Indices, lowest: Indices, width: int) -> tuple[Indices, Indices]:
    """All pairs (n, k) for which sorted keys[k] lies in lowest[n] .. lowest[n] + width − 1."""
    first = np.searchsorted(keys, lowest)
    counts = np.searchsorted(keys, lowest + width) - first
    owner = np.repeat(np.arange(len(lowest)), counts)
    return owner, np.arange(len(owner)) + (first - counts.cumsum() + counts)[owner]
