"""The cascade's reference disks, what they are compared by, and a seeded sample of others."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np

import ddisk

REFERENCE = json.loads((Path(__file__).parent / "data" / "cascade.json").read_text())


def disk_of(case):
    return ddisk.Disk(
        ddisk.Star(**case["star"]), ddisk.Belt(**case["belt"]), ddisk.Grains(**case["grains"])
    )


def annuli(dust, edges, longitude=None):
    edges = np.asarray(edges, float)
    return ddisk.optical_depth(dust, (edges[1:] + edges[:-1]) / 2, longitude, width=np.diff(edges))


def cross_section_above(dust, radii):
    """In km², within two outer radii."""
    sizes = ddisk.size_distribution(dust, 0, 2 * dust.disk.belt.extent.outer)
    radius, area = sizes.radius.value, sizes.cross_section.value
    # Each size stands for the range out to the midpoints, over which it is near a power law.
    middles = np.log(radius[1:] * radius[:-1]) / 2
    above = np.log(np.cumsum(area)[:-1] + 1e-300)
    return np.exp(np.interp(-np.log(radii), -middles, above))


def thermal(dust, wavelengths):
    return ddisk.sed(dust, wavelengths).to_value("Jy")


def draw(seed):
    """M to B stars, faint to bright, narrow and wide, with wind and without."""
    rng = np.random.default_rng(seed)

    def spread(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    mass, outer = spread(0.3, 4), spread(10, 200)
    star = ddisk.Star(
        mass=mass,
        luminosity=mass**3.8,
        temperature=5780 * mass**0.6,
        distance=30,
        wind=spread(2e-14, 1e-11) * (rng.random() < 0.4),
    )
    belt = ddisk.Belt(
        inner=outer * rng.uniform(0.3, 0.95),
        outer=outer,
        production=spread(1e7, 1e15),
        thickness=spread(0.01, 0.15),
        radial_slope=rng.uniform(-1.5, 1.5),
        free_eccentricity=rng.uniform(0, 0.15) * (rng.random() < 0.4),
    )
    grains = ddisk.Grains(
        size_slope=rng.uniform(3.2, 3.8),
        strength=spread(1e5, 1e8),
        strength_slope=-rng.uniform(0, 0.4) * (rng.random() < 0.5),
        density=rng.uniform(1, 3.5),
    )
    return ddisk.Disk(star, belt, grains)


def headlines(disk, scheme):
    """What `Cascade.tolerance` is of: τ in the belt, the mass, and three fluxes."""
    dust = ddisk.Model(disk, scheme).equilibrium()
    belt = annuli(dust, disk.belt.extent)
    return np.concatenate([belt, [dust.mass.value], thermal(dust, [70, 250, 1300])])


def sectors(dust, edges, count, least):
    """Cross-sections in km², as [range of semimajor axis, sector from the periapse]."""
    e, found = dust.disk.belt.eccentricity, []
    angle = 180 * (np.arange(6 * count) + 0.5) / (6 * count)
    stretch = (1 - e**2) / (1 + e * np.cos(np.radians(angle)))
    for low, high in pairwise(edges):
        middle, width = stretch * (low + high) / 2, stretch * (high - low)
        tau = ddisk.optical_depth(dust, middle, angle, width=width, sizes=(least, 1e9))
        found.append((2 * np.pi * middle * width * tau).reshape(count, -1).mean(1) / count)
    return np.array(found) * 1.495978707e8**2
