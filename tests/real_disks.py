"""Fits of real observations, which have no license to be passed on in the project."""

import os
import re
from pathlib import Path

import numpy as np
from astropy import units

import ddisk
from ddisk._files.models import model_file
from ddisk._files.read_data import read_data

FOLDER = Path(os.environ.get("DDISK_OBSERVATIONS", Path(__file__).parents[2] / "shared" / "data"))
EXAMPLES = {
    path.stem: path for path in sorted(Path(__file__).parents[1].glob("docs/examples/*.toml"))
}
HR_4796 = ddisk.Star(mass=2.2, luminosity=23, temperature=9700, distance=70.8)


def example(name):
    """A fit file of the manual, and its data, which are taken from FOLDER."""
    setup = model_file.from_text(
        re.sub(r"(?m)^data_folder.*", "", EXAMPLES[name].read_text()), FOLDER
    )
    return setup, read_data(setup)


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


def ring_radius(result):
    """Where the optical depth peaks, in arcsec."""
    r = np.linspace(50, 120, 1401)
    return r[ddisk.optical_depth(result.dust, r).argmax()] / HR_4796.distance


STARS = {
    "HD 61005": ddisk.Star(mass=0.88, luminosity=0.63, temperature=5426, distance=36.5),
    "HD 145560": ddisk.Star(mass=1.4, luminosity=3.22, temperature=6342, distance=120.4),
}
UV_FILES = {
    "HD 61005": ["hd61005_sma.uvfits"],
    "HD 145560": [f"hd145560_alma_spw{k}.uvfits" for k in (1, 2, 3)],
}
# A thin ring that was fitted to the same files by another program, as (value, error): the flux in
# mJy; the radius in arcsec; the inclination; the position angle; and the center, east and north.
UV_RINGS = {
    "HD 61005": [(7.15, 0.55), (2.03, 0.12), (90, 5), (75, 4), (-0.58, 0.13), (0.58, 0.11)],
    "HD 145560": [(1.66, 0.09), (0.63, 0.03), (51, 6), (23, 7), (0.05, 0.03), (-0.07, 0.03)],
}


def uv_ring(name):
    """A Gaussian ring, from a start that is 20% and 20 degrees away; and its numbers as above."""
    data, star = ddisk.read_visibilities([FOLDER / each for each in UV_FILES[name]]), STARS[name]
    _, (radius, _), (tilt, _), (turn, _), *_ = UV_RINGS[name]
    radius *= star.distance
    ring = ddisk.radial.Gaussian(1.2 * radius, 0.1 * radius)
    disk = ddisk.Disk(star, ddisk.Belt(radial=ring, mass=1e27, thickness=0.02))
    free = {
        "belt.mass": (1e25, 1e29),
        "belt.radial.radius": (30, 150),
        "belt.radial.sigma": (1, 40),
        "view.inclination": (0, 90),
        "view.position_angle": (turn - 60, turn + 60),
        "data.0.east": (-2, 2),
        "data.0.north": (-2, 2),
    }
    view = ddisk.View(inclination=tilt - 20, position_angle=turn + 20)
    result = ddisk.fit(disk, ddisk.Prescribed(), data, view=view, free=free, starts=1)
    best = [float(np.asarray(each)) for each in result.best.values()]
    flux = ddisk.sed(result.dust, np.average(data.wavelength, weights=data.weight)).to_value("mJy")
    return result, [flux, best[1] / star.distance, *best[3:]]


def au_mic():
    """VizieR's photometry as it is downloaded, with the star and the bundled belt."""
    data = ddisk.read_photometry(
        FOLDER / "aumic_vizier_sed.vot", band=True, robust=True, error_floor=0.07
    )
    spectrum = ddisk.read_spectrum(FOLDER.parent / "grains" / "stars" / "3700_4.5.txt")
    setup = ddisk.read_model("au-mic")
    start = setup.disk.replace(
        {"star.spectrum": spectrum, "belt.production": 1e12, "star.wind": 1e-12}
    )
    free = {
        "belt.production": (1e10, 1e15),
        "star.wind": (1e-14, 1e-9),
        "grains.strength": (1e4, 1e9),
        "data.0.star_scale": (0.3, 3),
    }
    return ddisk.fit(start, setup.scheme, data, free=free)


def naco(frozen=False):
    """A bright ring, injected into the NACO cube of β Pic and fitted after PCA. It needs vip_hci.

    With `frozen`, the model is projected on the data's own principal components, which is wrong.
    """
    from astropy.io import fits
    from vip_hci.preproc import cube_derotate
    from vip_hci.psfsub import pca

    cube, angles, psf = (
        fits.getdata(FOLDER / f"beta_pic_naco_{name}.fits").astype(float)
        for name in ("cube", "pa", "psf")
    )
    angles = -angles.ravel()  # so that the real planet and disk are smeared away
    turning = {"imlib": "skimage", "interpolation": "bilinear", "nproc": 1}

    def frames(image):
        return cube_derotate(np.repeat(image[None], len(angles), 0), -angles, **turning)

    def reduced(cube):
        return pca(cube, angles, ncomp=3, collapse="mean", verbose=False, **turning)

    star = ddisk.Star(mass=1.8, luminosity=8.7, temperature=8200, distance=19.6)
    belt = ddisk.Belt(radial=ddisk.radial.Gaussian(15, 1.5), mass=1e25)
    disk = ddisk.Disk(star, belt, ddisk.Grains(albedo=0.5, asymmetry=0.3, smallest=2))
    view = ddisk.View(inclination=65, position_angle=40, pixel_scale=0.02719, shape=cube.shape[1:])
    psf = ddisk.PSF(psf, 0.02719)
    truth = ddisk.image(
        ddisk.Model(disk, ddisk.Prescribed()).equilibrium(), view, 3.8, psf=psf
    ).data
    count = truth.max() / 150  # the brightness of one count
    observed = cube + frames((truth / count).value)
    seen = reduced(observed)

    def subtracting(model):
        return seen - reduced(observed - frames(model))

    flat = observed.reshape(len(angles), -1)
    components = np.linalg.svd(flat, full_matrices=False)[2][:3]

    def projecting(model):
        each = frames(model).reshape(flat.shape)
        left = (each - each @ components.T @ components).reshape(cube.shape)
        return cube_derotate(left, angles, **turning).mean(0)

    radius = np.hypot(*(np.indices(seen.shape) - len(seen) // 2)).astype(int)
    plain = reduced(cube)
    noise = np.sqrt(np.bincount(radius.ravel(), plain.ravel() ** 2) / np.bincount(radius.ravel()))
    unit = units.Unit(count)
    data = ddisk.ObservedImage(
        seen * unit,
        pixel_scale=0.02719,
        wavelength=3.8,
        noise=noise[radius] * unit,
        inner=0.25,
        outer=1.25,
        psf=psf,
        correlated_pixels=16,
        operator=projecting if frozen else subtracting,
    )
    free = {
        "belt.mass": (1e23, 1e27),
        "belt.radial.radius": (10, 22),
        "grains.asymmetry": (0, 0.8),
        "view.inclination": (45, 80),
        "view.position_angle": (10, 70),
    }
    start = disk.replace({"belt.mass": 5e24, "belt.radial.radius": 16.5, "grains.asymmetry": 0.15})
    view = ddisk.View(inclination=60, position_angle=45)
    return ddisk.fit(start, ddisk.Prescribed(), data, view=view, free=free, starts=1), [
        1e25,
        15,
        0.3,
        65,
        40,
    ]
