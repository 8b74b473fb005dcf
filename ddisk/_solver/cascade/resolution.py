"""The resolution that a tolerance asks for.

Errors fall about as the square of each grid's step. The counts at the default tolerance are the
least that held each grid's own error under about 2% on the disks of ``tests/data/cascade*.json``;
``bench/cascade_accuracy.py`` tests them on random ones.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..._description.belt import profiles
from ..._description.disk import Disk


class Grid(NamedTuple):
    """The counts, as `Cascade` names them."""

    sizes: int
    rings: int
    shells: int
    eccentricities: int


def resolution(disk: Disk, tolerance: float) -> Grid:
    """The counts for one disk."""
    span = math.log(disk.grains.largest / disk.grains.smallest)
    width = max(math.log(each.extent.outer / each.extent.inner) for each in profiles(disk.belt))
    rings = 9 + 4 * width if disk.belt.radial is None else 16 + 3 * width
    shapes = 26 + 60 * min(disk.belt.free_eccentricity, 0.1)
    counts = 18 + 1.7 * span, rings, 30, shapes
    scale = math.sqrt(0.05 / tolerance)
    return Grid(
        *(
            max(round(scale * count), least)
            for count, least in zip(counts, (6, 3, 10, 6), strict=True)
        )
    )
