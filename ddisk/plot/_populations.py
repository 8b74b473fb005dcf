"""Plots of the grains: their numbers, lifetimes and orbits."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .._checks.drag import drag_times
from .._description.values import Range
from .._errors import InputError
from .._optics import depth
from .._optics.distances import in_au
from .._solver.dust import Dust, History, map_of, require_dust, solution_of
from .._solver.scheme import Populations
from .._types import Array, Indices
from ._axes import colors, curve, microns, plain_ticks, prepared, top_decades

_FEW = Range(1, 100, whole=True)


def abundances(history: History, ax: Axes | None = None, *, sizes: int = 6, **style: Any) -> Axes:
    """The number of grains over time, in a few size bins from the largest to the smallest."""
    if not isinstance(history, History):
        raise InputError(f"history is {history!r}; it must be a ddisk.History, from model.evolve")
    belt = history.disk.belt
    start = 0 if belt.production else min(each.time for each in belt.collisions or ())
    ax = prepared(ax, f"Time{' since the collision' * (start > 0)} (yr)", "Grains in a size bin")
    bins, order = _populations(history).size_bin, np.argsort(history.times.value)
    radius, count = history.radius.value, _FEW.convert(sizes, "sizes")
    if wide := _is_wide(radius):
        held = history.number.any(0) | (not history.number.any())
        chosen = _spread(np.log(radius[held]), bins[held], count)
    else:
        chosen = _spread(history.beta, bins, count)
    for index, color in chosen:
        label = rf"$\beta$ = {history.beta[bins == index].mean():.3f}"
        label = microns(radius[bins == index].mean()) if wide else label
        number = history.number[:, bins == index].sum(1)
        look = {"label": label, "color": color} | style
        curve(ax, history.times.value[order] - start, number[order], **look)
    ax.legend(frameon=False, fontsize="small", reverse=True)
    return ax


def size_distribution(
    dust: Dust, ax: Axes | None = None, *, edges: Any = None, **style: Any
) -> Axes:
    """The number of grains per unit radius.

    With `edges` (au, or angles) it is instead the optical depth per decade of grain radius, in each
    annulus between them.
    """
    require_dust(dust)
    if edges is not None:
        return _sizes_by_place(dust, ax, np.unique(in_au(edges, "edges", dust.disk.star)), style)
    ax = _size_axes(ax, r"$dN/dR$ ($\mu$m$^{-1}$)", dust)
    sizes = dust.size_distribution
    curve(ax, sizes.radius, sizes.number_per_radius, **style)
    return ax


def _sizes_by_place(dust: Dust, ax: Axes | None, edges: Array, style: dict[str, Any]) -> Axes:
    if len(edges) < 2:
        raise InputError(f"edges is {edges}; it must have at least two distances")
    ax = _size_axes(ax, r"$\tau$ per decade of size", dust)
    decades = np.diff(np.log10(map_of(dust).size_bins[1]))[::-1]
    for (inner, outer), color in zip(pairwise(edges), colors(len(edges) - 1), strict=True):
        sizes = depth.size_distribution(dust, inner, outer)
        tau = sizes.cross_section.to_value("au2") / (np.pi * (outer**2 - inner**2) * decades)
        curve(
            ax,
            sizes.radius,
            tau,
            **{"label": f"{inner:.3g}–{outer:.3g} au", "color": color} | style,
        )
    ax.legend(frameon=False, fontsize="small")
    return top_decades(ax, 7)


def lifetimes(dust: Dust, ax: Axes | None = None, *, drag: bool = True, **style: Any) -> Axes:
    """The collisional lifetime by size, with the shortest Poynting–Robertson times if `drag`."""
    require_dust(dust)
    _ = dust.lifetime  # refuses dust that has none
    ax = _size_axes(ax, "Time (yr)", dust)
    sizes = dust.size_distribution
    curve(ax, sizes.radius, sizes.lifetime, **{"label": "collisions"} | style)
    if drag:
        for times, name, dashes in zip(drag_times(dust), "ae", ("--", ":"), strict=True):
            shortest = np.full(len(sizes.radius), np.inf)
            np.minimum.at(shortest, _populations(dust).size_bin, times.value)
            curve(ax, sizes.radius, shortest, color="0.45", ls=dashes, label=f"drag, $T_{name}$")
    ax.legend(frameon=False, fontsize="small")
    return ax


def orbits(
    dust: Dust, ax: Axes | None = None, *, sizes: int = 4, longitudes: int = 12, **style: Any
) -> Axes:
    """The orbits of a few sizes of grain from the belt's outer edge, seen face-on."""
    require_dust(dust)
    ax = prepared(ax, "$x$ (au)", "$y$ (au)", "linear")
    belt, populations = dust.disk.belt, _populations(dust)
    count = _FEW.convert(longitudes, "longitudes")
    release, anomaly = (
        2 * np.pi * np.arange(count)[:, None] / count,
        np.linspace(-np.pi, np.pi, 721),
    )
    axis, e, periapse = belt.extent.outer, belt.eccentricity, np.radians(belt.periapse)
    if belt.collisions and belt.production == 0:
        axis = belt.collisions[0].radius or sum(belt.extent) / 2
        release = np.radians([[belt.collisions[0].longitude]])

    def ellipse(axis: float, angle: Array, pushed: Any) -> Any:
        return axis * (1 - e**2) / (1 + e * np.cos(angle - periapse) - pushed) * np.exp(1j * angle)

    bins, blowout = populations.size_bin, (1 - e**2) / (2 + 2 * e * np.cos(release - periapse))
    # An eccentric belt's bins follow the blow-out size, so label them as a circular belt's.
    usual = (
        np.ones(1)
        if (longitude := populations.birth_longitude) is None
        else (1 + e * np.cos(np.radians(longitude) - periapse)) / (1 - e**2)
    )
    every, shown = usual * populations.beta, _FEW.convert(sizes, "sizes")
    bound = every < 0.5
    for index, color in _spread(every[bound], bins[bound], shown) if bound.any() else ():
        beta = every[bins == index].mean()
        points = ellipse(axis, release + anomaly, 2 * beta * blowout * (1 - np.cos(anomaly)))
        label = rf"$\beta$ = {2 * beta:.3f} of blow-out" if e else rf"$\beta$ = {beta:.3f}"
        look = {"color": color, "linewidth": 0.5, "label": label} | style
        ax.add_collection(LineCollection(list(np.stack([points.real, points.imag], -1)), **look))
    for edge in belt.extent:
        points = ellipse(edge, anomaly, 0)
        ax.plot(points.real, points.imag, color="black", linewidth=1)
    ax.plot(0, 0, "*", color="black")
    reach = 4 * belt.extent.outer
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    if bound.any():
        ax.legend(fontsize="small", loc="upper right", framealpha=0.9)
    return ax


def _populations(result: Dust | History) -> Populations:
    return solution_of(result)[0].populations


def _size_axes(ax: Axes | None, ylabel: str, dust: Dust) -> Axes:
    ax, radius = prepared(ax, r"Grain radius ($\mu$m)", ylabel), dust.radius.value
    return ax if _is_wide(radius) else plain_ticks(ax)


def _is_wide(radius: Array) -> bool:
    return radius.max() >= 1000 * radius.min()


def _spread(values: Array, bins: Indices, count: int) -> list[tuple[int, Any]]:
    """Size bins that are about evenly spread in these values, each with its color."""
    wanted = np.linspace(values.max(), values.min(), count)
    chosen = np.unique(bins[np.abs(values - wanted[:, None]).argmin(1)])
    return list(zip(chosen, colors(len(chosen)), strict=True))
