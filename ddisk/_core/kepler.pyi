from .._types import Array, Indices

DENSITY: int
TIME: int
SWEEP: int

def add_orbits(
    what: int,
    beta: Array,
    birth: Array,
    weight: Array,
    row: Indices,
    radius: Array,
    out: Array,
    threads: int,
) -> None: ...
