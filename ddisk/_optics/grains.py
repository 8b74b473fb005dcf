"""Single grains, for users: their efficiencies, β and temperatures."""

from __future__ import annotations

from typing import Any

import numpy as np
from astropy.units import Quantity

from .. import _limits
from .._description.base import Part
from .._description.disk import Grains, Star
from .._description.material import index_of
from .._description.observing import WAVELENGTH
from .._description.phase import ANGLE, at_cosine
from .._description.values import Range, common_shape, quantity
from .._errors import InputError
from .._grains.kinds import lit_grains, single_grains
from .._grains.material import warn_beyond
from .._grains.single_sizes import single_sizes
from .._grains.spheres import NO_ANGLES, Scattered
from .._types import Array, Indices
from .distances import in_au, require_few

_RADIUS = Range(1e-7, 1e12, "um")
_EXACT = 12_000  # the size parameter up to which efficiencies are exact; beyond it, to 0.1%
_EXACT_PATTERN = 1.2e6  # and phase functions


class GrainOptics:
    """What `grain_optics` returns. Arrays are [radius, wavelength], and then angle.

    A single radius, wavelength or angle has no axis.
    """

    def __init__(self, grains: Grains, radius: Array, wavelength: Array) -> None:
        self._grains, self._radius, self._wavelength = grains, radius, wavelength
        self._shape = radius.shape + wavelength.shape
        self._last: tuple[bytes, Scattered] | None = None
        if grains.albedo is None:
            absorption, scattering, forward = self._solved(_EXACT, NO_ANGLES).efficiency.T
            asymmetry = forward / np.maximum(scattering, 1e-300)
        else:
            absorption = lit_grains(Star(), grains).absorption(radius.ravel(), wavelength.ravel())
            scattering, asymmetry = (
                np.full(self._shape, each)
                for each in (grains.albedo, grains.scattering.mean_cosine)
            )
        self.absorption: Array = absorption.reshape(self._shape)[()]  #: efficiency, over πR²
        self.scattering: Array = scattering.reshape(self._shape)[()]  #: likewise
        #: The mean cosine of the scattering angle.
        self.asymmetry: Array = asymmetry.reshape(self._shape)[()]

    def __repr__(self) -> str:
        return f"<GrainOptics: {self._radius.size} radii, {self._wavelength.size} wavelengths>"

    def phase_function(self, angle: Any) -> Quantity:
        """Per steradian, at scattering angles in degrees; 0 is straight on. It integrates to 1."""
        cosines = self._cosines(angle)
        if self._grains.phase_function or self._grains.material is None:
            phase = np.broadcast_to(
                at_cosine(self._grains.scattering, cosines), self._shape + cosines.shape
            )
            return quantity(phase.copy(), "1/sr")
        found = self._patterns(cosines)
        phase = found.pattern[:, 0] / np.maximum(found.efficiency[:, 1:2], 1e-300)
        return quantity(phase.reshape(self._shape + cosines.shape), "1/sr")

    def polarization(self, angle: Any) -> Array:
        """The polarized share of scattered light; positive across the plane of scattering."""
        cosines = self._cosines(angle)
        if (given := self._grains.polarization) is not None:
            return np.broadcast_to(at_cosine(given, cosines), self._shape + cosines.shape).copy()
        if self._grains.material is None:
            raise InputError("grains.polarization is missing; grey grains have none of their own")
        pattern = self._patterns(cosines).pattern
        return (pattern[:, 1] / np.maximum(pattern[:, 0], 1e-300)).reshape(
            self._shape + cosines.shape
        )[()]

    def _cosines(self, angle: Any) -> Array:
        require_few(angle, "angle")
        angles = ANGLE.convert_array(angle, "angle")
        count = angles.size * self._radius.size * self._wavelength.size
        _limits.require_within(
            count, _limits.POINTS, "values (radii × wavelengths × angles)", 40 * count
        )
        return np.cos(np.radians(angles))

    def _patterns(self, cosines: Array) -> Scattered:
        if self._last is None or self._last[0] != cosines.tobytes():
            self._last = cosines.tobytes(), self._solved(_EXACT_PATTERN, np.ravel(cosines))
        return self._last[1]

    def _solved(self, largest: float, cosines: Array) -> Scattered:
        assert self._grains.material is not None
        lengths = self._wavelength.ravel()
        # Wavelength by wavelength, so that equal large grains are neighbors.
        index = np.repeat(index_of(self._grains.material, lengths), self._radius.size)
        size = np.outer(2 * np.pi / lengths, self._radius).ravel()
        found = single_sizes(index, size, self._grains.hollow, largest, cosines)
        order = np.arange(size.size).reshape(len(lengths), -1).T.ravel()
        return Scattered(found.efficiency[order], found.pattern[order])


