"""Fits of real images. They have no license to be passed on, so they are not in the project."""

import os
from pathlib import Path

import numpy as np

import ddisk

FOLDER = Path(os.environ.get("DDISK_OBSERVATIONS", Path(__file__).parents[2] / "shared" / "data"))
HR_4796 = ddisk.Star(mass=2.2, luminosity=23, temperature=9700, distance=70.8)
STIS = {"pixel_scale": 0.05077, "rotation": 0, "unit": "0.177 mJy/arcsec2"}


def hr_4796_image(instrument):
    common = {"calibrated": False, "light": "polarized", "inner": 0.15, "outer": 1.35}
    if instrument == "GPI":
        options = {"plane": 1, "noise_from": {"plane": 2}, "wavelength": 1.65, "psf": 0.05}
        return ddisk.read_image(FOLDER / "hr4796_gpi_stokes.fits", **options, **common)
    options = {"pixel_scale": 0.0072, "wavelength": 0.735, "psf": 0.03}
    return ddisk.read_image(FOLDER / "hr4796_sphere_qphi.fits", **options, **common)


def hr_4796(instrument, position_angle=36.5):
    """From a ring that is 20% too large, and 10 degrees off in both angles."""
    belt = ddisk.Belt(inner=1.2 * 72.5, outer=1.2 * 79.3, production=1e15, thickness=0.03)
    disk = ddisk.Disk(HR_4796, belt, ddisk.Grains(polarization=ddisk.phase.Rayleigh()))
    free = {
        "belt.inner": (50, 100),
        "belt.outer": (60, 120),
        "belt.thickness": (0.005, 0.1),
        "grains.asymmetry": (0, 0.95),
        "grains.size_slope": (-2, 5),
        "view.inclination": (55, 89),
        "view.position_angle": (position_angle - 30, position_angle + 30),
    }
    view = ddisk.View(inclination=66.6, position_angle=position_angle, layer="gaussian")
    return ddisk.fit(
        disk, ddisk.Continuum(), hr_4796_image(instrument), age=1e7, view=view, free=free
    )


def hr_4796_prescribed(instrument):
    """Augereau's ring from the same start, and with as many parameters."""
    ring = ddisk.radial.TwoPowerLaws(1.2 * 76, 15, -10)
    belt = ddisk.Belt(radial=ring, mass=1e25, thickness=0.03)
    disk = ddisk.Disk(HR_4796, belt, ddisk.Grains(polarization=ddisk.phase.Rayleigh()))
    free = {
        "belt.radial.radius": (50, 120),
        "belt.radial.inner_slope": (2, 100),
        "belt.radial.outer_slope": (-50, -2),
        "belt.thickness": (0.005, 0.1),
        "grains.asymmetry": (0, 0.95),
        "view.inclination": (55, 89),
        "view.position_angle": (6.5, 66.5),
    }
    view = ddisk.View(inclination=66.6, position_angle=36.5, layer="gaussian")
    return ddisk.fit(disk, ddisk.Prescribed(), hr_4796_image(instrument), view=view, free=free)


def ring_radius(result):
    """Where the optical depth peaks, in arcsec."""
    r = np.linspace(50, 120, 1401)
    return r[ddisk.optical_depth(result.dust, r).argmax()] / HR_4796.distance


def hd_32297():
    image = ddisk.read_image(
        FOLDER / "hd32297_stis.fits", star_x=410.45, star_y=313.94, inner=0.4, outer=6, **STIS
    )
    star = ddisk.Star(mass=1.6, luminosity=8, temperature=7900, distance=132.8)
    belt = ddisk.Belt(inner=100, outer=135, production=1e16, thickness=0.05)
    free = {
        "belt.inner": (30, 200),
        "belt.outer": (60, 400),
        "belt.production": (1e13, 1e20),
        "grains.asymmetry": (0, 0.95),
    }
    disk = ddisk.Disk(star, belt, ddisk.Grains(albedo=0.5))
    return ddisk.fit(disk, ddisk.Continuum(), image.profile(47.9), age=3e7, free=free)


def hd_15115():
    image = ddisk.read_image(
        FOLDER / "hd15115_stis.fits", star_x=310.46, star_y=212.88, inner=0.6, outer=9, **STIS
    )
    star = ddisk.Star(mass=1.4, luminosity=3.6, temperature=6700, distance=48.8)
    belt = ddisk.Belt(inner=80, outer=110, production=1e15, thickness=0.05)
    free = {
        "belt.inner": (20, 200),
        "belt.outer": (50, 300),
        "belt.production": (1e12, 1e19),
        "grains.asymmetry": (0, 0.95),
    }
    disk = ddisk.Disk(star, belt, ddisk.Grains(albedo=0.5))
    return ddisk.fit(disk, ddisk.Continuum(), image.profile(99), age=4.5e7, free=free)


def with_eccentricity(circular, starts):
    """That fit again on a lopsided grid, and then with the eccentricity and periapse free too."""
    problem, age = circular.problem, circular.dust.age
    scheme = ddisk.Model(circular.disk, ddisk.Continuum(longitudes=12)).scheme
    free = {each.name: (each.low, each.high) for each in problem._objective.parameters}
    common = {"age": age, "view": circular.view}
    before = ddisk.fit(circular.disk, scheme, problem.data, free=free, starts=1, **common)

    def misfit(periapse):
        disk = before.disk.replace({"belt.eccentricity": 0.03, "belt.periapse": periapse})
        return -ddisk.FitProblem(
            disk,
            scheme,
            problem.data,
            free={"belt.eccentricity": (0, 0.6)},
            age=age,
            view=before.view,
        ).log_likelihood([0.03])

    periapse = min(range(-180, 180, 30), key=misfit)
    start = before.disk.replace({"belt.eccentricity": 0.03, "belt.periapse": periapse})
    free |= {"belt.eccentricity": (0, 0.6), "belt.periapse": (periapse - 180, periapse + 180)}
    return before, ddisk.fit(start, scheme, problem.data, free=free, starts=starts, **common)
