"""Plots of the grains: their numbers, lifetimes and orbits."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .._checks.drag import drag_times
from .._description.values import Range
from .._errors import InputError
from .._solver.dust import Dust, History, require_dust, solution_of
from .._solver.scheme import Populations
from .._types import Array, Indices
from ._axes import curve, plain_ticks, prepared

_FEW = Range(1, 100, whole=True)


def abundances(history: History, ax: Axes | None = None, *, sizes: int = 6, **style: Any) -> Axes:
    """The number of grains over time, in a few size bins from the largest to the smallest."""
    if not isinstance(history, History):
        raise InputError(f"history is {history!r}; it must be a ddisk.History, from model.evolve")
    belt = history.disk.belt
    start = 0 if belt.production else min(each.time for each in belt.collisions or ())
    ax = prepared(ax, f"Time{' since the collision' * (start > 0)} (yr)", "Grains in a size bin")
    bins, order = _populations(history).size_bin, np.argsort(history.times.value)
    for index, color in _spread(history.beta, bins, _FEW.convert(sizes, "sizes")):
        label = rf"$\beta$ = {history.beta[bins == index].mean():.3f}"
        number = history.number[:, bins == index].sum(1)
        look = {"label": label, "color": color} | style
        curve(ax, history.times.value[order] - start, number[order], **look)
    ax.legend(frameon=False, fontsize="small", reverse=True)
    return ax


def size_distribution(dust: Dust, ax: Axes | None = None, **style: Any) -> Axes:
    """The number of grains per unit radius."""
    require_dust(dust)
    ax = _size_axes(ax, r"$dN/dR$ ($\mu$m$^{-1}$)", dust)
    sizes = dust.size_distribution
    curve(ax, sizes.radius, sizes.number_per_radius, **style)
    return ax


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
    return plain_ticks(ax) if radius.max() < 1000 * radius.min() else ax


def _spread(beta: Array, bins: Indices, count: int) -> list[tuple[int, Any]]:
    """Size bins that are about evenly spread in β, each with its color."""
    wanted = np.linspace(beta.max(), beta.min(), count)
    chosen = np.unique(bins[np.abs(beta - wanted[:, None]).argmin(1)])
    return list(zip(chosen, colormaps["viridis"](np.linspace(0, 0.88, len(chosen))), strict=True))
