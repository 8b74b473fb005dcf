"""What grains can be made of: the choices for ``Grains(material=...)``.

``silicate`` (after Draine 2003; 3.3 g/cm³), ``ice`` (Warren & Brandt 2008; 0.92 g/cm³) and
``carbon`` (amorphous, after Zubko et al. 1996; 1.8 g/cm³) are each a `Material`.
"""

from ._description.material import mix
from ._grains.built_in import built_in as _built_in

silicate = _built_in("silicate")
ice = _built_in("ice")
carbon = _built_in("carbon")

__all__ = ["carbon", "ice", "mix", "silicate"]
