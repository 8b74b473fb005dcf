"""Materials: the Mie kernel beside miepython, and a disk of a material beside a grey one."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterator
from functools import partial

import numpy as np
from images import DISK, view
from measure import Row, best

import ddisk
from ddisk import materials

RADIUS, WAVELENGTH = np.geomspace(0.1, 1000, 60), np.geomspace(0.1, 3000, 150)
NUDGES = itertools.count()


def table(hollow: float) -> object:
    grains = ddisk.Grains(material=materials.silicate, hollow=hollow)
    return ddisk.grain_optics(grains, RADIUS, WAVELENGTH)


def their_table() -> object:
    os.environ["MIEPYTHON_USE_JIT"] = "1"
    import miepython

    index = np.tile(materials.silicate.refractive_index(WAVELENGTH).conj(), len(RADIUS))
    return miepython.efficiencies_mx(index, np.outer(RADIUS, 2 * np.pi / WAVELENGTH).ravel())


def solve_and_draw(material: object) -> object:
    changes = {
        "belt.outer": 65 + 1e-9 * next(NUDGES),
        "star.luminosity": 8,
        "grains.material": material,
    }
    dust = ddisk.Model(DISK.replace(changes), ddisk.Continuum()).equilibrium()
    return ddisk.image(dust, view(200), 1.6)


def fluff() -> object:
    return materials.mix([materials.silicate, materials.ice], [0.6, 0.4], 0.3 + 1e-7 * next(NUDGES))


def rows() -> Iterator[Row]:
    theirs, solid, hollow = best(their_table, partial(table, 0), partial(table, 0.8))
    yield Row(
        "Silicate, 60 sizes by 150 wavelengths: miepython with its JIT / ddisk",
        theirs,
        solid,
        at_least=10,
    )
    yield Row("The same table: hollow spheres / solid", hollow, solid, at_most=20)
    grey, fixed, changed = best(
        partial(solve_and_draw, None),
        partial(solve_and_draw, fluff()),
        lambda: solve_and_draw(fluff()),
    )
    yield Row("Continuum solve and 200² image: a material / grey", fixed, grey, at_most=3)
    yield Row("The same, with a new porosity each time / grey", changed, grey, at_most=5)
