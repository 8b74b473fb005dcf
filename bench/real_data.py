"""Fits of real images: ``DDISK_OBSERVATIONS=FOLDER python bench/real_data.py [figure folder]``."""

from __future__ import annotations

import sys
from functools import partial
from pathlib import Path

import ddisk

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import real_disks


def report(name: str, result: ddisk.FitResult) -> None:
    print(f"\n{name}, in {result.solves} solves\n{result}", flush=True)
    if len(sys.argv) > 1:
        ddisk.plot.fit(result).savefig(Path(sys.argv[1]) / f"{name.replace(' ', '_')}.png")


def chi2_change(before: ddisk.FitResult, after: ddisk.FitResult) -> float:
    """With any fitted scatter held at the first fit's."""
    return after.chi2 * ((after.scatters[0] or 1) / (before.scatters[0] or 1)) ** 2 - before.chi2


def axisymmetric() -> None:
    for instrument in "GPI", "SPHERE":
        report(f"HR 4796 {instrument}", west := real_disks.hr_4796(instrument))
        east = real_disks.hr_4796(instrument, position_angle=216.5)
        print(f"ring at {real_disks.ring_radius(west):.3f} arcsec")
        print(f"with the east side near, chi2 changes by {chi2_change(west, east):+.0f}")
        report(
            f"HR 4796 {instrument} prescribed", ring := real_disks.hr_4796_prescribed(instrument)
        )
        print(f"with the prescribed ring, chi2 changes by {chi2_change(west, ring):+.0f}")
    report("HD 32297", result := real_disks.hd_32297())
    print(ddisk.check_assumptions(result.dust))


def lopsided() -> None:
    fits = {f"HR 4796 {name}": partial(real_disks.hr_4796, name) for name in ("GPI", "SPHERE")}
    for name, circular in {"HD 15115": real_disks.hd_15115, **fits}.items():
        before, after = real_disks.with_eccentricity(circular(), 1 if name in fits else 5)
        report(f"{name} circular", before)
        report(f"{name} eccentric", after)
        print(f"with an eccentricity, chi2 changes by {chi2_change(before, after):+.0f}")


if __name__ == "__main__":
    axisymmetric()
    lopsided()
