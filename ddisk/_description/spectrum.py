"""A star's spectrum."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from astropy import units as u

from .._errors import InputError
from .base import Description, Series, field
from .material import TABLE_WAVELENGTH
from .values import Range, unit_of


@dataclass(frozen=True, repr=False)
class Spectrum(Description):
    """The shape of a star's spectrum, for ``Star(spectrum=...)``. It is scaled to the luminosity.

    Between its rows it is linear, or a power law where they are over 3% apart. Beyond its ends it
    has the shape of a black body of the star's temperature.

    Parameters
    ----------
    wavelength
        In µm, or frequencies; rising or falling.
    flux
        F_ν on any scale, or a `Quantity` of F_ν, F_λ or λF_λ.
    """

    _prefix = "star.spectrum."

    wavelength: tuple[float, ...] = field("wavelengths", Series(TABLE_WAVELENGTH, 2), required=True)
    flux: tuple[float, ...] = field("F_nu, on any scale", Series(Range(0, 1e200), 2), required=True)

    def __post_init__(self) -> None:
        if unit_of(self.flux) not in (None, u.one):
            lengths = TABLE_WAVELENGTH.convert_array(self.wavelength, f"{self._prefix}wavelength")
            try:
                flux = u.Quantity(self.flux, subok=True).to_value(
                    u.Jy, u.spectral_density(lengths * u.um)
                )
            except ValueError:
                raise InputError(
                    f"{self._prefix}flux is in {unit_of(self.flux)}; it must have one value for"
                    f" each"
                    " wavelength, as F_nu, F_lambda or lambda F_lambda"
                ) from None
            object.__setattr__(self, "flux", flux)
        super().__post_init__()

    def _check(self) -> None:
        self._turn_rising("wavelength", "flux")
        if max(self.flux) < 1e-200:
            raise InputError(f"{self._prefix}flux is all zeros; some must be positive")

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.wavelength, self.flux))
