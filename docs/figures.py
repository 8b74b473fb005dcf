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


FIGURES = {draw.__name__: draw for draw in [overview]}

if __name__ == "__main__":
    for name in sys.argv[1:] or FIGURES:
        FIGURES[name]().savefig(Path(__file__).parent / "figures" / f"{name}.png", dpi=100)
