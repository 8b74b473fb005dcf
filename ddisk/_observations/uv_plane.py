"""What the neighbors in the (u, v) plane give: the real noise, averages, and dirty images."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._constants import ARCSEC
from .._types import Array, Complexes, Indices

_SAMPLE = 100_000  # points from which the noise is measured
_FEWEST = 100


class Samples(NamedTuple):
    """Visibilities as plain arrays."""

    u: Array  # in wavelengths
    v: Array
    value: Complexes  # in Jy
    weight: Array  # in 1/Jy², of the real part and of the imaginary
    wavelength: Array  # in µm

    def folded(self) -> Samples:
        """The same, with every point in the half of the plane where u ≥ 0."""
        sign = np.where((self.u < 0) | ((self.u == 0) & (self.v < 0)), -1, 1)
        value = np.where(sign < 0, self.value.conj(), self.value)
        return self._replace(u=self.u * sign, v=self.v * sign, value=value)

    def part(self, which: Indices) -> Samples:
        return Samples._make(each[which] for each in self)


def measured_scatter(samples: Samples) -> tuple[float, float] | None:
    """The mean of weight × noise² for a real number, and its error; None from too few points.

    Close neighbors see the same sky, so their differences are noise, whatever the source is.
    """
    from scipy.spatial import KDTree

    if len(samples.u) < _FEWEST:
        return None
    if len(samples.u) > _SAMPLE:
        # Whole wedges of the plane, so that each point keeps its nearest neighbors.
        turn = np.arctan2(samples.v, samples.u) * (16 / np.pi) % 1
        samples = samples.part(np.argpartition(turn, _SAMPLE)[:_SAMPLE])
    u, v, value, weight, _ = samples.folded()
    places = np.stack([u, v], 1)
    places += np.random.default_rng(0).normal(0, 1e-9 * np.abs(places).max() + 1e-30, places.shape)
    distance, other = (each[:, 1] for each in KDTree(places).query(places, 2))
    own = np.flatnonzero(distance <= np.quantile(distance, 0.6))
    other = other[own]
    square = np.abs(value[own] - value[other]) ** 2 / (2 / weight[own] + 2 / weight[other])
    if not (middle := np.median(square)) > 0:
        return None
    # These are exponential, with a median of ln 2 times their mean. A few wild ones must not count.
    mean = float(np.minimum(square, 12 * middle).mean())
    return mean, mean * math.sqrt(1.7 / len(own))


def averaged(samples: Samples, cell: float, groups: Indices) -> tuple[Samples, float]:
    """Weighted means within each cell and group, and the rms distance of a point from its mean."""
    u, v, value, weight, wavelength = samples.folded()
    column, row = np.floor(u / cell).astype(np.int64), np.floor(v / cell).astype(np.int64)
    row -= row.min()
    key = (groups * (column.max() + 1) + column) * (row.max() + 1) + row
    del column, row
    cells = np.unique(key, return_inverse=True)[1]
    total = np.bincount(cells, weight).astype(float)

    def mean(values: Array) -> Array:
        return np.bincount(cells, weight * values) / total

    means = Samples(
        mean(u), mean(v), mean(value.real) + 1j * mean(value.imag), total, mean(wavelength)
    )
    spread = np.average((u - means.u[cells]) ** 2 + (v - means.v[cells]) ** 2, weights=weight)
    return means, math.sqrt(spread)


def dirty(samples: Samples, pixel_scale: float, side: int) -> Array:
    """The naturally weighted image in Jy/beam, as [y, x] with the phase center on pixel n // 2."""
    import finufft

    turn = 2 * np.pi * ARCSEC * pixel_scale
    x, y = ((each * turn + np.pi) % (2 * np.pi) - np.pi for each in (-samples.u, samples.v))
    amounts = samples.value * (samples.weight / samples.weight.sum())
    return finufft.nufft2d1(y, x, amounts, (side, side), isign=-1, eps=1e-6, nthreads=1).real
