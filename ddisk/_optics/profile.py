"""The brightness along the midplane of an edge-on disk."""

from __future__ import annotations

from typing import Any

import numpy as np
from astropy.units import Quantity

from .. import _core
from .._core.batches import row_batches
from .._core.threads import get_threads
from .._description.base import Choice
from .._grains.bands import Band
from .._solver.dust import Dust, require_dust
from .._types import Array
from .brightness import expressed
from .distances import in_au
from .emission import sources
from .scene import Scene, scene_of

LIGHT = Choice(("total", "scattered", "thermal", "polarized"))


def edge_on_profile(
    dust: Dust,
    x: Any,
    wavelength: Any = None,
    *,
    light: str | None = None,
    unit: Any = None,
    zero_point: Any = None,
) -> Quantity:
    """The surface brightness along the midplane of the disk seen edge-on, as a slab.

    Parameters
    ----------
    dust
        The dust at one age.
    x
        Offsets from the star, in au or as angles. Positive is toward the position angle.
    wavelength
        In µm, or a `Filter`. Without it, the brightness is that of all wavelengths together.
    light
        ``"total"``, ``"scattered"``, ``"thermal"`` or ``"polarized"``. The default is the total
        at a wavelength, and without one the scattered light, as in the paper.
    unit
        By default Jy/arcsec², or erg/s/cm²/arcsec² without a wavelength. Also any unit that those
        convert to; ``"B0"``, the paper's; ``"contrast"``, the share of the star's flux per
        arcsec²; or ``"mag/arcsec2"``, which is infinite where there is no dust.
    zero_point
        The flux of magnitude 0. The default gives AB, or bolometric, magnitudes.
    """
    require_dust(dust)
    offset = in_au(x, "x", dust.disk.star, -1e12)
    band = None if wavelength is None else Band.of(wavelength)
    light = LIGHT.convert(light or ("scattered" if band is None else "total"), "light")
    return expressed(
        midplane(scene_of(dust), offset, band, light), dust.disk, band, unit, zero_point
    )


def midplane(scene: Scene, x: Array, band: Band | None, light: str) -> Array:
    """The intensity in cgs units, at offsets in au."""
    nodes, flat, total = scene.map.nodes, x.ravel(), np.zeros(x.size)
    for source in sources(scene, band, light):
        for start, stop in row_batches(len(flat), 10 * len(nodes)):
            _core.midplane.integrate(
                nodes, scene.shape, source, flat[start:stop], total[start:stop], get_threads()
            )
    return total.reshape(x.shape)
