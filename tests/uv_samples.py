"""Seeded sets of visibilities, whose disk is known."""

import numpy as np
from astropy.io import fits
from astropy.table import Table

import ddisk

ARCSEC = np.pi / 648_000
STAR = ddisk.Star(mass=1.8, luminosity=9, temperature=8000, distance=50)
VIEW = ddisk.View(inclination=50, position_angle=70)
TRUTH = {
    "belt.mass": 1e26,
    "belt.radial.radius": 100,
    "belt.radial.sigma": 12,
    "view.inclination": 50,
    "view.position_angle": 70,
    "data.0.east": 0.1,
    "data.0.north": -0.05,
    "data.0.star_flux": 1e-4,
}
FREE = dict(
    zip(
        TRUTH,
        [(1e24, 1e28), (60, 150), (3, 20), (10, 85), (20, 120), (-1, 1), (-1, 1), (-1, 1)],
        strict=True,
    )
)


def belt():
    return ddisk.Disk(STAR, ddisk.Belt(radial=ddisk.radial.Gaussian(100, 12), mass=1e26))


def baselines(count, longest, seed=0):
    rng = np.random.default_rng(seed)
    length, angle = longest * rng.random(count) ** 1.5, 2 * np.pi * rng.random(count)
    return length * np.cos(angle), length * np.sin(angle)


def observed(seed, count=3000, **options):
    """The total flux has a signal-to-noise ratio of 200."""
    rng, (u, v) = np.random.default_rng([seed, 1]), baselines(count, 2.5e5, seed)
    dust = ddisk.Model(belt(), ddisk.Prescribed()).equilibrium()
    value = ddisk.visibilities(dust, VIEW, u, v, 1300).value + TRUTH["data.0.star_flux"]
    value *= np.exp(2j * np.pi * ARCSEC * (u * TRUTH["data.0.east"] + v * TRUTH["data.0.north"]))
    error = ddisk.sed(dust, 1300).value * count**0.5 / 200 * rng.uniform(0.7, 1.5, count)
    value += error * (rng.normal(size=count) + 1j * rng.normal(size=count))
    return ddisk.Visibilities(u, v, value, error**-2, wavelength=1300, **options)


def fitted(data):
    start = belt().replace({"belt.mass": 2e26, "belt.radial.radius": 110})
    view = VIEW.replace(inclination=42, position_angle=80)
    return ddisk.fit(start, ddisk.Prescribed(), data, view=view, free=FREE, starts=1)


def pulls(seed):
    """Each best value's distance from the truth, in its errors."""
    result = fitted(observed(seed, scatter="measure"))
    plain = [
        {name: float(np.asarray(each[name])) for name in TRUTH}
        for each in (result.best, result.errors)
    ]
    return [(plain[0][name] - truth) / plain[1][name] for name, truth in TRUTH.items()]


def uvfits(u, v, cube, sources=None):
    """As CASA writes it. u and v are in m, and `cube` is [row, 2 windows, channel, hand, 3]."""
    count = len(u)
    names = ["UU---SIN", "VV---SIN", "WW---SIN", "DATE", "SOURCE"]
    columns = [
        np.divide(u, 299_792_458),
        np.divide(v, 299_792_458),
        np.zeros(count),
        np.zeros(count),
    ]
    columns.append(np.ones(count) if sources is None else np.array(sources))
    first = fits.GroupsHDU(
        fits.GroupData(cube[:, None, None], bitpix=-32, parnames=names, pardata=columns)
    )
    axes = [
        ("COMPLEX", 1, 1, 1),
        ("STOKES", -5, -1, 1),
        ("FREQ", 230e9, 1e9, 2),
        ("IF", 1, 1, 1),
        ("RA", 0, 1, 1),
        ("DEC", 0, 1, 1),
    ]
    for n, axis in enumerate(axes, 2):
        first.header.update(
            zip((f"{key}{n}" for key in ("CTYPE", "CRVAL", "CDELT", "CRPIX")), axis, strict=True)
        )
    first.header["BUNIT"] = "JY"
    windows = {"FRQSEL": [1], "IF FREQ": [[0, 10e9]], "CH WIDTH": [[1e9, -2e9]]}
    stars = {
        "ID. NO.": [1, 2],
        "SOURCE": ["STAR 1", "STAR 2"],
        "RAEPO": [10.0, 10.0],
        "DECEPO": [0, 0.01],
    }
    tables = [
        fits.BinTableHDU(Table(each), name=name)
        for each, name in ((windows, "AIPS FQ"), (stars, "AIPS SU"))
    ]
    return fits.HDUList([first, *tables])
