"""Fake observations of a known disk, made at a finer resolution than the fits use."""

from functools import cache

import numpy as np

import ddisk

TRUTH = ddisk.Disk(
    ddisk.Star(mass=1.8, luminosity=8.7, temperature=8200, distance=20),
    ddisk.Belt(inner=70, outer=120, production=1e14, thickness=0.07),
    ddisk.Grains(albedo=0.5, asymmetry=0.5, strength=1e7),
)
AGE = 2e7
X = np.geomspace(20, 500, 40)
START = TRUTH.replace(
    {"belt.inner": 40, "belt.outer": 170, "belt.production": 3e12, "grains.asymmetry": 0.1}
)
FREE = {
    "belt.inner": (30, 110),
    "belt.outer": (80, 250),
    "belt.production": (1e12, 1e17),
    "grains.asymmetry": (0, 0.9),
}


@cache
def dust():
    return ddisk.Model(TRUTH, ddisk.Continuum(0.001)).at(AGE)


def profile(seed, noise=0.05):
    exact = ddisk.edge_on_profile(dust(), X, 0.6).value
    noisy = exact * (1 + noise * np.random.default_rng(seed).normal(size=len(X)))
    return ddisk.Profile(X, noisy, noise * exact, wavelength=0.6)


def pulls(seed):
    """How many of its own errors each fitted parameter is from the truth."""
    result = ddisk.fit(START, ddisk.Continuum(), profile(seed), age=AGE, free=FREE)
    truth = [TRUTH.belt.inner, TRUTH.belt.outer, TRUTH.belt.production, TRUTH.grains.asymmetry]
    best, errors = (
        [float(np.asarray(v)) for v in each.values()] for each in (result.best, result.errors)
    )
    return (np.array(best) - truth) / errors


def small_fit():
    """One free parameter, with data and a grid that nothing else decides."""
    data = ddisk.Profile([50, 100, 200], [2e-3, 6e-4, 8e-5], [1e-3, 3e-4, 4e-5], wavelength=0.6)
    free = {"belt.production": (1e10, 1e17)}
    return ddisk.fit(TRUTH, ddisk.Streamlines(10, 10, 2), data, age=AGE, free=free, starts=1)
