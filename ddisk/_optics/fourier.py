"""The Fourier transform of a disk's light, at any points.

The dust is sampled in its own plane and through its layer, as finely as the baselines can tell.
The samples are spread on a grid along the disk's axes, which finufft takes to the baselines. A halo
may reach a hundred times as far as its belt, so the disk is cut into zones of radius with soft
edges. Each has its own grid, and is left out at the baselines that resolve it away.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import fft, ndimage, special

from .. import _core, _limits
from .._constants import AU, JANSKY, PARSEC
from .._core.structs import Source
from .._core.threads import get_threads
from .._description.observing import View
from .._grains.lit import COSINES
from .._solver.dust_map import DustMap, place_areas
from .._types import Array, Complexes, Indices

_CELLS = 4.5  # of a grid, to the shortest wave. The spline's aliases are then under 6e-4
_MARGIN = 8  # cells, for the spline and the filter that undoes it
_NEGLIGIBLE = 2e-5  # of the total flux
_FIRST, _FADE, _GROWTH = 1.2, 1.6, 3.5  # the first zone fades from 1.2 belt radii to 1.6 times that
_FIRST_WAVES = 14  # across which a zone is still cheap to sample
_LEAST_WAVES = 6  # within a zone's radius, however short the baselines
_BATCH = 1_000_000  # samples
_GAUSS = np.array([0.5 - 0.15**0.5, 0.5, 0.5 + 0.15**0.5]), np.array([5, 8, 5]) / 18


class PrimaryBeam(NamedTuple):
    """A primary beam, in au along the disk's major axis and toward its near side."""

    width: float  # at half maximum
    x: float  # the star's offset from its center
    y: float


class _Band(NamedTuple):
    """The greatest frequencies that a grid must serve."""

    along: float
    across: float
    plane: float  # in any direction within the disk's plane


class _Zone(NamedTuple):
    inner: float  # where it begins to fade in, in au; or 0
    outer: float  # where it begins to fade out
    low: float  # the range that has dust
    high: float

    def window(self, axis: Array) -> Array:
        return _below(axis / self.outer) - (_below(axis / self.inner) if self.inner else 0)


