"""How pixels lie on the sky."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._description.values import Range
from .._types import Array

ASPECT = Range(0.1, 10)
SKEW = Range(-60, 60, "deg")
_NEGLIGIBLE = 1e-6  # of a pixel's width; headers have few more digits


class PixelShape(NamedTuple):
    """A parallelogram with the area of a square pixel, and the same y axis."""

    aspect: float = 1.0  # the step in y over the step in x
    skew: float = 0.0  # degrees by which +x leans toward +y

    @property
    def matrix(self) -> Array:
        """From (x, y) in these pixels to (x, y) in square ones."""
        lean = math.radians(self.skew)
        width = (self.aspect * math.cos(lean)) ** -0.5
        return width * np.array([[math.cos(lean), 0], [math.sin(lean), self.aspect]])

    def squared(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Offsets in these pixels, as offsets in square ones."""
        if self == SQUARE:
            return x, y
        (width, _), (lean, height) = self.matrix
        return width * x, lean * x + height * y

    def direction(self, angle: Array) -> Array:
        """An angle from +x toward +y among square pixels, as one among these. In radians."""
        if self == SQUARE:
            return angle
        x, y = np.linalg.solve(self.matrix, [np.cos(angle), np.sin(angle)])
        return np.arctan2(y, x)


SQUARE = PixelShape()


class PixelGrid(NamedTuple):
    """A linear map from pixels to the sky."""

    scale: float  # the root of a pixel's area, in arcsec
    rotation: float = 0.0  # of +y, in degrees east of north
    shape: PixelShape = SQUARE
    east_right: bool = False

    @classmethod
    def of(cls, matrix: Array) -> PixelGrid:
        """The grid that has this `matrix`."""
        (width, height), area = np.hypot(*matrix), float(np.linalg.det(matrix))
        aspect = float(height / width)
        lean = math.atan2(matrix[:, 0] @ matrix[:, 1], abs(area))
        shape = PixelShape(
            aspect if abs(aspect - 1) > _NEGLIGIBLE else 1.0,
            math.degrees(lean) if abs(lean) > _NEGLIGIBLE else 0.0,
        )
        rotation = round(math.degrees(math.atan2(*matrix[:, 1])), 4) + 0.0
        scale = float(f"{math.sqrt(abs(area)):.12g}")  # a card in degrees has lost the rest
        return cls(scale, rotation, shape, area > 0)

    @property
    def matrix(self) -> Array:
        """From (x, y) in pixels to (east, north) in arcsec."""
        turn, hand = math.radians(self.rotation), 1 if self.east_right else -1
        axes = [[hand * math.cos(turn), math.sin(turn)], [-hand * math.sin(turn), math.cos(turn)]]
        return self.scale * np.array(axes) @ self.shape.matrix

    def mirrored(self) -> PixelGrid:
        """The grid of the same pixels with their columns reversed."""
        shape = PixelShape(self.shape.aspect, 0.0 - self.shape.skew)
        return self._replace(shape=shape, east_right=not self.east_right)
