"""Poynting–Robertson drag, which the model leaves out."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from astropy.units import Quantity

from .._constants import LIGHT_SPEED
from .._description.values import quantity
from .._solver.dust import Dust
from .solved import equation_of


class DragTimes(NamedTuple):
    """How long drag takes to change each population's orbit."""

    semimajor_axis: Quantity  #: the paper's T_a
    eccentricity: Quantity  #: the paper's T_e


def drag_times(dust: Dust) -> DragTimes:
    """Each population's Poynting–Robertson decay times, to compare with `Dust.lifetime`."""
    solver = equation_of(dust, "drag times")
    populations, scales = solver.launches, solver.scales
    e2 = populations.eccentricity**2
    scale = populations.axis**2 / populations.beta * scales.time * LIGHT_SPEED / (2 * scales.speed)
    return DragTimes(
        quantity(scale * (1 - e2) ** 1.5 / (1 + 1.5 * e2), "yr"),
        quantity(scale * 0.8 * np.sqrt(1 - e2), "yr"),
    )
