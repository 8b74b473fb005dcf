from .._types import Array, Indices

MARGIN: int

def trace(
    dust: Array,
    phase: Array,
    rays: Array,
    step: float,
    origin: float,
    inclination: float,
    thickness: float,
    gaussian: bool,
    eccentricity: float,
    periapse: float,
    weights: Array,
    used: Indices,
    out: Array,
    threads: int,
) -> None: ...
