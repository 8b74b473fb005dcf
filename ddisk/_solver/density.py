"""Where the dust is: all that the optics needs to know, whichever scheme made it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from .._types import Array


class Density(ABC):
    """Normal optical depth over the disk's plane. Lengths are in units of the outer radius.

    Its table is linear between `nodes` and zero beyond them. A repeated node makes a step.
    """

    nodes: Array
    sizes: Array  # of the rows of `by_size`, in units of the smallest grains' radius
    eccentricity = 0.0
    periapse = 0.0

    @cached_property
    @abstractmethod
    def by_size(self) -> Array:
        """The optical depth as [size, longitude, node]."""

    @cached_property
    def table(self) -> Array:
        """The optical depth as [longitude, node]."""
        return self.by_size.sum(0)

    @cached_property
    def radii(self) -> Array:
        """The distance from the star of each [longitude, node]."""
        return self.nodes[None]

    @cached_property
    def areas(self) -> Array:
        """The area that each [longitude, node] stands for, in an integral over the plane."""
        low, high = self.nodes[:-1], self.nodes[1:]
        width = np.append((high - low) * (2 * low + high), 0)
        width[1:] += (high - low) * (low + 2 * high)
        return np.pi / 3 * width * (self.radii / self.nodes) ** 2 / len(self.radii)

    @property
    def annuli(self) -> Array:
        """Edges of annuli, out to 20 outer radii, whose means show the shape of the disk."""
        return np.geomspace(self.nodes[0], min(self.nodes[-1], 20), 300)

    def depth(self, radius: Array) -> Array:
        """The optical depth at each radius."""
        return np.interp(radius, self.nodes, self.table[0], left=0, right=0)

    def enclosed(self, radius: Array) -> Array:
        """The cross-section within each radius."""
        return 2 * np.pi * moment(self.nodes, self.table[0], radius, 1)

    def radial(self, radius: Array) -> Array:
        """The integral of the optical depth over the logarithm of radius, out to each radius."""
        return moment(self.nodes, self.table[0], radius, -1)


def moment(nodes: Array, values: Array, radius: Array, power: int) -> Array:
    """The integral of r^power times a piecewise linear function, up to each radius."""

    def between(low: Array, high: Array, first: Array, last: Array) -> Array:
        # Simpson's rule, which is exact for a power of 1.
        middle = 2 * (first + last) * ((low + high) / 2) ** power
        return (high - low) / 6 * (first * low**power + middle + last * high**power)

    whole = np.append(0, np.cumsum(between(nodes[:-1], nodes[1:], values[:-1], values[1:])))
    radius = np.clip(radius, nodes[0], nodes[-1])
    below = np.searchsorted(nodes, radius, side="right") - 1
    there = np.interp(radius, nodes, values)
    return whole[below] + between(nodes[below], radius, values[below], there)
