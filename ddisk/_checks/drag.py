"""Poynting–Robertson drag, which only the cascade follows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from astropy.units import Quantity

from .._constants import AU, LIGHT_SPEED, SOLAR_GM, YEAR
from .._description.values import quantity
from .._grains.kinds import lit_grains
from .._solver.cascade.solver import CascadeSolver
from .._solver.dust import Dust, require_dust
from .._solver.model import solver_of
from .._types import Array
from .solved import equation_of


class DragTimes(NamedTuple):
    """How long drag takes to change each population's orbit."""

    semimajor_axis: Quantity  #: the paper's T_a
    eccentricity: Quantity  #: the paper's T_e


def drag_times(dust: Dust) -> DragTimes:
    """Each population's Poynting–Robertson decay times, to compare with `Dust.lifetime`.

    Under `Cascade` they include the wind, and are for grains born in the middle of the belt.
    """
    require_dust(dust)
    if isinstance(solver_of(dust.model), CascadeSolver):
        return _from_the_belt(dust)
    solver = equation_of(dust, "drag times")
    populations, scales = solver.launches, solver.scales
    scale = populations.axis**2 / populations.beta * scales.time * LIGHT_SPEED / (2 * scales.speed)
    return _times(scale, populations.eccentricity**2)


def _from_the_belt(dust: Dust) -> DragTimes:
    disk, radius, bound = dust.disk, dust.radius.value, dust.beta < 0.5
    lit, beta = lit_grains(disk.star, disk.grains), dust.beta * bound
    axis = sum(disk.belt.extent) / 2 * AU * (1 - beta) / (1 - 2 * beta)
    drag = lit.drag_beta(radius) * SOLAR_GM * disk.star.mass / LIGHT_SPEED * YEAR
    return _times(np.where(bound, axis**2 / (2 * drag), np.inf), (beta / (1 - beta)) ** 2)


def _times(scale: Array, e2: Array) -> DragTimes:
    return DragTimes(
        quantity(scale * (1 - e2) ** 1.5 / (1 + 1.5 * e2), "yr"),
        quantity(scale * 0.8 * np.sqrt(1 - e2), "yr"),
    )
