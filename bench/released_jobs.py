"""Jobs that every release can do. Run as a script, it times each one that its input names."""

from __future__ import annotations

import itertools
import sys
import time

import numpy as np

import ddisk

NARROW = ddisk.Disk(ddisk.Star(distance=50), ddisk.Belt(inner=50, outer=65, thickness=0.05))
EXAMPLE, BETA_PIC = (ddisk.read_model(name).disk for name in ("example", "beta-pic"))
TIMES = np.append(0, np.geomspace(5e-5, 2e4, 999))
X = np.geomspace(30, 400, 50)
VIEW = ddisk.View(inclination=60, position_angle=30, pixel_scale=4.5 / 200)
NUDGES = itertools.count()


def continuum(disk: ddisk.Disk, age: float | None = None) -> ddisk.Dust:
    # A new disk each time, as in a fit, so that nothing is remembered.
    moved = disk.replace({"belt.outer": disk.belt.outer + 1e-9 * next(NUDGES)})
    model = ddisk.Model(moved, ddisk.Continuum())
    return model.equilibrium() if age is None else model.at(age)


def streamlines(disk: ddisk.Disk) -> ddisk.History:
    model = ddisk.Model(disk, ddisk.Streamlines())
    return model.evolve(TIMES * model.time_scale)


DUST, HISTORY = continuum(NARROW), streamlines(EXAMPLE)
OVAL = NARROW.replace({"belt.eccentricity": 0.3})
PROBLEM = ddisk.FitProblem(
    BETA_PIC,
    ddisk.Continuum(),
    ddisk.Profile(X, X**-3.0, 0.1 * X**-3.0, wavelength=0.6),
    age=12e6,
    free={"belt.inner": (30, 140), "belt.outer": (100, 260)},
)
JOBS = {
    "The paper's example, solved": lambda: streamlines(EXAMPLE),
    "The five rings, solved": lambda: streamlines(BETA_PIC),
    "The example's profile": lambda: ddisk.edge_on_profile(HISTORY[-1], X),
    "Continuum β Pic solve and profile": lambda: ddisk.edge_on_profile(
        continuum(BETA_PIC, 12e6), X, 0.606
    ),
    "Continuum solve and 200² image": lambda: ddisk.image(continuum(NARROW), VIEW, 1.6),
    "A 200² image": lambda: ddisk.image(DUST, VIEW, 1.6),
    "A thermal 200² image": lambda: ddisk.image(DUST, VIEW, 70),
    "An edge-on 200² image": lambda: ddisk.image(DUST, VIEW.replace(inclination=90), 1.6),
    "A spectrum of 50 points": lambda: ddisk.sed(DUST, X),
    "An eccentric solve and 200² image": lambda: ddisk.image(continuum(OVAL), VIEW, 1.6),
    "A log-probability": lambda: PROBLEM.log_probability([1.9, 2.2 + 1e-9 * next(NUDGES)]),
}

if __name__ == "__main__":
    print(ddisk.__file__, flush=True)
    for line in sys.stdin:
        job, times = list(JOBS.values())[int(line)], []
        while sum(times) < 0.2 or len(times) < 2:
            start = time.perf_counter()
            job()
            times.append(time.perf_counter() - start)
        print(min(times), flush=True)
