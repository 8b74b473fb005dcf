"""Each number that the paper states, beside ours."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._checks.drag import drag_times
from .._checks.report import check_assumptions
from .._constants import EARTH_MASS, LUNAR_MASS, YEAR
from .._optics.depth import optical_depth, radial_optical_depth
from .._optics.profile import edge_on_profile
from .._solver.dust import Dust, age_of
from .runs import Runs

Row = tuple[str, str, Any]  # what, the paper's value, ours


def numbers(runs: Runs) -> Iterator[Row]:
    """The rows of the table, in the paper's order."""
    yield from _example(runs)
    yield from _slopes(runs)
    yield from _beta_pic(runs)
    yield from _assumptions(runs)


def _example(runs: Runs) -> Iterator[Row]:
    dust, model = runs.example, runs.example.model
    yield "Example: smallest beta", "0.0652", dust.beta.min()
    yield "Example: largest beta", "0.497", dust.beta.max()
    yield "Example: smallest grain (um)", "1.1", dust.radius.value.min()
    yield "Example: largest grain (um)", "8.5", dust.radius.value.max()
    for width, stated in (1, "107"), (0.8, "320"), (0.5, "530"):
        wide = runs.by_width[width].model
        yield f"S_qc for r_in/r_out = {width:g}", stated, wide.mass_factor
    yield "Example: T0 (yr)", "5.6e4", model.time_scale.value
    yield "Example: N0", "2.8e34", model.number_scale
    yield "Example: T_eq (yr)", "7.1e6", model.equilibrium_time.value
    yield "Example: T_eq/T0", "130", model.equilibrium_time / model.time_scale
    for strength, stated in (1e7, "99.7"), (1e8, "89"):
        share = runs.by_strength[strength].model.disruptive_share
        yield f"Disruptive share, Q* = {strength:.0e} (%)", stated, 100 * share


def _slopes(runs: Runs) -> Iterator[Row]:
    sizes = runs.example.size_distribution
    radius = sizes.radius.value
    large = radius > 2 * radius.min()
    yield "Slope of N(R) above 2 R_min", "-6", _slope(radius[large], sizes.number[large])
    yield "Slope of T_c(R)", "-2.4", _slope(radius[large], np.asarray(sizes.lifetime)[large])
    faster = runs.by_production[1e15].cross_section / runs.example.cross_section
    yield "Power of production in tau and B", "0.5", np.log(faster) / np.log(100)
    yield "Slope of tau, equilibrium", "-1.5", _depth_slope(runs.example)
    yield "Slope of B, equilibrium", "-3.5", _brightness_slope(runs.example)
    yield "Slope of B at 0.01 T0", "-5", _brightness_slope(runs.growing[0.01])
    yield "Slope of tau, relic at 150 T0", "-0.5", _depth_slope(runs.relic[150])
    yield "Slope of B, relic at 150 T0", "-2.5", _brightness_slope(runs.relic[150])


def _beta_pic(runs: Runs) -> Iterator[Row]:
    dust, model = runs.beta_pic, runs.beta_pic.model
    yield "Beta Pic: Q_rp", "0.53", dust.disk.grains.pressure_efficiency
    yield "Beta Pic: smallest grain (um)", "3", dust.radius.value.min()
    yield "Beta Pic: largest grain (um)", "23", dust.radius.value.max()
    yield "Beta Pic: T0 (yr)", "1.5e5", model.time_scale.value
    yield "Beta Pic: N0", "3.6e34", model.number_scale
    yield "Beta Pic: T_eq (yr)", "2.0e7", model.equilibrium_time.value
    rate = dust.disk.belt.production * YEAR / EARTH_MASS
    yield "Beta Pic: production (Earth/Myr)", "9", rate * 1e6
    yield "Beta Pic: mass lost (Earth)", "110", rate * (age_of(dust) or 0)
    dark, bright = runs.by_albedo[0.1], runs.by_albedo[1]
    for each, area, mass in (
        (dust, "1.9e20", "11"),
        (bright, "1.2e20", "4.7"),
        (dark, "1.6e21", "170"),
    ):
        name = f"Beta Pic, Q_s = {each.disk.grains.albedo:g}"
        yield f"{name}: area (km^2)", area, each.cross_section.value
        yield f"{name}: mass (lunar)", mass, each.mass.value / LUNAR_MASS
    ratio = dark.disk.belt.production / bright.disk.belt.production
    yield "Production, Q_s = 0.1 over 1", "300", ratio


def _assumptions(runs: Runs) -> Iterator[Row]:
    yield (
        "Bound fragments per primary grain",
        "< 0.01",
        check_assumptions(runs.example).fragments.value,
    )
    yield "Radial depth: example", "< 1e-3", radial_optical_depth(runs.example)
    yield "Radial depth: 1e15 g/s", "0.01", radial_optical_depth(runs.by_production[1e15])
    yield "Radial depth: dark beta Pic", "0.04", radial_optical_depth(runs.by_albedo[0.1])
    for name, stated, dust in [
        ("1e11 g/s", "about 1", runs.by_production[1e11]),
        ("beta Pic", "<< 1", runs.beta_pic),
    ]:
        ratio = dust.lifetime / drag_times(dust).semimajor_axis
        yield f"Largest T_c/T_a: {name}", stated, ratio.max()


def _slope(x: Any, y: Any) -> float:
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def _depth_slope(dust: Dust) -> float:
    """Over eight annuli from 3 to 10 outer radii."""
    edges = dust.disk.belt.extent.outer * np.geomspace(3, 10, 9)
    middle = (edges[1:] + edges[:-1]) / 2
    return _slope(middle, optical_depth(dust, middle, width=np.diff(edges)))


def _brightness_slope(dust: Dust) -> float:
    """At the edges of the same annuli."""
    x = dust.disk.belt.extent.outer * np.geomspace(3, 10, 9)
    return _slope(x, edge_on_profile(dust, x).value)