class Transform:
    """One disk in one view. Lengths are in au, and frequencies in cycles per au."""

    def __init__(
        self, dust_map: DustMap, sources: list[Source], view: View, distance: float
    ) -> None:
        self._map, self._sources, self._gaussian = dust_map, sources, view.layer == "gaussian"
        self._tilt = math.radians(view.inclination)
        # [node, source, longitude]: the flux in Jy per unit of a da dθ, for an even phase function.
        scale = 2 * dust_map.thickness * (AU / (distance * PARSEC)) ** 2 / JANSKY
        tables = np.array([each.table for each in sources]) * (scale / dust_map.nodes**2)
        self._light = np.ascontiguousarray(tables.transpose(2, 0, 1))
        rings = place_areas(dust_map.nodes, dust_map.nodes[None])[0]
        self._plain = np.abs(self._light).mean(2) @ [np.abs(each.phase).mean() for each in sources]
        self._total = float(self._plain @ rings)
        turning = [len(each.phase) > 2 for each in sources]
        scattered = np.abs(self._light[:, turning]).mean(2).sum(1) @ rings
        self._shines = scattered > 1e-3 * self._total
        if only_thermal := scattered < 1e-6 * self._total:
            self._light = self._light[:, np.logical_not(turning)]
            self._sources = [each for each in sources if len(each.phase) == 2]
        #: How many of the sky's axes, X and then Y, the light is symmetric along.
        self._mirrors = 0
        if self._light.shape[2] == 1 and not dust_map.eccentricity:
            self._mirrors = 2 if only_thermal else 1

    def at(self, along: Array, across: Array, beam: PrimaryBeam | None = None) -> Complexes:
        """At frequencies along the major axis and toward the near side."""
        out = np.zeros(len(along), complex)
        if not (self._total > 0 and len(out)):
            return out
        cos, sin = abs(math.cos(self._tilt)), math.sin(self._tilt)
        flat = max(cos, self._map.thickness * sin)
        # The squared frequency in the disk's plane; or for an edge-on disk, through its layer.
        square = along**2 + (flat * across) ** 2
        nearest = (1 - self._map.eccentricity) * (cos - 3 * self._map.thickness * sin)
        most = square.max()
        for zone in self._zones(math.sqrt(most)):
            if beam is not None and zone.low * nearest > 2.2 * beam.width + math.hypot(
                beam.x, beam.y
            ):
                break
            if not (finest := self._finest(zone)):
                continue
            some: Any = slice(None) if most <= finest**2 else np.flatnonzero(square <= finest**2)
            if not len(own := square[some]):
                continue
            first, second, plane = along[some], across[some], math.sqrt(own.max())
            band = _Band(max(first.max(), -first.min()), max(second.max(), -second.min()), plane)
            grid, cells = self._grid(zone, band, beam)
            out[some] += _from_grid(grid, first * cells[0], second * cells[1])
        return out

    def _zones(self, highest: float) -> Iterator[_Zone]:
        nodes, filled = self._map.nodes, np.flatnonzero(self._plain)
        first, last = nodes[max(filled[0] - 1, 0)], nodes[min(filled[-1] + 1, len(nodes) - 1)]
        # Each zone costs a visit to its baselines, so short ones get a first zone that is wide.
        inner, outer = (
            0.0,
            max(_FIRST * self._map.belt_radius, min(_FIRST_WAVES / (highest + 1e-300), last)),
        )
        while inner < last:
            if first < outer * _FADE:
                yield _Zone(inner, outer, max(first, inner), min(last, outer * _FADE))
            inner, outer = outer, outer * _GROWTH

    def _rings(self, zone: _Zone, step: float) -> tuple[Array, Array, Indices, Array]:
        """Points of a quadrature: the radius, the area, the node below and the way to the next."""
        nodes = self._map.nodes
        even = np.append(np.arange(zone.low, zone.high, step), zone.high)
        edges = np.union1d(even, nodes[(nodes > zone.low) & (nodes < zone.high)])
        width = np.diff(edges)[:, None]
        axis = (edges[:-1, None] + width * _GAUSS[0]).ravel()
        below = np.clip(np.searchsorted(nodes, axis) - 1, 0, len(nodes) - 2)
        share = (axis - nodes[below]) / (nodes[below + 1] - nodes[below] + 1e-300)
        area = 2 * np.pi * axis * (width * _GAUSS[1]).ravel() * zone.window(axis)
        return axis, area, below, share

    def _finest(self, zone: _Zone) -> float:
        """The frequency in the disk's plane beyond which a zone is negligible; 0 if it all is."""
        cells = 2048 if zone.inner == 0 else 256
        step = zone.high / cells
        axis, area, below, share = self._rings(zone, step)
        flux = area * (self._plain[below] + share * (self._plain[below + 1] - self._plain[below]))
        if flux.sum() < _NEGLIGIBLE * self._total:
            return 0.0
        # A ring's transform falls as 1/(π √(ρ r)).
        radial = np.bincount((axis / step).astype(int), flux / np.sqrt(axis), 2 * cells)
        frequency = np.arange(1, cells + 1) / (2 * zone.high)
        level = np.abs(fft.rfft(radial)[1:]) / (np.pi * np.sqrt(frequency) * self._total)
        seen = np.append(0, frequency[level > 6 * _NEGLIGIBLE])[-1]
        if seen > 0.8 * frequency[-1] and zone.inner == 0:
            return math.inf
        return max(1.1 * seen, 2 * _LEAST_WAVES / zone.high) * (1 + 2 * self._map.eccentricity)

    def _grid(
        self, zone: _Zone, band: _Band, beam: PrimaryBeam | None
    ) -> tuple[Array, list[float]]:
        """The zone's light in cells, and their sides."""
        if beam is not None:
            band = _Band._make(each + 1.5 / beam.width for each in band)
        e, sin = self._map.eccentricity, math.sin(self._tilt)
        reach, upward = zone.high * (1 + e), band.across * sin * self._map.thickness
        radial = (band.plane + upward * (1 + self._gaussian)) * (1 + e)
        step = 1 / (_CELLS * max(radial, _LEAST_WAVES / reach))
        heights, shares = self._layer(2 * np.pi * upward * reach)
        waves, longitudes = 2 * np.pi * band.plane * reach * (1 + e), self._light.shape[2]
        turns = max(waves + 3 * waves ** (1 / 3) + 6, 256 * self._shines)
        turns = math.lcm(longitudes, 4) * math.ceil(turns / math.lcm(longitudes, 4))
        halves = reach, reach * max(abs(math.cos(self._tilt)) + sin * heights.max(), 1e-3)
        cells = [
            1 / (_CELLS * max(each, 2 / half)) for each, half in zip(band[:2], halves, strict=True)
        ]
        spill = 1 + _MARGIN * step / zone.high  # the rings' own spline reaches beyond the zone
        middle = [
            int(spill * half / cell) + _MARGIN for half, cell in zip(halves, cells, strict=True)
        ]
        count = int((zone.high - zone.low) / step + 2 * _MARGIN) * turns * len(heights)
        size = max(4 * middle[0] * middle[1], count // 10)
        _limits.require_within(
            size, _limits.PIXELS // 4, "cells for baselines this long", 100 * size
        )

        grid = np.zeros([2 * each + 1 for each in middle])
        rings, mirrors = self._even_rings(zone, step), self._mirrors
        for x, y, amount in self._samples(rings, turns, heights, shares):
            _core.splines.spread_plane(
                x / cells[0] + middle[0], y / cells[1] + middle[1], amount, grid
            )
        for axis in range(2):
            grid = _sharpened(grid + np.flip(grid, axis) if axis < mirrors else grid, axis)
            if beam is not None:
                offset = (np.arange(grid.shape[axis]) - middle[axis]) * cells[axis] + beam[1 + axis]
                grid *= np.expand_dims(np.exp2(-4 * (offset / beam.width) ** 2), 1 - axis)
        return grid, cells

    def _samples(
        self, rings: tuple[Array, Array], turns: int, heights: Array, shares: Array
    ) -> Iterator[tuple[Array, Array, Array]]:
        """Batches of places on the sky and their fluxes, but for what the mirrors give."""
        (axis, light), e, longitudes = rings, self._map.eccentricity, self._light.shape[2]
        cos, sin = math.cos(self._tilt), math.sin(self._tilt)
        steps = np.arange(turns >> self._mirrors) + 0.5 - turns // 4 * (self._mirrors == 1)
        angle = 2 * np.pi * steps / turns
        stretch = ((1 - e**2) / (1 + e * np.cos(angle)))[:, None]
        below, share = np.divmod(steps * longitudes / turns, 1)
        rows = (below.astype(int) + np.array([[0], [1]])) % longitudes
        angle = angle[:, None] + self._map.periapse * (not self._mirrors)
        x = np.broadcast_to(stretch * np.cos(angle), (len(angle), len(heights)))
        y = stretch * (np.sin(angle) * cos + heights * sin)
        toward = (np.sin(angle) * sin - heights * cos) / np.sqrt(1 + heights**2)
        gains = np.array([_phase(each, toward) for each in self._sources]) * (shares / turns)
        for some in np.array_split(np.arange(len(axis)), len(axis) * x.size // _BATCH + 1):
            near = light[some][..., rows[0]]
            if longitudes > 1:
                near += share * (light[some][..., rows[1]] - near)
            amount = sum(near[:, k, :, None] * gain for k, gain in enumerate(gains))
            yield np.outer(axis[some], x).ravel(), np.outer(axis[some], y).ravel(), np.ravel(amount)

    def _even_rings(self, zone: _Zone, step: float) -> tuple[Array, Array]:
        """Even rings that stand for the zone, and their flux as [ring, source, longitude]."""
        axis, area, below, share = self._rings(zone, step)
        light = self._light.reshape(len(self._light), -1)
        flux = (area * (1 - share))[:, None] * light[below] + (area * share)[:, None] * light[
            below + 1
        ]
        rings = np.zeros((int((zone.high - zone.low) / step) + 2 * _MARGIN - 1, flux.shape[1]))
        _core.splines.spread_line((axis - zone.low) / step + _MARGIN - 1, flux, rings)
        even = zone.low + step * (np.arange(len(rings)) - _MARGIN + 1)
        return even, _sharpened(rings, 0).reshape(len(rings), *self._light.shape[1:])

    def _layer(self, radians: float) -> tuple[Array, Array]:
        """Heights over radius, and their shares, for a wave of so many `radians` to a thickness."""
        if self._gaussian:
            radians /= math.sqrt(math.pi)
            count = 2 + 2.7 * radians + 0.3 * radians**2
        else:
            count = 1 + radians / 2 + 1.6 * radians ** (1 / 3)
        count = min(int(max(count + 0.5, 8 * self._shines)), 3000)
        heights, shares = _quadrature(count, self._gaussian)
        return heights * self._map.thickness, shares


@cache
def _quadrature(count: int, gaussian: bool) -> tuple[Array, Array]:
    heights, shares = (special.roots_hermitenorm if gaussian else special.roots_legendre)(count)
    kept = np.abs(heights) < 5
    return heights[kept] / (math.sqrt(math.pi) if gaussian else 1), shares[kept] / shares[
        kept
    ].sum()


def _phase(source: Source, cosine: Array) -> Array:
    if len(source.phase) == 2:
        return np.full(cosine.shape, source.phase[0])
    return np.interp(cosine, COSINES, source.phase)


def _below(ratio: Array) -> Array:
    """From 1 at a ratio of 1, smoothly to 0 at `_FADE`."""
    t = np.clip(np.log(ratio) / math.log(_FADE), 0, 1)
    return 1 - t**4 * (35 - t * (84 - t * (70 - 20 * t)))


@cache
def _inverse() -> Array:
    """A short filter that undoes the spline's blur, to 1e-6, at the frequencies that are used."""
    frequency = np.sin(np.linspace(0, np.pi / 2, 60)) / _CELLS
    waves = np.cos(2 * np.pi * np.outer(frequency, np.arange(5)))
    half = np.linalg.lstsq(waves, np.sinc(frequency) ** -6, rcond=None)[0] / [1, 2, 2, 2, 2]
    return np.concatenate([half[:0:-1], half])


def _sharpened(values: Array, axis: int) -> Array:
    return ndimage.correlate1d(values, _inverse(), axis, mode="constant")


def _from_grid(grid: Array, first: Array, second: Array) -> Complexes:
    """Σ grid exp(+2πi (j first + k second)), with j and k counted from the middle."""
    import finufft

    # Its threads are not ours, and a forked worker must not start them. Few points don't repay
    # them.
    threads = get_threads() if len(first) > 500_000 else 1
    # On a small grid single precision is quicker, and good to 1e-6.
    real, kind = (np.float32, np.complex64) if max(grid.shape) < 300 else (float, complex)
    x, y = ((2 * np.pi * each).astype(real, copy=False) for each in (first, second))
    scale = np.abs(grid).max() + 1e-300
    options = {"isign": 1, "eps": 2e-5, "nthreads": threads, "spread_sort": 0, "upsampfac": 2.0}
    return scale * finufft.nufft2d2(x, y, (grid / scale).astype(kind), **options).astype(complex)
