"""The materials that come with ddisk.

Silicate and carbon are sums of Lorentz oscillators that ``tools/fit_materials.py`` fitted to the
tables of Draine (2003) and Zubko et al. (1996). Ice is the table of Warren & Brandt (2008).
"""

from __future__ import annotations

from functools import cache
from importlib.resources import files

import numpy as np

from .._description.material import Material
from .._types import Array

NAMES = ("silicate", "ice", "carbon")

# Each oscillator's wavelength in µm, its strength, and its damping over its frequency.
_SILICATE = (
    (0.0067734, 0.33665, 0.040007),
    (0.055108, 0.1397, 0.23259),
    (0.071312, 0.23371, 0.16371),
    (0.085135, 0.26154, 0.1215),
    (0.10133, 0.30214, 0.09362),
    (0.11957, 0.19854, 0.080527),
    (0.12068, 0.19339, 20387),
    (0.13178, 0.14065, 0.080702),
    (0.14467, 0.13248, 0.078014),
    (0.15971, 0.058148, 0.082944),
    (0.5355, 0.14692, 2.2437),
    (3.0466, 0.064731, 0.93049),
    (8.7406, 0.027647, 0.07119),
    (9.6632, 0.12881, 0.098604),
    (10.73, 0.26749, 0.11961),
    (12.163, 0.46258, 0.17829),
    (20.36, 1.1998, 0.46489),
    (28.945, 1.9538, 0.62753),
    (47.554, 4.5153, 1.1978),
    (8185.8, 0.021262, 1.2397),
)
_CARBON = (
    (0.051536, 0.097658, 0.25595),
    (0.074582, 0.35906, 0.7434),
    (0.13199, 0.19741, 0.43041),
    (0.13677, 317.59, 40106),
    (0.29104, 0.74911, 0.92803),
    (0.54112, 4.9201, 1.575),
    (1.2221, 4.6144, 2.3042),
    (3.9377, 0.39102, 0.58711),
    (4.3196, 19.184, 6.4796),
    (8.5719, 1.0369, 0.458),
    (13.368, 0.1686, 0.2447),
    (48.415, 50.834, 4.7962),
    (105.18, 103.68, 10.046),
    (8518, 32.028, 0.59566),
)


@cache
def built_in(name: str) -> Material:
    """One of `NAMES`."""
    if name == "ice":
        with files(__package__).joinpath("ice.txt").open(encoding="utf-8") as table:
            wavelength, n, k = np.loadtxt(table).T
        return _material(wavelength, n, k, 0.92)
    rows, density = {"silicate": (_SILICATE, 3.3), "carbon": (_CARBON, 1.8)}[name]
    center, strength, damping = np.array(rows).T[..., None]
    wavelength = np.concatenate([np.geomspace(0.05, 50, 350)[:-1], np.geomspace(50, 1e4, 60)])
    frequency = center / wavelength
    index = np.sqrt(1 + np.sum(strength / (1 - frequency**2 - 1j * damping * frequency), 0))
    return _material(wavelength, index.real, index.imag, density)


def _material(wavelength: Array, n: Array, k: Array, density: float) -> Material:
    # Rounded, so that every machine has the same table.
    rounded = [tuple(float(f"{each:.5g}") for each in column) for column in (wavelength, n, k)]
    return Material(rounded[0], rounded[1], rounded[2], density)
