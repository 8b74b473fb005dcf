"""The grids in radius: slices of the belt, and shells around the star.

Radii here are logarithms, in units of the belt's outer radius.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._description.disk import Belt, Disk
from ..._description.radial import PowerLaw, RadialProfile
from ..._types import Array, Indices
from . import sizes

_STEPS = np.linspace(0, 1, 400)


class Slices(NamedTuple):
    """Thin slices of the belt. A few of them make a ring, whose grains share their lifetimes."""

    spans: Array  # [slice, (low, high)]
    ring: Indices
    share: Array  # of the belt's production

    @property
    def ring_share(self) -> Array:
        return np.asarray(np.bincount(self.ring, self.share), float)


def profiles(belt: Belt) -> tuple[RadialProfile, ...]:
    """The belt's parts. One without a width is given its half-height: its rates would diverge."""
    if belt.radial is not None:
        return belt.radial
    outer = belt.extent.outer
    inner = belt.inner or outer * max(1 - belt.thickness, 0.01)
    return (PowerLaw(inner, outer, belt.radial_slope or 0),)


def slices(belt: Belt, rings: int, each: int) -> Slices:
    """Each part of the belt in `rings` rings, of `each` slices."""
    spans, shares = [], []
    for part in profiles(belt):
        edges = part._radius_at(sizes.steps(rings * each + 1))
        # The floor keeps a gap in a table from leaving a ring with nothing to average.
        shares.append(part.weight * np.maximum(part._shares(edges), 1e-30))
        edges = np.log(edges / belt.extent.outer)
        spans.append(np.stack([edges[:-1], edges[1:]], 1))
    share = np.concatenate(shares)
    return Slices(np.concatenate(spans), np.arange(len(share)) // each, share / share.sum())


def finest(disk: Disk) -> float:
    """About the lesser of the narrowest belt's width and the largest grains' radial range."""
    width = min(np.log(part.extent.outer / part.extent.inner) for part in profiles(disk.belt))
    return 1 / (1 / width + 1 / np.log(disk.grains.apoapse_min))


def shells(disk: Disk, across: int, beyond: int, evenness: float) -> Array:
    """Edges of shells: `across` each part of the belt, and `beyond` it to the farthest apoapse.

    Those beyond widen geometrically from the edge, toward an even width that `evenness` favors.
    """
    far, near = np.log(disk.grains.apoapse_max), 0.1 * finest(disk)
    growth = np.log1p(far / near) * _STEPS
    offset = near * np.expm1(growth)
    count = growth + evenness * offset
    halo = np.interp(np.arange(1, beyond + 1) * (count[-1] / beyond), count, offset)
    edges = []
    for part in profiles(disk.belt):
        inside = np.log(part._radius_at(sizes.steps(across + 1)) / disk.belt.extent.outer)
        # Past the outermost belt, that one's shells serve for all.
        own = inside[-1] + halo
        edges += [inside, own if inside[-1] > -1e-9 else own[own < 0]]
    merged = np.unique(np.concatenate(edges))
    return merged[np.append(True, np.diff(merged) > 1e-12)]
