"""The scheme of Hahn (2010), exactly as published."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np

from ... import _core, _limits
from ..._core.batches import row_batches
from ..._core.threads import get_threads
from ..._description.base import field
from ..._description.belt import Belt
from ..._description.disk import Disk
from ..._description.values import Range
from ..._errors import InputError
from ..._types import Array, Indices
from ..density import Density
from ..scales import Scales
from ..scheme import Encounters, Populations, Scheme
from .density import ThinRings


@dataclass(frozen=True, repr=False)
class Streamlines(Scheme):
    """The published scheme: grains of evenly spaced sizes, launched from points on thin rings.

    Use it to reproduce the paper and the IDL program. Its totals depend on the grid.

    Parameters
    ----------
    sizes
        Number of grain radii.
    longitudes
        Number of launch points on each ring.
    rings
        Number of rings across the belt: by default 5, or 1 for a belt without `inner`.
    """

    _name = "streamlines"
    _smooth = False

    sizes: int = field("number of grain sizes", Range(2, whole=True), 200)
    longitudes: int = field(
        "number of launch points on a ring", Range(2, _limits.LONGITUDES, whole=True), 100
    )
    rings: int | None = field("number of rings; 5 with belt.inner, else 1", Range(1, whole=True))

    def _resolve(self, disk: Disk) -> Self:
        """This scheme with its number of rings chosen for `disk`."""
        for name in "eccentricity", "free_eccentricity", "longitude_weights", "collisions":
            if getattr(disk.belt, name):
                raise InputError(
                    f"belt.{name} is given, but Streamlines takes only circular, even belts; use"
                    ' ddisk.Continuum(), or name = "continuum" under [scheme]'
                )
        narrow = disk.belt.extent.inner == disk.belt.extent.outer
        rings = self.rings or (1 if narrow else 5)
        if narrow and rings > 1:
            raise InputError(f"scheme.rings is {rings}; without belt.inner it must be 1")
        if not narrow and rings == 1:
            raise InputError(
                "scheme.rings is 1; with belt.inner it must be at least 2."
                " Leave belt.inner out for one narrow ring"
            )
        count = self.sizes * rings
        _limits.require_within(
            count, _limits.POPULATIONS, "populations (scheme.sizes × scheme.rings)", 8 * count**2
        )
        return self.replace(rings=rings)

    def _doubled(self) -> Self:
        rings = 1 if self.rings == 1 else 2 * (self.rings or 5)
        return self.replace(sizes=2 * self.sizes, longitudes=2 * self.longitudes, rings=rings)

    def _populations(self, disk: Disk) -> Populations:
        assert self.rings is not None
        belt = disk.belt
        beta_min, beta_max = disk.grains.beta_range
        size = np.tile(np.linspace(beta_max / beta_min, 1, self.sizes), self.rings)
        rings = np.linspace(belt.extent.inner / belt.extent.outer, 1, self.rings)
        birth = np.repeat(rings, self.sizes)
        weight = size**-disk.grains.size_slope * np.repeat(_ring_weights(belt, rings), self.sizes)
        return Populations(
            beta=beta_max / size,
            birth=birth,
            size=size,
            size_bin=np.tile(np.arange(self.sizes), self.rings),
            production=weight / np.sum(weight * size**3),
            size_widths=np.full(self.sizes, size[0] - size[1]),
            origin=np.zeros(len(size), np.int64),
        )

    def _rates(self, disk: Disk, populations: Populations) -> Array:
        count = len(populations.beta)
        turns = relative_longitudes(self.longitudes)
        turns[:, 3] /= self.longitudes
        frequency = 1 / populations.period
        strength = Scales.of(disk).strength
        rates = np.empty((count, count))
        for start, stop in row_batches(count, count * len(turns)):
            _core.streamline_rates.fill(
                populations.beta, populations.birth, populations.size, frequency, turns,
                disk.belt.thickness, strength, start, stop, rates, get_threads(),
            )  # fmt: skip
        return rates

    def _rates_key(self, disk: Disk) -> object:
        belt = disk.belt
        width = belt.extent.inner / belt.extent.outer
        return self, width, belt.thickness, disk.grains.beta_range, Scales.of(disk).strength

    def _density(self, disk: Disk, populations: Populations, area: Array) -> Density:
        return ThinRings(populations, area)

    def _encounters(
        self, disk: Disk, populations: Populations, targets: Indices, impactors: Indices
    ) -> Encounters:
        longitudes = min(self.longitudes, 200)
        pair, step = np.divmod(np.arange(len(targets) * longitudes), longitudes)
        i, j = targets[pair], impactors[pair]
        beta, birth = populations.beta, populations.birth
        sites = np.zeros((4, 2, len(pair)))
        _core.crossings.sites(
            beta[i], birth[i], beta[j], birth[j], 2 * np.pi * step / longitudes,
            disk.belt.thickness, sites, get_threads(),
        )  # fmt: skip
        side, site = np.nonzero(sites[0])
        radius, _, sine, impact = sites[:, side, site]
        own, other = (
            np.maximum(2 * (1 - beta[k]) / radius - (1 - 2 * beta[k]) / birth[k], 1e-100)
            for k in (i[site], j[site])
        )
        weight = 1 / (sine * radius * np.sqrt(other))  # what varies in the paper's alpha_ijk
        return Encounters(pair[site], weight, radius, own, other, impact**2)


def _ring_weights(belt: Belt, rings: Array) -> Array:
    if belt.radial is None:
        return rings ** (belt.radial_slope or 0)
    # Each ring takes the production that is nearest to it, so that no narrow belt is missed.
    edges = belt.extent.outer * np.concatenate([[0], (rings[1:] + rings[:-1]) / 2, [1]])
    shares = np.sum([part.weight * part._shares(edges) for part in belt.radial], 0)
    return np.maximum(shares / shares.sum(), 1e-30)


def relative_longitudes(count: int) -> Array:
    """Cosine, sine, versine and multiplicity of the longitudes from 0 to π.

    Those beyond π are mirror images, and give the same crossings.
    """
    steps = np.arange(count // 2 + 1)
    angle = 2 * np.pi * steps / count
    multiplicity = np.where((steps == 0) | (2 * steps == count), 1.0, 2.0)
    return np.stack([np.cos(angle), np.sin(angle), 2 * np.sin(angle / 2) ** 2, multiplicity], 1)
