"""Where a belt makes its dust: the choices for ``Belt(radial=...)``.

Give a list of them for several belts whose dust collides together. For `Prescribed`, a profile is
the mass per unit radius.
"""

from ._description.radial import Gaussian, PowerLaw, Table, TwoPowerLaws

__all__ = ["Gaussian", "PowerLaw", "Table", "TwoPowerLaws"]
