"""A figure of single grains."""

from __future__ import annotations

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from .._constants import MICRON
from .._description.base import Part
from .._description.disk import Disk
from .._description.material import measured_range
from .._grains.kinds import lit_grains
from ._axes import prepared

_RADIUS = r"Grain radius ($\mu$m)"


def grains(disk: Disk) -> Figure:
    """β, the temperature in the belt and the opacity of a disk's grains. It returns a figure."""
    Part(Disk).convert(disk, "disk")
    lit, radius = lit_grains(disk.star, disk.grains), np.geomspace(0.01, 1e5, 169)
    figure = Figure(figsize=(12, 3.7), layout="constrained")
    left, middle, right = figure.subplots(1, 3)

    prepared(left, _RADIUS, r"$\beta$").plot(radius, lit.beta(radius))
    left.axhline(0.5, color="0.5", linestyle=":", label="blow-out")
    left.legend(frameon=False)

    prepared(middle, _RADIUS, "Temperature (K)").set_yscale("linear")
    for distance in dict.fromkeys(disk.belt.extent):
        kelvin = lit.temperature(radius, np.arange(len(radius)), np.full(len(radius), distance))
        (line,) = middle.plot(radius, kelvin, label=f"at {distance:.4g} au")
        black = lit.black_temperature(np.array([distance]))[0]
        middle.axhline(black, color=line.get_color(), linestyle=":")
    middle.plot([], [], ":", color="0.5", label="black body")
    middle.legend(frameon=False)

    blue, red = (
        (0, np.inf) if disk.grains.material is None else measured_range(disk.grains.material)
    )
    wavelength, few = np.geomspace(max(blue, 0.2), min(red, 3000), 300), np.geomspace(0.1, 1000, 5)
    prepared(right, r"Wavelength ($\mu$m)", r"Opacity to absorption (cm$^2$ g$^{-1}$)")
    colors = colormaps["viridis"](np.linspace(0, 0.88, len(few)))
    for size, absorbed, color in zip(few, lit.absorption(few, wavelength), colors, strict=True):
        opacity = 0.75 * absorbed / (disk.grains.density * size * MICRON)
        right.plot(wavelength, opacity + 1e-30, color=color, label=rf"{size:g} $\mu$m")
    right.legend(frameon=False, fontsize="small")
    return figure
