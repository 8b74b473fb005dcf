"""The published scheme, beside NumPy, the baseline kernels and IDL."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from measure import Row, best, peak_memory

import ddisk
from ddisk import _core

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import paper_numpy

SCALED_TIMES = np.append(0, np.geomspace(5e-5, 2e4, 999))


def solve(disk: ddisk.Disk, sizes: int = 200) -> object:
    model = ddisk.Model(disk, ddisk.Streamlines(sizes))
    return model.evolve(SCALED_TIMES * model.time_scale)


def solve_baseline(disk: ddisk.Disk) -> object:
    with _core.use_instruction_set("baseline"), ddisk.use_threads(1):
        return solve(disk)


def solve_numpy(disk: ddisk.Disk, rings: int) -> object:
    return paper_numpy.evolve(paper_numpy.alpha_star(disk, 200, 100, rings), SCALED_TIMES, 1e-5)


def rates(disk: ddisk.Disk, instructions: str, threads: int) -> object:
    with _core.use_instruction_set(instructions), ddisk.use_threads(threads):
        return ddisk.Model(disk, ddisk.Streamlines())._solver.rates


def rows() -> Iterator[Row]:
    tuned = _core.instruction_set
    for label, name, rings, recorded, goal in [
        ("Example", "example", 1, 3.93 * 60, 12_000),
        ("Five rings", "beta-pic", 5, 2 * 3600, 25_000),
    ]:
        disk = ddisk.read_model(name).disk
        ours, baseline = best(partial(solve, disk), partial(solve_baseline, disk))
        yield Row(f"{label}: IDL (recorded, not measured here) / ddisk", recorded, ours, "s", goal)
        yield Row(f"{label}: baseline kernels on one thread / ddisk", baseline, ours)
        builds = [("baseline", 1), (tuned, 1), (tuned, 2)]
        slow, one, two = best(*(partial(rates, disk, *build) for build in builds))
        yield Row(f"{label}, rates: baseline on one thread / {tuned} on two", slow, two, "s", 4)
        yield Row(f"{label}, rates: one thread / two", one, two, "s", 1.7)
        (plain,) = best(partial(solve_numpy, disk, rings), seconds=3, least=1)
        yield Row(f"{label}: NumPy and LSODA / ddisk", plain, ours)

    disk = ddisk.read_model("example").disk
    large, small = best(partial(solve, disk, 2000), partial(solve, disk))
    yield Row("Time: 2,000 populations / 200", large, small, at_most=100)
    prepare = "disk = ddisk.read_model('example').disk; times = np.geomspace(3, 1e9, 1000)"
    job = "ddisk.Model(disk, ddisk.Streamlines({})).evolve(times)"
    large, small = (peak_memory(prepare, job.format(sizes)) for sizes in (2000, 200))
    yield Row("Memory: 2,000 populations / 200", large, small, "MB", at_most=100)
    allowed = 8e-6 * (2 * 2000**2 + 2000 * 1000)
    yield Row("Memory at 2,000 / twice the matrix plus the output", large, allowed, "MB", at_most=1)
