"""Observed fluxes of the whole system."""

from __future__ import annotations

from typing import Any

import numpy as np
from astropy.units import Quantity
from scipy.special import log_ndtr

from .._description.observing import WAVELENGTH, Filter, View
from .._description.values import Range, quantity
from .._errors import InputError
from .._grains.starlight import Band, Bands
from .._optics.scene import Scene
from .._optics.thermal import dust_flux, star_flux
from .._types import Array
from .correlation import runs_in_series
from .data import Data, Match, flag, matching


class Photometry(Data):
    """Flux densities, to compare with `sed`.

    Parameters
    ----------
    wavelength
        In µm. A list may hold a `Filter` in place of any.
    flux, error
        In Jy. Without errors, the fit is to the logarithm of the flux, with a fitted scatter.
    upper_limit
        True for each `flux` that is an upper limit. Its `error` is the noise; where that is 0, the
        limit is taken to be three times the noise.
    includes_star
        False if the star's light has been subtracted.
    """

    calibrated = True

    def __init__(
        self,
        wavelength: Any,
        flux: Any,
        error: Any = None,
        *,
        upper_limit: Any = False,
        includes_star: bool = True,
    ) -> None:
        listed = wavelength if isinstance(wavelength, list | tuple) else [wavelength]
        if not any(isinstance(each, Filter) for each in listed):
            listed = WAVELENGTH.convert_array(wavelength, "wavelength").ravel().tolist()
        bands = [Band.of(each) for each in listed]
        self._pivots = np.array([band.pivot for band in bands])
        self._values = np.atleast_1d(Range(unit="Jy").convert_array(flux, "flux"))
        shape = self._pivots.shape
        if self._values.shape != shape or not self._values.size:
            raise InputError(
                f"flux has shape {self._values.shape}; it must match wavelength, {shape}"
            )
        self._bands = Bands.of(bands)
        limits = np.asarray(upper_limit)
        if limits.dtype.kind not in "biu" or not np.isin(limits, [0, 1]).all():
            raise InputError(f"upper_limit is {upper_limit!r}; each must be true or false")
        self.upper_limit = matching(limits, shape, "upper_limit").astype(bool)
        self.includes_star = flag(includes_star, "includes_star")
        self._error = None
        if error is not None or self.upper_limit.any():
            noise = matching(
                Range(0, unit="Jy").convert_array(0 if error is None else error, "error"),
                shape,
                "error",
            )
            self._error = np.where(self.upper_limit & (noise == 0), self._values / 3, noise)
        name, needed = ("flux", self._values) if self._error is None else ("error", self._error)
        if needed.min() <= 0:
            raise InputError(
                f"{name}[{needed.argmin()}] is {needed.min():g} Jy; it must be positive"
            )

    def __repr__(self) -> str:
        return f"<Photometry: {len(self._values)} fluxes, {self.upper_limit.sum()} upper limits>"

    @property
    def wavelength(self) -> Quantity:
        """Each wavelength, or each filter's pivot wavelength."""
        return quantity(self._pivots, "um")

    @property
    def flux(self) -> Quantity:
        """The fluxes and the upper limits."""
        return quantity(self._values, "Jy")

    @property
    def error(self) -> Quantity | None:
        """Their standard deviations, if known."""
        return None if self._error is None else quantity(self._error, "Jy")

    @property
    def _has_errors(self) -> bool:
        return self._error is not None

    @property
    def _independent(self) -> float:
        return len(self._values)

    @property
    def _thermal(self) -> bool:
        return True

    def _predict(self, scene: Scene, view: View) -> Array:
        flux = dust_flux(scene, self._bands)
        return flux + star_flux(scene.star, self._bands) if self.includes_star else flux

    def _has_pattern(self, residuals: Array) -> bool:
        order = np.argsort(self._pivots, kind="stable")
        return runs_in_series(residuals[order][~self.upper_limit[order]])

    def _match(self, model: Array) -> Match:
        if self._error is None:
            return Match(model, np.log(self._values / np.maximum(model, 1e-200)), 1.0)
        miss = (self._values - model) / self._error
        # A limit counts as the chance that the measurement fell below it.
        return Match(model, np.where(self.upper_limit, -np.sqrt(-2 * log_ndtr(miss)), miss), 1.0)
