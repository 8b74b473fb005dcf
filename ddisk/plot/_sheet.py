"""All the plots of one model on a page."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .._solver.dust import Dust, History, require_dust
from ._axes import plain
from ._light import brightness, optical_depth
from ._populations import abundances, lifetimes, orbits, size_distribution


def sheet(dust: Dust, *, wavelength: Any = None, title: str = "") -> Figure:
    """A page with the six plots of one model. Save it with its `savefig`."""
    require_dust(dust)
    figure = Figure(figsize=(8.3, 11))
    # Fixed margins, since a layout engine would take longer than everything else together.
    margins = {"left": 0.1, "right": 0.98, "bottom": 0.05, "top": 0.95, "wspace": 0.3}
    axes = figure.subplots(3, 2, gridspec_kw=margins).ravel()
    abundances(_history(dust), axes[0])
    size_distribution(dust, axes[1])
    lifetimes(dust, axes[2])
    optical_depth(dust, axes[3])
    brightness(dust, axes[4], wavelength=wavelength)
    if dust.disk.belt._lopsided:
        axes[4].legend(frameon=False, fontsize="small")
    orbits(dust, axes[5])
    when = "in equilibrium" if dust._age is None else f"at {dust._age:.4g} yr"
    figure.suptitle(f"{plain(title) or 'Dust'} {when}")
    return figure


def _history(dust: Dust) -> History:
    if dust.history is not None and len(dust.history) >= 20:
        return dust.history
    end = 10 * dust.lifetime.value.max() if dust._age is None else max(dust._age, 1)
    starts = np.array([0, *(each.time for each in dust.disk.belt.collisions or ())])[:, None]
    times = starts + np.geomspace(1e-7, 1, 200) * (min(end, 1e30) - starts)
    return dust.model.evolve(times[starts[:, 0] < end].ravel(), rtol=1e-3)
