from .._types import Array
from .structs import Orbits

DENSITY: int
TIME: int
SWEEP: int

def add_orbits(what: int, orbits: Orbits, radius: Array, out: Array, threads: int) -> None: ...
