from .._types import Array
from .structs import Spheres

WIDTH: int
SOLID_RATIOS: int
HOLLOW_RATIOS: int

def terms_for(x: float) -> int: ...
def scatter(
    spheres: Spheres,
    cosines: Array,
    ratios: Array,
    waves: Array,
    efficiencies: Array,
    patterns: Array,
) -> None: ...
