"""Draws the manual's figures: ``python docs/figures.py [name ...]``."""

from __future__ import annotations

import sys
from pathlib import Path

from matplotlib.figure import Figure

import ddisk


def overview() -> Figure:
    dust = ddisk.read_model("beta-pic").solve()
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    left, right = figure.subplots(1, 2)
    ddisk.plot.optical_depth(dust, left)
    ddisk.plot.brightness(dust, right, wavelength=0.606)
    return figure


def convergence() -> Figure:
    disk = ddisk.read_model("example").disk.replace({"belt.inner": 45})
    grids = {
        "Streamlines": [ddisk.Streamlines(sizes, rings=3) for sizes in (25, 50, 100, 200, 400, 800)],
        "Continuum": [ddisk.Continuum(error) for error in (0.1, 0.03, 0.01, 0.003, 0.001, 0.0003)],
    }
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    left, right = figure.subplots(1, 2)
    for name, schemes in grids.items():
        solved = [ddisk.Model(disk, scheme).equilibrium() for scheme in schemes]
        sizes = [dust.model.scheme.sizes for dust in solved]
        left.loglog(sizes, [dust.cross_section.value for dust in solved], "o-", label=name)
        right.semilogx(sizes, [1e3 * ddisk.edge_on_profile(d, 25, 0.606).value for d in solved], "o-")
    left.set(xlabel="Number of sizes", ylabel="Cross-section (km$^2$)")
    right.set(xlabel="Number of sizes", ylabel="$B$ at 25 au (mJy arcsec$^{-2}$)", ylim=(0, 0.25))
    left.legend(frameon=False)
    figure.suptitle("The paper's example with a belt from 45 to 50 au, in equilibrium")
    return figure


FIGURES = {draw.__name__: draw for draw in [overview, convergence]}

if __name__ == "__main__":
    for name in sys.argv[1:] or FIGURES:
        FIGURES[name]().savefig(Path(__file__).parent / "figures" / f"{name}.png", dpi=100)
