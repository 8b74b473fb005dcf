"""``ddisk grains``."""

from __future__ import annotations

import io

import numpy as np
from astropy.table import Table

from .._constants import MICRON
from .._description.disk import Disk
from .._errors import naming
from .._files.access import write_text
from .._files.read_model import read_model
from .._grains.bands import Band
from .._grains.kinds import lit_grains
from .._optics.grains import blowout_radius
from .outputs import require_outputs
from .summary import Summary

_RADII = 10 ** (np.arange(-12, 31) / 6)  # from 0.01 µm to 10 cm
_WAVELENGTHS = (0.6, 24.0, 70.0, 1300.0)


def describe_grains(source: str, output: str | None) -> Summary:
    """Tabulate a model's grains by size."""
    setup = read_model(source)
    figure_path = None if output is None else require_outputs(source, output, ".png")
    own = [] if setup.wavelength is None else [round(Band.of(setup.wavelength).pivot, 4)]
    with naming(source):
        table = _tabulated(setup.disk, np.union1d(_WAVELENGTHS, own))
        blowout = blowout_radius(setup.disk.star, setup.disk.grains)

    summary = Summary(
        f"{source}: {'spheres of its material' if setup.disk.grains.material else 'grey grains'}"
    )
    summary.heading("The grains")
    summary.add("density_g_cm3", "density", setup.disk.grains.density, "{:.4g} g/cm^3")
    radius = None if blowout is None else float(blowout.value)
    summary.add("blowout_radius_um", "blow-out radius", radius, "{:.4g} um")
    summary.values["table"] = {name: table[name].tolist() for name in table.colnames}
    summary.heading(
        f"Temperatures are at {table.meta['distance_au']:.4g} au. kappa is the opacity to"
        f" absorption, in cm^2/g."
    )
    shown = [name for name in table.colnames if not name.startswith("albedo")]
    rows = [shown, *([f"{row[name]:.4g}" for name in shown] for row in table[::3])]
    summary.heading("\n".join("".join(f"{cell:>14}" for cell in row) for row in rows))
    if output is not None and figure_path is not None:
        from .._files.figures import write_figure
        from ..plot import grains

        table.write(text := io.StringIO(), format="ascii.ecsv")
        write_text(output, text.getvalue())
        write_figure(grains(setup.disk), figure_path)
        summary.heading(f"Wrote {output} and {figure_path}")
        summary.values |= {"output": output, "plots": str(figure_path)}
    return summary


def _tabulated(disk: Disk, wavelengths: np.ndarray) -> Table:
    """Each row is a mean over nearby sizes, as the schemes use."""
    lit, distance = lit_grains(disk.star, disk.grains), sum(disk.belt.extent) / 2
    table = Table(meta={"ddisk_format": 1, "distance_au": distance})
    table["radius_um"], table["beta"] = _RADII, lit.beta(_RADII)
    table["temperature_K"] = lit.temperature(
        _RADII, np.arange(len(_RADII)), np.full(len(_RADII), distance)
    )
    absorption = lit.absorption(_RADII, wavelengths)
    for length, absorbed in zip(wavelengths, absorption.T, strict=True):
        table[f"kappa_{length:g}um"] = 0.75 * absorbed / (disk.grains.density * _RADII * MICRON)
    for length, absorbed, scattered in zip(
        wavelengths, absorption.T, lit.scattering(_RADII, wavelengths).T, strict=True
    ):
        table[f"albedo_{length:g}um"] = scattered / (scattered + absorbed)
    return table
