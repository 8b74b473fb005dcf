"""Plots of the sky."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm, PowerNorm
from matplotlib.patches import Ellipse
from matplotlib.transforms import Affine2D

from .._description.observing import Beam, View
from .._errors import InputError
from .._optics.image import Image
from .._optics.pixel_grid import SQUARE, PixelShape
from .._types import Array
from ._axes import prepared


def image(picture: Image, ax: Axes | None = None, *, colorbar: bool = True, **style: Any) -> Axes:
    """An image with north up and east left, on a square-root stretch unless `norm` is given."""
    if not isinstance(picture, Image):
        raise InputError(f"picture is a {type(picture).__name__}; it must come from ddisk.image")
    label = f"{picture.data.unit:latex_inline}" if colorbar else None
    ax = show(picture.data.value, picture.view, ax, label, **style)
    if isinstance(beam := picture.psf, Beam):
        (east, _), (south, _) = ax.get_xlim(), ax.get_ylim()
        corner = (east - beam.major, south + beam.major)
        shape = Ellipse(corner, beam.minor or beam.major, beam.major, angle=-beam.position_angle)
        ax.add_patch(shape).set(facecolor="white", edgecolor="black")
    return ax


def show(
    data: Array,
    view: View,
    ax: Axes | None,
    label: str | None,
    pixel_shape: PixelShape = SQUARE,
    **style: Any,
) -> Axes:
    """Draw pixels with arcsec axes and, given its label, a color bar."""
    ax = prepared(ax, "East offset (arcsec)", "North offset (arcsec)", "linear")
    (x, y), (rows, columns) = view.star, view.shape
    edges = view.pixel_scale * np.array([x + 0.5, x + 0.5 - columns, -y - 0.5, rows - y - 0.5])
    if not {"norm", "vmin", "vmax"} & set(style):
        top = float(np.nanmax(np.abs(data))) or 1.0
        signed = np.nanmin(data) < -0.2 * top
        usual = CenteredNorm(0, top) if signed else PowerNorm(0.5, 0, top)
        style = {"norm": usual, "cmap": "RdBu_r" if signed else "magma"} | style
    style = {"cmap": "magma", "interpolation": "nearest"} | style
    drawn = ax.imshow(data, origin="lower", extent=tuple(edges), **style)
    if pixel_shape != SQUARE:
        (width, _), (lean, height) = pixel_shape.matrix
        to_sky = Affine2D.from_values(width, -lean, 0, height, 0, 0)  # east is toward -x
        drawn.set_transform(to_sky + ax.transData)
        east, north = to_sky.transform([(x, y) for x in edges[:2] for y in edges[2:]]).T
        ax.set(xlim=(east.max(), east.min()), ylim=(north.min(), north.max()))
    if edges[1] < 0 < edges[0] and edges[2] < 0 < edges[3]:
        ax.plot(0, 0, "+", color="0.6", scalex=False, scaley=False)
    if label is not None:
        bar = ax.figure.colorbar(drawn, cax=ax.inset_axes((1.03, 0, 0.045, 1)), label=label)
        if hasattr(bar.formatter, "set_powerlimits"):
            bar.formatter.set_powerlimits((-2, 3))
    return ax
