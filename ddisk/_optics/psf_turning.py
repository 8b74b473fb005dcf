"""Bringing a PSF to the orientation and the shape of an image's pixels."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from .. import _limits
from .pixel_grid import SQUARE, PixelGrid
from .psf import PSF


class PlacedPSF(PSF):
    """A PSF whose first pixels have a known place on the sky. Every turn starts from those."""

    def __init__(self, original: PSF, grid: PixelGrid, onto: PixelGrid) -> None:
        self.original, self.original_grid = original, grid
        data, center = original.data, np.array(original.center)
        forward = np.linalg.solve(onto.matrix, grid.matrix)  # of (x, y), from old to new
        # Quarter turns and mirrors only move whole pixels about.
        whole = np.abs(forward - np.rint(forward)).max() * max(data.shape) < 0.01
        whole &= np.abs(np.rint(forward)).sum() == 2
        forward = np.rint(forward) if whole else forward
        anchor = np.rint(center) if whole else center  # falls on the middle of a new pixel
        rows, columns = data.shape
        corners = np.array([[0, 0, columns - 1, columns - 1], [0, rows - 1, 0, rows - 1]])
        corners = forward @ (corners - anchor[:, None])
        low = np.floor(corners.min(1, initial=0))
        sides = (np.ceil(corners.max(1, initial=0)) - low + 1).astype(int)
        size = int(sides.prod())
        _limits.require_within(size, _limits.PIXELS, "pixels in the turned PSF", 8 * size)
        back = np.linalg.inv(forward)
        turned = ndimage.affine_transform(
            data.T,
            back,
            offset=anchor + back @ low,
            output_shape=tuple(sides),
            order=0 if whole else 3,
            mode="grid-constant",
        )
        turned = np.maximum(turned.T, min(data.min(), 0))  # a spline dips beside a sharp peak
        super().__init__(turned, onto.scale, forward @ (center - anchor) - low)


def north_up(psf: PSF, grid: PixelGrid) -> PSF:
    """The PSF whose pixels lie so on the sky, with north up and east left."""
    return PlacedPSF(psf, grid, PixelGrid(psf.pixel_scale))


def aligned(psf: PSF, grid: PixelGrid) -> PSF:
    """The PSF at its own scale, on pixels of an image's shape and orientation.

    One that has no place on the sky is taken to have the image's orientation already.
    """
    onto = grid._replace(scale=psf.pixel_scale)
    if isinstance(psf, PlacedPSF):
        return PlacedPSF(psf.original, psf.original_grid, onto)
    return psf if grid.shape == SQUARE else PlacedPSF(psf, onto._replace(shape=SQUARE), onto)


def mirrored(psf: PSF) -> PSF:
    """The PSF for an image whose columns are reversed."""
    if isinstance(psf, PlacedPSF):
        return psf
    x, y = psf.center
    return PSF(psf.data[:, ::-1], psf.pixel_scale, (psf.data.shape[1] - 1 - x, y))
