"""Small things that several test modules use."""

from pathlib import Path

import astropy.units as u
import numpy as np
from astropy import constants
from astropy.modeling.models import BlackBody
from hypothesis import strategies as st

import ddisk

DATA = Path(__file__).parent / "data"
IDL_CASES = ["example", "three_rings", "beta_pic_coarse", "relic", "equilibrium_only"]
LUNAR_MASS = 7.346e25

RING = ddisk.Disk(belt=ddisk.Belt(outer=50))
BROAD = RING.replace({"belt.inner": 30, "belt.radial_slope": -1, "grains.strength": 1e8})
COARSE = ddisk.Streamlines(sizes=24, longitudes=20)


def slope(x, y):
    return np.polyfit(np.log(x), np.log(y), 1)[0]


def log_uniform(low, high):
    return st.floats(np.log(low), np.log(high)).map(lambda x: float(np.clip(np.exp(x), low, high)))


@st.composite
def disks(draw):
    """Disks of the kind that astronomers model."""
    outer = draw(log_uniform(1, 500))
    return ddisk.Disk(
        ddisk.Star(mass=draw(st.floats(0.3, 3)), luminosity=draw(log_uniform(0.05, 50))),
        ddisk.Belt(
            outer=outer,
            inner=draw(st.none() | st.floats(0.2, 0.98).map(lambda ratio: ratio * outer)),
            production=draw(log_uniform(1e9, 1e17)),
            thickness=draw(log_uniform(0.005, 0.3)),
            radial_slope=draw(st.floats(-3, 3)),
            stop=draw(st.none() | log_uniform(1e3, 1e8)),
        ),
        ddisk.Grains(
            size_slope=draw(st.floats(2, 4.5)),
            strength=draw(log_uniform(1e4, 1e10)),
            apoapse_min=1 + draw(log_uniform(0.01, 1)),
            apoapse_max=draw(log_uniform(5, 1000)),
        ),
    )


def black_body(kelvin, wavelength):
    with np.errstate(over="ignore"):
        return BlackBody(kelvin * u.K)(wavelength * u.um)


def starlight(star, wavelength):
    """Luminosity per unit frequency."""
    share = np.pi * u.sr * black_body(star.temperature, wavelength)
    return star.luminosity * u.L_sun * share / (constants.sigma_sb * (star.temperature * u.K) ** 4)
