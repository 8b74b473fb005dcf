"""How grains scatter light: the choices for ``Grains(phase_function=...)``."""

from ._description.phase import HenyeyGreenstein, Mixture, PhaseFunction, Table

__all__ = ["HenyeyGreenstein", "Mixture", "PhaseFunction", "Table"]
