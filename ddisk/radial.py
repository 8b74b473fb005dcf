"""Where a belt makes its dust: the choices for ``Belt(radial=...)``.

Give a list of them for several belts whose dust collides together.
"""

from ._description.radial import Gaussian, PowerLaw, Table

__all__ = ["Gaussian", "PowerLaw", "Table"]
