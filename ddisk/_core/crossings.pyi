from .._types import Array, Indices
from .structs import Impacts, OrbitPairs, Streams

def sites(pairs: OrbitPairs, thickness: float, out: Array, threads: int) -> None: ...
def thresholds(size_i: Array, size_j: Array, strength: Array, out: Array) -> None: ...
def census(
    streams: Streams,
    turns: Array,
    impacts: Impacts,
    farthest: float,
    rows: tuple[int, int],
    counts: Indices,
) -> int: ...
