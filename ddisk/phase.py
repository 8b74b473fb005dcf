"""How grains scatter light: the choices for `Grains`' `phase_function` and `polarization`."""

from ._description.phase import HenyeyGreenstein, Mixture, PolarizationTable, Rayleigh, Table

__all__ = ["HenyeyGreenstein", "Mixture", "PolarizationTable", "Rayleigh", "Table"]
