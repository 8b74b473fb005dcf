"""The cascade, beside the continuum's β Pic."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from measure import Row, best, peak_memory

import ddisk

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from cascade_sample import REFERENCE, disk_of


def solve(disk: ddisk.Disk, scheme: ddisk.Cascade) -> object:
    return ddisk.Model(disk, scheme).equilibrium()


def rows() -> Iterator[Row]:
    setup, scheme = ddisk.read_model("beta-pic"), ddisk.Cascade()

    def continuum() -> object:
        return ddisk.Model(setup.disk, ddisk.Continuum()).at(setup.age)

    for name, case in REFERENCE.items():
        times = best(partial(solve, disk_of(case), scheme), continuum)
        yield Row(f"Cascade, {name} disk / continuum β Pic solve", *times, at_most=20)
    disk = disk_of(REFERENCE["bright"])
    steady, ages = partial(solve, disk, scheme), np.geomspace(1e3, 1e9, 50)
    times = best(lambda: ddisk.Model(disk, scheme).evolve(ages), steady)
    yield Row("Cascade: history to 1 Gyr / steady state", *times, at_most=10)
    doubled = ddisk.Cascade(sizes=2 * ddisk.Model(disk, scheme).scheme.sizes)
    yield Row(
        "Cascade: twice the sizes / default",
        *best(partial(solve, disk, doubled), steady),
        at_most=5,
    )
    used = peak_memory(
        "disk = ddisk.read_model('fomalhaut').disk; ddisk.Cascade",
        "ddisk.optical_depth(ddisk.Model(disk, ddisk.Cascade()).equilibrium(), 140)",
    )
    yield Row("Cascade: memory of Fomalhaut's solve / 200 MB", used, 200, "MB", at_most=1)
