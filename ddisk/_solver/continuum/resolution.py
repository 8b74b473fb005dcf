"""The resolution that a tolerance asks for.

Errors fall as the square of each grid's step, so every count goes as 1/√tolerance. The counts
themselves are empirical. They were fitted to the disks of ``tests/continuum_sample.py`` with seeds
under 300, so that the cross-section, the mass and the profile came within 1% of a much finer
solve. ``bench/accuracy.py`` tests them on seeds 300 to 399.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._description.belt import Belt
from ..._description.disk import Disk
from ..rate_equation.scales import Scales
from . import sizes
from .grid import Grid
from .origins import origins

_USUAL_SPAN = 8.93  # `sizes.span` for the default apoapse limits
_MOST_POPULATIONS = 4000  # at a tolerance of 1%: their rates then take 128 MB


class _Fit(NamedTuple):
    """One count at a tolerance of 1%: scale × span^a × exp(b × survival + c × abundance)."""

    span: float
    survival: float
    abundance: float
    margin: float  # the share that is added where errors scattered most about the fit

    def factor(self, span: float, survival: float, abundance: float, risk: float) -> float:
        growth = math.exp(self.survival * survival + self.abundance * abundance)
        return span**self.span * growth * (1 + self.margin * risk)


_SIZES = _Fit(span=0.8, survival=2.1, abundance=0.7, margin=0.45)
_RINGS = _Fit(span=1.7, survival=1.2, abundance=0.2, margin=0.1)
_SHELLS = _Fit(span=1, survival=1.3, abundance=0.5, margin=0.3)


def resolution(disk: Disk, tolerance: float, lopsided: bool) -> dict[str, int]:
    """The numbers of sizes, rings, shells, longitudes and sectors."""
    low, high = sizes.span(disk.grains)
    width, survival = _width(disk.belt), _survival(disk)
    # Surviving grains matter more where many are made. 3.25 is the middle of the sample's slopes.
    abundance = survival * min(max(3.25 - disk.grains.size_slope, -1.25), 1.25)
    # Grains on nearly circular orbits feel a thin layer at the inner edge, where they live long.
    span = max((high - low) / _USUAL_SPAN, 0.95)
    # The errors scatter more once the largest grains outlive smaller ones.
    risk = min(max(20 * max(survival - 0.04, (span - 1.03) / 3), 0), 1)
    counts = np.array(
        [
            22 * _SIZES.factor(span, survival, abundance, risk),
            max(7.8 * (width + 0.1) ** 0.65, 4) * _RINGS.factor(span, survival, abundance, risk),
            29 * _SHELLS.factor(max(span, 1), survival, abundance, risk),
        ]
    )
    if disk.belt.radial is not None:
        counts[1] = max(counts[1], 12)  # a Gaussian has eight deviations to cover
    longitudes, sectors = _around(disk.belt) if lopsided else (1, 1)
    if lopsided:
        # A belt's longitudes multiply the populations, so the other grids give up some accuracy.
        # A collision alone has few populations, and sharp edges. The factors hold the change at
        # twice the resolution under 3%, which ``bench/lopsided.py`` measures.
        counts *= [0.8, 0.7, 0.8] if disk.belt.production > 0 else [1.6, 1.5, 1.4]
    arcs = sum(len(origin.parts) * origin.arcs for origin in origins(disk.belt, longitudes))
    # A population's orbits in each direction of a free eccentricity cost as much as populations.
    load = counts[0] * counts[1] * arcs * (5 if disk.belt.free_eccentricity and not lopsided else 1)
    counts *= min(math.sqrt(_MOST_POPULATIONS / load), 1)
    scaled = np.round(np.append(counts, [longitudes, sectors]) * math.sqrt(0.01 / tolerance))
    scaled = np.clip(scaled, [8, 2, 10, 6, 12], [1000, 200, 1000, 200, 1000])
    return dict(zip(Grid._fields, map(int, scaled), strict=True))


def ramp(disk: Disk, count: int) -> float:
    """The share of its threshold over which the disruption test is blurred, for `count` sizes.

    A blur of about the step between two sizes keeps results smooth. Near a cliff it would let
    impacts that are too slow destroy grains that nothing else can, so there it is much narrower.
    """
    low, high = sizes.span(disk.grains)
    return min(0.35 * (high - low) / (count - 1), 0.9) / (1 + (_survival(disk) / 0.1) ** 2)


def may_pile_up(disk: Disk) -> bool:
    """Whether few grains can destroy the largest."""
    return _survival(disk) > 0.08


def _width(belt: Belt) -> float:
    extents = [part.extent for origin in origins(belt, 1) for part in origin.parts]
    return max(math.log(outer / inner) for inner, outer in extents)


def _around(belt: Belt) -> tuple[int, int]:
    """The numbers of longitudes and sectors, at a tolerance of 1%."""
    longitudes = min(max(3 * len(belt.longitude_weights or ()), 12), 24)
    # A collision's cloud is as long as the belt is thick.
    cloud = (3 if belt.production > 0 else 6) / belt.thickness if belt.collisions else 0
    return longitudes, round(min(max(2 * longitudes, cloud), 150))


@lru_cache(maxsize=1)
def _survival(disk: Disk) -> float:
    """From 0, if most grains can destroy the largest, toward 1, if none can.

    Grains that nothing destroys pile up, beyond a cliff in size that takes a fine grid to place.
    """
    width, strength = _width(disk.belt), Scales.of(disk).strength
    if strength > 2 * math.exp(width):
        return 0  # no impact is fast enough to destroy any grain
    least, most = disk.grains.beta_range
    beta = least * (most / least) ** np.linspace(0, 1, 40)
    ratio = (beta / least) ** 3
    needed = 2 * strength * (2 + ratio + 1 / ratio)
    climb = np.minimum(1 - math.exp(-width) / disk.grains.apoapse_min, beta)
    fastest = climb * (2 * beta - climb) + 2 * disk.belt.thickness**2
    rarity = math.log(np.mean(1 / (1 + (needed / fastest) ** 4)))
    return rarity**2 / (rarity**2 + 16)  # a half when e^-4 of the sizes can; a choice of scale
