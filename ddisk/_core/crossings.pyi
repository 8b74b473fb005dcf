from .._types import Array, Indices

def sites(
    beta_i: Array,
    birth_i: Array,
    beta_j: Array,
    birth_j: Array,
    turn: Array,
    thickness: float,
    out: Array,
    threads: int,
) -> None: ...
def thresholds(size_i: Array, size_j: Array, strength: Array, out: Array) -> None: ...
def census(
    beta: Array,
    birth: Array,
    turns: Array,
    thickness: float,
    strength: float,
    farthest: float,
    start: int,
    stop: int,
    counts: Indices,
    threads: int,
) -> int: ...
