from .._types import Array
from .structs import Ellipse, Source

def integrate(
    nodes: Array, shape: Ellipse, light: Source, x: Array, out: Array, threads: int
) -> None: ...
