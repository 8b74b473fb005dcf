"""A rate equation's populations and their meetings, in orbit units."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._types import Array, Indices


@dataclass(frozen=True, eq=False)
class Launches:
    """Grains of one size born in one place; each array has one entry per population."""

    beta: Array
    birth: Array  # the parents' semimajor axis, in units of the belt's outer radius
    size: Array  # grain radius over that of the smallest grains
    size_bin: Indices  # 0 for the largest grains
    production: Array  # grains made per smallest-grain mass of dust
    size_widths: Array  # one to each size bin: the range of size that it stands for
    origin: Indices  # 0 for the belt; collisions count from 1. `production` is within each origin
    release: Array | None = None  # the longitude of birth from the periapse, if it matters
    parent_eccentricity: float = 0

    @property
    def eccentricity(self) -> Array:
        direction = 1 if self.release is None else np.exp(1j * self.release)
        return np.abs(self.parent_eccentricity + self.beta * direction) / (1 - self.beta)

    @property
    def axis(self) -> Array:
        """The semimajor axis."""
        latus = self.birth * (1 - self.parent_eccentricity**2) / (1 - self.beta)
        return latus / (1 - self.eccentricity**2)

    @property
    def period(self) -> Array:
        """In orbit units."""
        return 2 * np.pi * np.sqrt(self.axis**3 / (1 - self.beta))


class Encounters(NamedTuple):
    """Meetings of chosen pairs of populations, in orbit units."""

    pair: Indices  # which of the chosen pairs meets
    weight: Array  # in proportion to how often, among the meetings of that pair
    radius: Array
    target_speed2: Array  # the squared speeds
    impactor_speed2: Array
    impact_speed2: Array
