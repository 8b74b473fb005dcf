"""Plots of the grains: their numbers, lifetimes and orbits."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import colormaps, ticker
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .._checks.drag import drag_times
from .._description.values import Range
from .._errors import InputError
from .._solver.dust import Dust, History, require_dust
from .._types import Array, Indices
from ._axes import curve, prepared

_FEW = Range(1, 100, whole=True)


def abundances(history: History, ax: Axes | None = None, *, sizes: int = 6, **style: Any) -> Axes:
    """The number of grains over time, in a few size bins from the largest to the smallest."""
    if not isinstance(history, History):
        raise InputError(f"history is {history!r}; it must be a ddisk.History, from model.evolve")
    ax = prepared(ax, "Time (yr)", "Grains in a size bin")
    bins, order = history.model._populations.size_bin, np.argsort(history._times)
    for index, color in _spread(
        history.model._populations.beta, bins, _FEW.convert(sizes, "sizes")
    ):
        label = rf"$\beta$ = {history.beta[bins == index].mean():.3f}"
        number = history.number[:, bins == index].sum(1)
        curve(ax, history._times[order], number[order], **{"label": label, "color": color} | style)
    ax.legend(frameon=False, fontsize="small", reverse=True)
    return ax


def size_distribution(dust: Dust, ax: Axes | None = None, **style: Any) -> Axes:
    """The number of grains per unit radius."""
    require_dust(dust)
    ax = _size_axes(ax, r"$dN/dR$ ($\mu$m$^{-1}$)")
    sizes = dust.size_distribution
    curve(ax, sizes.radius, sizes.number_per_radius, **style)
    return ax


def lifetimes(dust: Dust, ax: Axes | None = None, *, drag: bool = True, **style: Any) -> Axes:
    """The collisional lifetime by size, with the shortest Poynting–Robertson times if `drag`."""
    require_dust(dust)
    ax = _size_axes(ax, "Time (yr)")
    sizes = dust.size_distribution
    curve(ax, sizes.radius, sizes.lifetime, **{"label": "collisions"} | style)
    if drag:
        for times, name, dashes in zip(drag_times(dust), "ae", ("--", ":"), strict=True):
            shortest = np.full(len(sizes.radius), np.inf)
            np.minimum.at(shortest, dust.model._populations.size_bin, times.value)
            curve(ax, sizes.radius, shortest, color="0.45", ls=dashes, label=f"drag, $T_{name}$")
    ax.legend(frameon=False, fontsize="small")
    return ax


def orbits(
    dust: Dust, ax: Axes | None = None, *, sizes: int = 4, longitudes: int = 12, **style: Any
) -> Axes:
    """The orbits of a few sizes of grain from the belt's outer edge, seen face-on."""
    require_dust(dust)
    ax = prepared(ax, "$x$ (au)", "$y$ (au)", "linear")
    belt, populations = dust.disk.belt, dust.model._populations
    count = _FEW.convert(longitudes, "longitudes")
    release = 2 * np.pi * np.arange(count)[:, None] / count
    anomaly = np.linspace(-np.pi, np.pi, 721)
    bins = populations.size_bin
    for index, color in _spread(populations.beta, bins, _FEW.convert(sizes, "sizes")):
        beta = populations.beta[bins == index].mean()
        radius = belt.extent.outer / (1 - beta * (1 - np.cos(anomaly)))
        points = radius * np.exp(1j * (release + anomaly))
        look = {"color": color, "linewidth": 0.5, "label": rf"$\beta$ = {beta:.3f}"} | style
        ax.add_collection(LineCollection(list(np.stack([points.real, points.imag], -1)), **look))
    for edge in belt.extent:
        ax.plot(edge * np.cos(anomaly), edge * np.sin(anomaly), color="black", linewidth=1)
    ax.plot(0, 0, "*", color="black")
    reach = 4 * belt.extent.outer
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    ax.legend(fontsize="small", loc="upper right", framealpha=0.9)
    return ax


def _size_axes(ax: Axes | None, ylabel: str) -> Axes:
    ax = prepared(ax, r"Grain radius ($\mu$m)", ylabel)
    ax.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter(ticker.FormatStrFormatter("%g"))
    ax.xaxis.set_minor_formatter(ticker.NullFormatter())
    return ax


def _spread(beta: Array, bins: Indices, count: int) -> list[tuple[int, Any]]:
    """Size bins that are about evenly spread in β, each with its color."""
    wanted = np.linspace(beta.max(), beta.min(), count)
    chosen = np.unique(bins[np.abs(beta - wanted[:, None]).argmin(1)])
    return list(zip(chosen, colormaps["viridis"](np.linspace(0, 0.88, len(chosen))), strict=True))
