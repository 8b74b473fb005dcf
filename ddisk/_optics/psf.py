"""A measured or modelled point-spread function, and convolution."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from scipy import fft

from .. import _limits
from .._description.observing import PIXEL_SCALE, Beam
from .._description.values import Range
from .._errors import InputError
from .._types import Array
from .pixel_grid import SQUARE, PixelShape
from .psf_center import find_center


class PSF:
    """An image of a point source, with north up and east left. Its sum is scaled to 1.

    Parameters
    ----------
    data
        The image, as [y, x].
    pixel_scale
        In arcsec. It is resampled to the view's pixels, keeping its flux.
    center
        The source's (x, y) in `data`. By default, the peak of its core.
    """

    def __init__(self, data: Any, pixel_scale: Any, center: Any = None) -> None:
        size = getattr(data, "size", 1)
        _limits.require_within(size, _limits.PIXELS, "pixels in the PSF", 8 * size)
        values = Range().convert_array(np.asarray(data), "psf")
        if values.ndim != 2 or not values.sum() > 0:
            raise InputError(
                f"psf has shape {values.shape} and sum {values.sum():g}; it must be a"
                " two-dimensional image with a positive sum"
            )
        self.data: Array = values / values.sum()
        self.pixel_scale: float = PIXEL_SCALE.convert(pixel_scale, "psf.pixel_scale")
        if center is None:
            center = find_center(values)
        place = Range(-0.5, max(values.shape)).convert_array(center, "psf.center")
        if place.shape != (2,):
            raise InputError(f"psf.center is {center!r}; it must be (x, y)")
        self.center: tuple[float, float] = (float(place[0]), float(place[1]))

    def __repr__(self) -> str:
        return f"<PSF: {self.data.shape} pixels of {self.pixel_scale:g} arcsec>"


def beam_area(beam: Beam) -> float:
    """In arcsec²."""
    return math.pi / (4 * math.log(2)) * beam.major * (beam.minor or beam.major)


def kernel_reach(psf: Beam | PSF, pixel_scale: float, shape: PixelShape = SQUARE) -> int:
    """How many pixels its light goes from the middle one."""
    if isinstance(psf, Beam):
        least = 1.0 if shape == SQUARE else float(np.linalg.norm(shape.matrix, -2))
        return math.ceil(2 * psf.major / (least * pixel_scale))
    sides = zip(psf.center, psf.data.shape[::-1], strict=True)
    longest = max(max(middle, side - 1 - middle) for middle, side in sides) + 0.5
    return math.ceil(longest * psf.pixel_scale / pixel_scale - 0.5)


def kernel_of(
    psf: Beam | PSF,
    pixel_scale: float,
    shape: PixelShape = SQUARE,
    off: tuple[float, float] = (0, 0),
) -> Array:
    """The share of a point's light in each pixel around it. A `PSF` must be `aligned` already.

    A beam may be `off` the middle pixel's center, by (x, y).
    """
    reach = kernel_reach(psf, pixel_scale, shape)
    if isinstance(psf, Beam):
        angle = math.radians(psf.position_angle)
        y, x = np.mgrid[-reach : reach + 1, -reach : reach + 1] * pixel_scale
        x, y = shape.squared(x - off[0] * pixel_scale, y - off[1] * pixel_scale)
        along = (y * math.cos(angle) - x * math.sin(angle)) / psf.major
        across = (x * math.cos(angle) + y * math.sin(angle)) / (psf.minor or psf.major)
        square = along**2 + across**2
        kernel = np.exp2(-4 * (square - square.min()))
        return kernel / kernel.sum()
    edges = np.arange(-reach - 0.5, reach + 1) * pixel_scale / psf.pixel_scale
    kernel = psf.data
    for middle in psf.center[::-1]:
        within = np.concatenate([np.zeros((1, kernel.shape[1])), kernel.cumsum(0)])
        place = np.clip(edges + middle + 0.5, 0, len(kernel))
        below = np.minimum(place.astype(int), len(kernel) - 1)
        kernel = np.diff(within[below] + (place - below)[:, None] * kernel[below], axis=0).T
    return kernel


def sharing_area(psf: Beam | PSF, pixel_scale: float) -> float:
    """Half the number of pixels over which it would correlate white noise: a beam's own area."""
    return float(0.5 / np.sum(kernel_of(psf, pixel_scale) ** 2))


def convolved(pixels: Array, kernel: Array) -> Array:
    """The part of their convolution that does not reach beyond `pixels`. `kernel` is square."""
    # The FFT's wrap-around spoils only the margin, so nothing is padded. Strips let Ctrl-C in.
    margin, (rows, columns) = len(kernel) - 1, pixels.shape
    height = min(rows, max(4_000_000 // columns, 3 * margin))
    shape = fft.next_fast_len(height), fft.next_fast_len(columns, real=True)
    response = fft.fft(fft.rfft(kernel, shape[1]), shape[0], axis=0)
    out = np.empty((rows - margin, columns - margin))
    for start in range(0, len(out), height - margin):
        strip = pixels[start : start + height]
        blurred = fft.irfft2(fft.rfft2(strip, shape) * response, shape)
        out[start : start + height - margin] = blurred[margin : len(strip), margin:columns]
    return out
