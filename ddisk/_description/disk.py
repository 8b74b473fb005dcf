"""The star, the grains, and the disk that they make with a belt."""

from __future__ import annotations

from dataclasses import dataclass

from .._errors import InputError
from .base import Description, Part, field
from .belt import Belt
from .phase import ASYMMETRY, HenyeyGreenstein, PhaseFunction, Polarization
from .values import Range

STRENGTH = Range(0, 1e20, "erg/g")
_SIZE = Range(1e-3, 1e9, "um")


@dataclass(frozen=True, repr=False, kw_only=True)
class Star(Description):
    """The central star.

    Parameters
    ----------
    mass, luminosity
        In solar units.
    temperature
        Effective temperature, in K. The star shines as a black body.
    distance
        From the observer, in pc. Needed only for angles on the sky and for fluxes.
    """

    _prefix = "star."

    mass: float = field("star's mass", Range(1e-3, 1e3, "solMass"), 1.0)
    luminosity: float = field("star's luminosity", Range(1e-8, 1e8, "solLum"), 1.0)
    temperature: float = field("star's effective temperature", Range(100, 1e6, "K"), 5780.0)
    distance: float | None = field("distance to the star", Range(1e-3, 1e7, "pc"))


@dataclass(frozen=True, repr=False, kw_only=True)
class Grains(Description):
    """The dust's material and range of sizes.

    Parameters
    ----------
    size_slope
        Grains are made at a rate that goes as radius to minus this power (the paper's q).
    strength
        Specific energy that disrupts a grain, in erg/g (the paper's Q*).
    density
        In g/cm³.
    albedo
        The share of the light falling on a grain that it scatters (the paper's Q_s).
    asymmetry
        Mean cosine of the scattering angle (the paper's g), for Henyey–Greenstein scattering.
    phase_function
        One from `ddisk.phase`, in place of `asymmetry`.
    polarization
        One from `ddisk.phase`. Needed only for polarized light.
    apoapse_min, apoapse_max
        Apoapses of the largest and the smallest grains, in birth radii. They set the range
        of sizes for `Continuum` and `Streamlines`.
    smallest, largest
        The range of radii for `Prescribed`, in µm.
    """

    _prefix = "grains."

    size_slope: float = field("q in the production rate, radius^-q", Range(-20, 20), 3.5)
    strength: float = field("specific energy that disrupts a grain", STRENGTH, 1e6)
    density: float = field("grains' density", Range(1e-4, 100, "g/cm3"), 1.0)
    albedo: float = field("share of the incident light that is scattered", Range(0, 1), 0.1)
    asymmetry: float | None = field(
        "mean cosine of the scattering angle", ASYMMETRY, 0.4, optional=True
    )
    apoapse_min: float = field("largest grains' apoapse, in birth radii", Range(1.00001, 1e6), 1.15)
    apoapse_max: float = field("smallest grains' apoapse, in birth radii", Range(1.001, 1e6), 150.0)
    phase_function: PhaseFunction | None = field("pattern of scattering", Part(PhaseFunction))
    polarization: Polarization | None = field("polarized share of it", Part(Polarization))
    smallest: float = field("smallest grains' radius", _SIZE, 0.1, quiet=True)
    largest: float = field("largest grains' radius", _SIZE, 1e5, quiet=True)

    def _check(self) -> None:
        self._superseded("asymmetry", by="phase_function")
        for low, high in ("apoapse_min", "apoapse_max"), ("smallest", "largest"):
            if getattr(self, low) >= getattr(self, high):
                raise InputError(
                    f"grains.{low} is {getattr(self, low):g}; it must be below"
                    f" grains.{high} ({getattr(self, high):g})"
                )

    @property
    def scattering(self) -> PhaseFunction:
        """The phase function in use, whichever field gave it."""
        return self.phase_function or HenyeyGreenstein(self.asymmetry or 0.0)

    @property
    def pressure_efficiency(self) -> float:
        """The efficiency of radiation pressure, Q_rp = 1 − g Q_s."""
        return 1 - self.scattering.mean_cosine * self.albedo

    @property
    def beta_range(self) -> tuple[float, float]:
        """Radiation pressure over gravity for the largest and the smallest grains."""
        return (1 - 1 / self.apoapse_min) / 2, (1 - 1 / self.apoapse_max) / 2


@dataclass(frozen=True, repr=False)
class Disk(Description):
    """A star, its belt, and the grains that the belt makes."""

    star: Star = field("central star", Part(Star), Star())
    belt: Belt = field("belt that makes the dust", Part(Belt), required=True)
    grains: Grains = field("dust's material", Part(Grains), Grains())
