"""Eccentric belts, beside circular ones."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from images import DISK
from measure import Row, best, peak_memory

import ddisk


def solve(disk: ddisk.Disk, age: float) -> object:
    return ddisk.Model(disk, ddisk.Continuum()).at(age)


def rows() -> Iterator[Row]:
    for label, disk in ("Narrow belt", DISK), ("β Pic", ddisk.read_model("beta-pic").disk):
        oval = disk.replace({"belt.eccentricity": 0.3})
        times = best(partial(solve, oval, 12e6), partial(solve, disk, 12e6))
        yield Row(f"{label}: solve at e = 0.3 / circular", *times, at_most=50)
    used = peak_memory(
        "disk = ddisk.read_model('beta-pic').disk.replace({'belt.eccentricity': 0.3})",
        "ddisk.edge_on_profile(ddisk.Model(disk, ddisk.Continuum()).at(12e6), range(50))",
    )
    yield Row("β Pic: memory at e = 0.3 / 1 GB", used, 1000, "MB", at_most=1)
