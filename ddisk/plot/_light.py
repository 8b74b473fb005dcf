"""Plots of what can be observed."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D

from .._description.belt import is_lopsided
from .._description.values import Range
from .._errors import InputError
from .._optics import depth
from .._optics.distances import in_au
from .._optics.profile import edge_on_profile
from .._solver.dust import Dust, map_of, require_dust
from ._axes import colors, curve, microns, prepared, top_decades, unit_label


def optical_depth(
    dust: Dust, ax: Axes | None = None, *, edges: Any = None, sizes: Any = None, **style: Any
) -> Axes:
    """The normal optical depth, as means over the annuli between `edges` (au, or angles).

    With `sizes`, rising grain radii in µm, it adds a curve for the grains between each two.
    """
    require_dust(dust)
    ax = prepared(ax, "$r$ (au)", r"Optical depth $\tau$")
    if edges is None:
        annuli = map_of(dust).annuli
        edges = np.append(annuli[0] * (1 - 1e-4), annuli)
    edges = np.unique(in_au(edges, "edges", dust.disk.star))
    middle = (edges[1:] + edges[:-1]) / 2
    curve(ax, middle, depth.optical_depth(dust, middle, width=np.diff(edges)), **style)
    if sizes is None:
        return ax
    sizes = np.unique(Range(0, unit="um").convert_array(sizes, "sizes"))
    if len(sizes) < 2:
        raise InputError(f"sizes is {sizes}; it must have at least two radii")
    for pair, color in zip(pairwise(sizes), colors(len(sizes) - 1), strict=True):
        part = depth.optical_depth(dust, middle, width=np.diff(edges), sizes=pair)
        curve(ax, middle, part, color=color, lw=1, label=" to ".join(map(microns, pair)))
    ax.legend(frameon=False, fontsize="small")
    return top_decades(ax, 6)


def brightness(
    dust: Dust,
    ax: Axes | None = None,
    *,
    x: Any = None,
    wavelength: Any = None,
    unit: Any = None,
    **style: Any,
) -> Axes:
    """The edge-on midplane profile. `x`, `wavelength` and `unit` are `edge_on_profile`'s.

    Negative `x` is drawn dashed, over the other side. By default a lopsided disk shows both.
    """
    require_dust(dust)
    if x is None:
        x = map_of(dust).belt_radius * np.geomspace(0.1, 20, 150)
        x = np.append(x, -x) if is_lopsided(dust.disk.belt) else x
    x = np.ravel(in_au(x, "x", dust.disk.star, -1e12))
    profile = edge_on_profile(dust, x, wavelength, unit=unit)
    name = "$B/B_0$" if not str(profile.unit) else "Surface brightness"
    ax = prepared(ax, "$x$ (au)", name + unit_label(profile.unit))
    if magnitudes := "mag" in str(profile.unit):
        ax.set_yscale("linear")
        ax.yaxis.set_inverted(True)
    for side in filter(np.any, (x >= 0, x < 0)):
        points = np.abs(x[side]), profile.value[side]
        line = ax.plot(*points, **style)[0] if magnitudes else curve(ax, *points, **style)
        style = normalize_kwargs(style, Line2D)
        style |= {"color": line.get_color(), "linestyle": "--", "label": "$x$ < 0"}
    return ax