def grain_optics(grains: Grains, radius: Any, wavelength: Any) -> GrainOptics:
    """The efficiencies and the scattering of grains of single sizes. Both arguments are in µm.

    A phase function or a polarization in `grains` takes the place of its material's, but the
    asymmetry, which sets the radiation pressure, is always the material's.
    """
    Part(Grains).convert(grains, "grains")
    require_few(radius, "radius")
    require_few(wavelength, "wavelength")
    radii, lengths = (
        _RADIUS.convert_array(radius, "radius"),
        WAVELENGTH.convert_array(wavelength, "wavelength"),
    )
    count = radii.size * lengths.size
    _limits.require_within(
        count, _limits.GRAIN_VALUES, "values (radii × wavelengths)", 2000 * count
    )
    if not count:
        raise InputError("radius or wavelength is empty; each needs at least one value")
    if grains.material is not None:
        warn_beyond(grains.material, lengths)
    return GrainOptics(grains, radii, lengths)


def beta(star: Star, grains: Grains, radius: Any) -> Array:
    """Radiation pressure over gravity, for grains of a `radius` in µm."""
    lit = single_grains(Part(Star).convert(star, "star"), Part(Grains).convert(grains, "grains"))
    distinct, which = _radii(grains, radius)
    return lit.beta(distinct)[which]


def blowout_radius(star: Star, grains: Grains) -> Quantity | None:
    """The largest radius at which β is a half, or None if no grain is blown out."""
    lit = lit_grains(Part(Star).convert(star, "star"), Part(Grains).convert(grains, "grains"))
    if lit.most_beta < 0.48:
        return None
    # The tables, which are averaged over nearby sizes, say where to look.
    near = lit.radius_at(min(0.5, 0.999 * lit.most_beta)) * np.geomspace(1.4, 1 / 1.4, 15)
    excess = np.log(2 * single_grains(star, grains).beta(near))
    if excess.max() < 0:
        return None
    pair = slice(max(np.argmax(excess >= 0) - 1, 0), np.argmax(excess >= 0) + 1)
    return quantity(np.exp(np.interp(0, excess[pair], np.log(near[pair]))), "um")


def grain_temperature(star: Star, radius: Any, r: Any, *, grains: Grains | None = None) -> Quantity:
    """The temperature of grains of a `radius` (µm) at a distance `r` (au) from the star.

    Without `grains` they are grey.
    """
    grains = Grains() if grains is None else Part(Grains).convert(grains, "grains")
    distinct, which = _radii(grains, radius)
    distance = in_au(r, "r", Part(Star).convert(star, "star"), 1e-6)
    shape = common_shape({"radius": np.empty(which.shape), "r": distance})
    which, distance = (
        np.broadcast_to(which, shape).ravel(),
        np.broadcast_to(distance, shape).ravel(),
    )
    kelvin = single_grains(star, grains).temperature(distinct, which, distance)
    return quantity(kelvin.reshape(shape), "K")


def _radii(grains: Grains, radius: Any) -> tuple[Array, Indices]:
    """The distinct radii, and which of them each one is."""
    require_few(radius, "radius")
    radii = Range(1e-4, 1e12, "um").convert_array(radius, "radius")
    distinct, which = np.unique(radii, return_inverse=True)
    if grains.material is not None:
        count = len(distinct)
        _limits.require_within(count, _limits.GRAIN_RADII, "radii of a material", 25_000 * count)
    return distinct, which.reshape(radii.shape)
