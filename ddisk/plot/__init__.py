"""Figures. Each function draws on `ax`, or on pyplot's current axes, and returns the axes.

Further keywords, such as `label` and `color`, go to matplotlib for the main curve.
"""

from ._light import brightness, optical_depth
from ._populations import abundances, lifetimes, orbits, size_distribution
from ._sheet import sheet
from ._sky import image

__all__ = [
    "abundances",
    "brightness",
    "image",
    "lifetimes",
    "optical_depth",
    "orbits",
    "sheet",
    "size_distribution",
]
