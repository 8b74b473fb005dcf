"""The resolution that a tolerance asks for.

Errors fall as the square of each grid's step. The coefficients were fitted to 240 random disks,
and ``bench/accuracy.py`` tests them on others.
"""

from __future__ import annotations

import math

import numpy as np

from ..._description.disk import Disk
from ..scales import Scales
from . import sizes, space

_USUAL_SPAN = 8.93  # of the size grid, for the default apoapse limits
_MOST_POPULATIONS = 4000  # at a tolerance of 1%


def resolution(disk: Disk, tolerance: float) -> dict[str, int]:
    """The numbers of sizes, rings and shells."""
    parts = space.profiles(disk.belt)
    width = max(math.log(part.extent.outer / part.extent.inner) for part in parts)
    low, high = sizes.span(disk.grains)
    cliff = _cliff(disk, width)
    # Large grains matter more where many are made.
    bulk = cliff * min(max(3.25 - disk.grains.size_slope, -1.25), 1.25)
    # Grains on nearly circular orbits feel a thin layer at the inner edge, where they live long.
    span = max((high - low) / _USUAL_SPAN, 0.7)
    counts = np.array(
        [
            22 * span**0.8 * math.exp(2.1 * cliff + 0.7 * bulk),
            max(7.8 * (width + 0.1) ** 0.65, 4) * span**1.7 * math.exp(1.2 * cliff + 0.2 * bulk),
            29 * max(span, 1) * math.exp(1.3 * cliff + 0.5 * bulk),
        ]
    )
    if disk.belt.radial is not None:
        counts[1] = max(counts[1], 12)
    counts *= min(math.sqrt(_MOST_POPULATIONS / (counts[0] * counts[1] * len(parts))), 1)
    counts = np.clip(np.round(counts * math.sqrt(0.01 / tolerance)), [8, 2, 10], [1000, 200, 1000])
    return dict(zip(["sizes", "rings", "shells"], map(int, counts), strict=True))


def _cliff(disk: Disk, width: float) -> float:
    """From 0, if most grains can destroy the largest, toward 1, if none can.

    Grains that nothing destroys pile up, beyond a cliff in size that takes a fine grid to place.
    """
    least, most = disk.grains.beta_range
    beta = least * (most / least) ** np.linspace(0, 1, 40)
    ratio = (beta / least) ** 3
    needed = 2 * Scales.of(disk).strength * (2 + ratio + 1 / ratio)
    climb = np.minimum(1 - math.exp(-width) / disk.grains.apoapse_min, beta)
    fastest = climb * (2 * beta - climb) + 2 * disk.belt.thickness**2
    rarity = math.log(np.mean(1 / (1 + (needed / fastest) ** 4)))
    return rarity**2 / (rarity**2 + 16)
