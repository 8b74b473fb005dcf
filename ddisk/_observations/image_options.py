"""The checks of what an image is given."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._description.observing import View
from .._errors import InputError
from .._types import Array


def disk_plane(given: Any) -> View:
    """The angles of the option ``deproject``; face-on without it."""
    if isinstance(given, Mapping) and given.keys() == {"inclination", "position_angle"}:
        given = View(**given)
    if not isinstance(given, View | None):
        raise InputError(
            f"deproject is {given!r}; it must have an inclination and a position_angle"
        )
    if given is not None and abs(given.inclination - 90) < 0.1:
        raise InputError(
            "deproject has an inclination of 90; an edge-on disk cannot be deprojected"
        )
    return given or View()


def plain_pixels(given: Any, name: str) -> Array:
    """Plain numbers, with NaN for any that are masked."""
    try:
        values = np.array(getattr(given, "value", given), float)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} is a {type(given).__name__}; it must be an array of numbers"
        ) from None
    return np.where(getattr(given, "mask", False), np.nan, values)
