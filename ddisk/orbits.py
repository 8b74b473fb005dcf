"""Orbit crossings and the disruption threshold, on arrays, through the solver's own kernels.

A grain with radiation pressure β, released from a circular orbit, has its periapse where it was
born. Arguments broadcast against each other.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from astropy.units import Quantity
from numpy.typing import NDArray

from . import _core
from ._core.structs import OrbitPairs
from ._core.threads import get_threads
from ._description.disk import STRENGTH
from ._description.radial import RADIUS
from ._description.values import Range, common_shape, quantity
from ._types import Array

__all__ = ["Crossings", "crossings", "disruption_speed"]

_BETA = Range(1e-9, 0.5 - 1e-9)
_GRAIN_RADIUS = Range(1e-6, 1e12, "um")


class Crossings(NamedTuple):
    """Where pairs of orbits cross. All but `crosses` have a first axis for the two sites.

    Values are zero where `crosses` is false.
    """

    crosses: NDArray[np.bool_]  #: false for orbits that touch, coincide or never meet
    radius: Quantity
    longitude: Quantity  #: from the first orbit's periapse
    sin_angle: Array  #: sin φ, for the angle φ between the two velocities


def crossings(beta1: Any, birth1: Any, beta2: Any, birth2: Any, longitude: Any) -> Crossings:
    """The two sites where the orbits of two grains cross.

    Parameters
    ----------
    beta1, beta2
        Radiation pressure over gravity, above 0 and below 0.5.
    birth1, birth2
        Birth radii, in au.
    longitude
        The angle from the first orbit's periapse to the second's, in degrees.
    """
    shape, (beta1, birth1, beta2, birth2, turn) = _flatten(
        beta1=_BETA.convert_array(beta1, "beta1"),
        birth1=RADIUS.convert_array(birth1, "birth1"),
        beta2=_BETA.convert_array(beta2, "beta2"),
        birth2=RADIUS.convert_array(birth2, "birth2"),
        longitude=np.radians(Range(unit="deg").convert_array(longitude, "longitude")),
    )
    out = np.zeros((4, 2, len(turn)))
    _core.crossings.sites(OrbitPairs(beta1, birth1, beta2, birth2, turn), 0, out, get_threads())
    radius, angle, sine, _ = out.reshape(4, 2, *shape)
    return Crossings(
        radius[0] > 0, quantity(radius, "au"), quantity(np.degrees(angle), "deg"), sine
    )


def disruption_speed(radius1: Any, radius2: Any, strength: Any) -> Quantity:
    """The impact speed above which two grains (radii in µm) of a strength (erg/g) both shatter."""
    shape, (radius1, radius2, strength) = _flatten(
        radius1=_GRAIN_RADIUS.convert_array(radius1, "radius1"),
        radius2=_GRAIN_RADIUS.convert_array(radius2, "radius2"),
        strength=STRENGTH.convert_array(strength, "strength"),
    )
    out = np.empty(len(strength))
    _core.crossings.thresholds(radius1, radius2, strength, out)
    return quantity(np.sqrt(out).reshape(shape) / 100, "m/s")


def _flatten(**arrays: Array) -> tuple[tuple[int, ...], list[Array]]:
    shape = common_shape(arrays)
    return shape, [np.broadcast_to(array, shape).flatten() for array in arrays.values()]
