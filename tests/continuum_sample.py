"""A seeded sample of disks over which `Continuum` must meet its tolerance."""

import warnings

import numpy as np

import ddisk


def draw(seed, most=np.inf):
    """A disk and an age, which is None for the equilibrium; or None beyond `most` populations."""
    random = np.random.default_rng(seed)

    def spread(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    outer = spread(20, 200)
    disk = ddisk.Disk(
        belt=ddisk.Belt(
            inner=outer * random.uniform(0.2, 0.98), outer=outer, thickness=spread(0.005, 0.2)
        ),
        grains=ddisk.Grains(
            size_slope=random.uniform(2, 4.5),
            strength=spread(1e5, 1e9),
            apoapse_min=1 + spread(0.01, 0.3),
        ),
    )
    model = ddisk.Model(disk, ddisk.Continuum())
    if model.scheme.sizes * model.scheme.rings > most:
        return None
    age = spread(0.01, 1000) * model.time_scale
    if random.random() < 0.3:
        try:
            with warnings.catch_warnings(action="ignore"):
                model.equilibrium()
            age = None
        except ddisk.NoEquilibriumError:
            pass
    return disk, age


def headlines(disk, scheme, age):
    """Cross-section, mass, and B(x) at twelve points."""
    model = ddisk.Model(disk, scheme)
    dust = model.equilibrium() if age is None else model.at(age)
    profile = ddisk.edge_on_profile(dust, disk.belt.outer * np.geomspace(0.1, 20, 12))
    return np.array([dust.cross_section.value, dust.mass.value, *profile.value])
