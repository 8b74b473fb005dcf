import pytest
import real_disks
from pytest import approx

pytestmark = pytest.mark.skipif(
    not real_disks.FOLDER.is_dir(),
    reason="the images are not in the project; set DDISK_OBSERVATIONS",
)


@pytest.mark.parametrize("instrument", ["GPI", "SPHERE"])
def test_hr_4796_agrees_with_alma(instrument):
    result = real_disks.hr_4796(instrument)
    assert real_disks.ring_radius(result) == approx(1.07, abs=0.05)
    assert result.view.inclination == approx(76.6, abs=1.5)
    assert result.view.position_angle == approx(26.5, abs=2.5)
    # The near side, at the position angle less 90 degrees, is the west, and it is the brighter.
    assert result.best["grains.asymmetry"] > 5 * result.errors["grains.asymmetry"]
