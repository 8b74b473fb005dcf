from .._types import Array

def integrate(
    nodes: Array,
    source: Array,
    eccentricity: float,
    periapse: float,
    phase: Array,
    x: Array,
    out: Array,
    threads: int,
) -> None: ...
