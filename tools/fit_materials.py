#!/usr/bin/env python3
"""Fit a sum of oscillators to a table of optical constants: ``fit_materials.py TABLE.lnk COUNT``.

It prints the rows that ``ddisk/_grains/built_in.py`` holds. Those came from optool's
``astrosil-Draine2003.lnk`` with 20 oscillators and ``c-z-Zubko1996.lnk`` with 14.
"""

from __future__ import annotations

import sys

import numpy as np
from scipy.optimize import least_squares

SHORTEST, LONGEST = 0.05, 1e4  # µm


def index(rows: np.ndarray, wavelength: np.ndarray) -> np.ndarray:
    """n + ik, for rows of the logarithms of center, strength and damping."""
    center, strength, damping = np.exp(rows.reshape(-1, 3).T)[..., None]
    frequency = center / wavelength
    return np.sqrt(1 + np.sum(strength / (1 - frequency**2 - 1j * damping * frequency), 0))


def fitted(wavelength: np.ndarray, wanted: np.ndarray, count: int) -> np.ndarray:
    """Add one oscillator at a time, wherever that helps most, and adjust them all."""
    # The ultraviolet matters little: no star of interest shines much below 0.12 µm.
    weight = np.where(wavelength < 0.12, 0.3, 1)

    def misses(rows: np.ndarray) -> np.ndarray:
        ours = index(rows, wavelength)
        ratios = [(ours.real / wanted.real) ** 3, ours.imag / wanted.imag]
        return np.ravel(weight * np.log(ratios))

    rows, lossy = np.empty(0), (wanted**2).imag
    for _ in range(count):
        trials = [
            np.append(rows, np.log([wavelength[k], share * lossy[k] * damping, damping]))
            for k in range(0, len(wavelength), 4)
            for damping in (0.05, 0.2, 1, 5)
            for share in (0.1, 0.5)
        ]
        trials.sort(key=lambda trial: np.sum(misses(trial) ** 2))
        # No line may be narrower than the table could show.
        bounds = np.tile([[-5, -20, np.log(0.04)], [14, 12, 12]], len(rows) // 3 + 1)
        tried = [least_squares(misses, each, bounds=bounds, max_nfev=60) for each in trials[:40:8]]
        rows = min(tried, key=lambda each: each.cost).x
    return least_squares(misses, rows, bounds=bounds, max_nfev=1000).x.reshape(-1, 3)


def main(path: str, count: int) -> None:
    import ddisk

    wavelength = np.union1d(np.geomspace(SHORTEST, LONGEST, 300), np.geomspace(7, 30, 60))
    wanted = ddisk.read_material(path).refractive_index(wavelength)
    rows = fitted(wavelength, wanted, count)
    for row in np.exp(rows[np.argsort(rows[:, 0])]):
        print("    ({:.5g}, {:.5g}, {:.5g}),".format(*row))
    ours = index(rows, wavelength)
    for name, ratio in ("n", ours.real / wanted.real), ("k", ours.imag / wanted.imag):
        print(f"# {name} is within {np.std(np.log(ratio)):.1%} rms")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
