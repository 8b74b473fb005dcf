"""The brightness along the midplane of an edge-on disk."""

from __future__ import annotations

from typing import Any

import numpy as np
from astropy.units import Quantity

from .. import _core
from .._core.threads import get_threads
from .._description.disk import WAVELENGTH
from .._solver.dust import Dust, require_dust
from .._solver.scheme import row_batches
from .brightness import expressed
from .distances import in_au
from .starlight import luminosity

_STEPS = np.linspace(-1, 1, 2049)
COSINES = np.sign(_STEPS) * (1 - (1 - np.abs(_STEPS)) ** 2)


def edge_on_profile(
    dust: Dust, x: Any, wavelength: Any = None, *, unit: Any = None, zero_point: Any = None
) -> Quantity:
    """The surface brightness along the midplane of the disk seen edge-on."""
    require_dust(dust)
    disk, density = dust.disk, dust._density
    offset = np.asarray(in_au(x, "x", disk.star, -1e12) / disk.belt.extent.outer)
    if wavelength is not None:
        wavelength = WAVELENGTH.convert(wavelength, "wavelength")
    flat, out = offset.ravel(), np.empty(offset.size)
    phase = disk.grains.scattering._at(COSINES)
    for start, stop in row_batches(len(flat), 10 * len(density.nodes)):
        _core.midplane.integrate(
            density.nodes, density.table, 0, 0, phase, flat[start:stop], out[start:stop],
            get_threads(),
        )  # fmt: skip
    light = disk.grains.albedo * luminosity(disk.star, wavelength)
    out *= light / (8 * np.pi * disk.belt.thickness * dust.model._scales.length**2)
    return expressed(out.reshape(offset.shape), disk, wavelength, unit, zero_point)
