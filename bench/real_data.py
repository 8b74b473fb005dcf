"""Fits of real images: ``DDISK_OBSERVATIONS=FOLDER python bench/real_data.py [figure folder]``."""

from __future__ import annotations

import sys
from pathlib import Path

import ddisk

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import real_disks


def report(name: str, result: ddisk.FitResult) -> None:
    print(f"\n{name}, in {result.solves} solves\n{result}", flush=True)
    if len(sys.argv) > 1:
        ddisk.plot.fit(result).savefig(Path(sys.argv[1]) / f"{name.replace(' ', '_')}.png")


def axisymmetric() -> None:
    for instrument in "GPI", "SPHERE":
        report(f"HR 4796 {instrument}", west := real_disks.hr_4796(instrument))
        east = real_disks.hr_4796(instrument, position_angle=216.5)
        worse = east.chi2 * ((east.scatters[0] or 1) / (west.scatters[0] or 1)) ** 2 - west.chi2
        print(f"ring at {real_disks.ring_radius(west):.3f} arcsec")
        print(f"with the east side near, chi2 changes by {worse:+.0f}")
    report("HD 32297", result := real_disks.hd_32297())
    print(ddisk.check_assumptions(result.dust))


if __name__ == "__main__":
    axisymmetric()
