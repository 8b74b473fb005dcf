"""Small FITS images with chosen cards."""

import numpy as np
import pytest
from astropy.io import fits

import ddisk

STEP = 0.05 / 3600
PLAIN = {
    "BUNIT": "Jy/arcsec2",
    "WAVELEN": 1.6,
    "CTYPE1": "RA---TAN",
    "CTYPE2": "DEC--TAN",
    "CRVAL1": 80.0,
    "CRVAL2": -50.0,
    "CRPIX1": 11.0,
    "CRPIX2": 11.0,
    "CDELT1": -STEP,
    "CDELT2": STEP,
}
NO_CDELT = {"CDELT1": None, "CDELT2": None}
ONES = np.ones((21, 21))


def header(cards=(), **more):
    """The plain cards with some changed. None removes one, and a pair gives it a comment."""
    made = fits.Header()
    for key, value in (PLAIN | dict(cards) | more).items():
        if value is not None:
            made[key] = value
    return made


def matrix_cards(template, matrix):
    return {template.format(i + 1, j + 1): float(each) for (i, j), each in np.ndenumerate(matrix)}


def turn(degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cos, -sin], [sin, cos]])


def cd_cards(rotation=0, width=0.05, height=0.05):
    """Pixels with +y at `rotation` east of north. A negative `width` puts east to the right."""
    return NO_CDELT | matrix_cards("CD{}_{}", turn(-rotation) * [-width, height] / 3600)


class Folder:
    def __init__(self, path):
        self.path = path

    def write(self, cards=(), data=ONES, more=(), name="a.fits"):
        hdus = fits.HDUList([fits.PrimaryHDU(data, header(cards)), *more])
        hdus.writeto(self.path / name, overwrite=True)
        return self.path / name

    def read(self, cards=(), data=ONES, more=(), **options):
        return ddisk.read_image(self.write(cards, data, more), **options)

    def refusal(self, cards=(), data=ONES, more=(), **options):
        with pytest.raises(ddisk.InputError) as caught:
            self.read(cards, data, more, **options)
        return str(caught.value)
