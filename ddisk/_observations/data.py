"""What every kind of data provides, and how it is compared with a model."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .._description.observing import WAVELENGTH, Filter, View
from .._description.values import Range
from .._errors import InputError
from .._optics.scene import Scene
from .._types import Array

POSITIVE = Range(1e-100, 1e100)


class Match(NamedTuple):
    """How a model compares with one set of data."""

    model: Array  #: at the data's points, in their unit, with `scale` applied
    residuals: Array  #: data minus model over the errors; undivided if the scatter is fitted
    scale: float  #: the factor on the model; 1 for calibrated data


class Data(ABC):
    """One observation. A fit reaches its methods through `Measurement`."""

    calibrated: bool
    _oriented: ClassVar[bool] = False  # whether it depends on the disk's angles on the sky

    @property
    def _frame(self) -> View | None:
        """Its pixels and the star's place among them, if it has any."""
        return None

    @property
    @abstractmethod
    def _has_errors(self) -> bool:
        """False if the scatter must be fitted."""

    @property
    @abstractmethod
    def _independent(self) -> float:
        """The number of independent measurements."""

    @property
    @abstractmethod
    def _thermal(self) -> bool:
        """Whether it may see the dust's own emission."""

    @abstractmethod
    def _predict(self, scene: Scene, view: View) -> Array:
        """The model at the data's points, before any free scale."""

    @abstractmethod
    def _match(self, model: Array) -> Match: ...

    def _contents(self) -> list[Any]:
        """Numbers, words and descriptions that say all that the user gave.

        A chain's checkpoint keeps their fingerprint, so add only what is not at its default.
        """
        return []

    def _shared(self, residuals: Array, slopes: Array) -> Array | None:
        """slopesᵀ C slopes, for the residuals' covariance C; None if they are independent.

        `slopes` is [point, parameter].
        """
        return None

    def _has_pattern(self, residuals: Array) -> bool:
        """Whether neighboring residuals are more alike than the noise explains."""
        return False

    def _shaped(self, values: Array) -> Array:
        """A value for each point in use, laid out as the user gave the data."""
        return values


def weighted_match(values: Array, weights: Array, model: Array, calibrated: bool) -> Match:
    """The match for Gaussian errors of 1/`weights`. The best scale has a closed form."""
    observed, expected = values * weights, model * weights
    scale = 1.0
    if not calibrated:
        power = float(np.einsum("i,i", expected, expected))
        scale = max(float(np.einsum("i,i", observed, expected)), 0) / power if power > 0 else 0.0
    return Match(scale * model, observed - scale * expected, scale)


def band_or_none(wavelength: Any) -> float | Filter | None:
    """A checked wavelength in µm, a filter, or None."""
    if wavelength is None or isinstance(wavelength, Filter):
        return wavelength
    return WAVELENGTH.convert(wavelength, "wavelength")


def flag(value: Any, name: str) -> bool:
    """A checked true or false."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} is {value!r}; it must be true or false")
    return bool(value)


def matching(values: Array, shape: tuple[int, ...], name: str) -> Array:
    """One value, or one for each point, as an array of `shape`."""
    if values.shape not in ((), shape):
        raise InputError(
            f"{name} has shape {values.shape}; it must be one value, or of shape {shape}"
        )
    return np.broadcast_to(values, shape).copy()
