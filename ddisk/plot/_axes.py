"""What the plots share."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import colormaps, ticker
from matplotlib.axes import Axes


def prepared(ax: Axes | None, xlabel: str, ylabel: str, scale: str = "log") -> Axes:
    """The axes to draw on, labelled, with ticks as journals like them."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.gca()
    ax.set(xlabel=xlabel, ylabel=ylabel, xscale=scale, yscale=scale)
    ax.tick_params(which="both", direction="in", top=True, right=True)
    return ax


def plain_ticks(ax: Axes) -> Axes:
    """Label a short logarithmic x axis with 1, 2, 5, 10 and so on."""
    ax.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter(ticker.FormatStrFormatter("%g"))
    ax.xaxis.set_minor_formatter(ticker.NullFormatter())
    return ax


def curve(ax: Axes, x: Any, y: Any, **style: Any) -> Any:
    """A line on logarithmic axes, where a zero lies far below the frame."""
    x, y = np.asarray(x), np.asarray(y)
    shown = (x > 0) & (y < np.inf)
    if not np.any(shown & (y > 0)):
        shown[:] = False
        if not ax.has_data():
            ax.update_datalim([(1, 1), (10, 10)])
    return ax.plot(x, np.where(shown, y, np.nan), **style)[0]


def top_decades(ax: Axes, decades: float) -> Axes:
    """Show no more than so many decades below the highest value."""
    top = ax.dataLim.ymax
    if ax.dataLim.minposy < top / 10**decades:
        ax.set_ylim(top / 10**decades, 3 * top)
    return ax


def colors(count: int) -> Any:
    """For curves that have an order."""
    return colormaps["viridis"](np.linspace(0, 0.88, count))


def microns(radius: float) -> str:
    """A grain radius in µm, as a label."""
    unit, scale = ("mm", 1000) if radius >= 995 else ("µm", 1)
    return f"{float(f'{radius / scale:.2g}'):g} {unit}"


def plain(text: object) -> str:
    """A user's text, which matplotlib must not read as mathematics."""
    return str(text).replace("$", r"\$")


def unit_label(unit: Any) -> str:
    """A unit in brackets, to follow an axis's name."""
    return f" ({unit:latex_inline})" if str(unit) else ""
