import errno
import os

import numpy as np
import pytest
from astropy.io import fits
from support import BROAD, COARSE

import ddisk

MODEL = ddisk.Model(BROAD.replace({"star.distance": 10 / 3}), COARSE)


@pytest.fixture
def saved(tmp_path):
    ddisk.save(MODEL.evolve([0, 1e6, 1e3])[1], tmp_path / "a.fits")
    return tmp_path / "a.fits"


def test_dust_comes_back_whole(saved):
    dust, history = ddisk.load(saved), MODEL.evolve([0, 1e6, 1e3])
    assert (dust.disk, dust.model.scheme, dust.age) == (MODEL.disk, MODEL.scheme, history[1].age)
    assert np.array_equal(dust.lifetime, history[1].lifetime)
    assert np.array_equal(dust.history.number, history.number)
    assert np.array_equal(dust.history.times, history.times)
    assert np.array_equal(dust.model.alpha_star, MODEL.alpha_star)


@pytest.mark.parametrize("result", [MODEL.equilibrium(), MODEL.evolve([5, 1e5]), MODEL.at(0)])
def test_each_kind_of_result(tmp_path, result):
    ddisk.save(result, tmp_path / "a.fits")
    back = ddisk.load(tmp_path / "a.fits")
    assert repr(back) == repr(result)
    assert np.array_equal(back.number, result.number)


def test_other_programs_find_inputs_and_units(saved):
    assert fits.getval(saved, "belt inner") == 30
    with fits.open(saved) as hdus:
        hdus.verify("exception")
        assert hdus["POPULATIONS"].columns["RADIUS"].unit == "um"


def test_damaged_foreign_and_newer_files_are_named(saved):
    whole = saved.read_bytes()
    for content, message in [
        (whole[:-100], "truncated"),
        (whole[:-2880], "truncated"),
        (whole[:-5760], "truncated"),
        (whole[:1000], "truncated"),
        (whole[:-2880] + b"?" + whole[-2879:], "checksum"),
        (b"hello", "not a FITS file"),
        (whole.replace(b"DDISKFMT", b"OTHERKEY"), "not a saved ddisk result"),
    ]:
        saved.write_bytes(content)
        with pytest.raises(ddisk.InputError, match=message):
            ddisk.load(saved)
    saved.write_bytes(whole)
    fits.setval(saved, "DDISKFMT", value=99)
    with pytest.raises(ddisk.InputError, match="format 99 by a newer ddisk"):
        ddisk.load(saved)


def test_a_full_disk_leaves_the_old_file(saved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space left.*a\.fits"):
        ddisk.save(MODEL.at(1), saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]
