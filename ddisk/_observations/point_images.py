"""The image of a point, at any place among the pixels."""

from __future__ import annotations

import math

import numpy as np
from scipy import ndimage

from .._description.observing import Beam, View
from .._optics.pixel_grid import PixelShape
from .._optics.psf import PSF, kernel_of
from .._types import Array


def point_image(frame: View, psf: Beam | PSF | None, shape: PixelShape) -> Array:
    """A source of 1 Jy at the frame's star, in Jy/arcsec². Without a PSF, four pixels share it."""
    whole = [math.floor(each + 0.5) for each in frame.star[::-1]]
    rest = [each - near for each, near in zip(frame.star[::-1], whole, strict=True)]
    if isinstance(psf, Beam):
        kernel = kernel_of(psf, frame.pixel_scale, shape, (rest[1], rest[0]))
    elif psf is None:
        rows, columns = ([max(-each, 0), 1 - abs(each), max(each, 0)] for each in rest)
        kernel = np.outer(rows, columns)
    else:
        kernel = np.pad(kernel_of(psf, frame.pixel_scale, shape), 3)
        kernel = ndimage.shift(kernel, rest, order=5, mode="grid-constant")
    image, starts = np.zeros(frame.shape), [each - len(kernel) // 2 for each in whole]
    inside = [
        slice(*np.clip([start, start + len(kernel)], 0, side))
        for start, side in zip(starts, frame.shape, strict=True)
    ]
    if image[tuple(inside)].size:
        own = [
            slice(each.start - at, each.stop - at) for each, at in zip(inside, starts, strict=True)
        ]
        image[tuple(inside)] = kernel[tuple(own)] / frame.pixel_scale**2
    return image
