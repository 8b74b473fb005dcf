from .._types import Array, Indices

def spread(
    edges: Array,
    spans: Array,
    values: Array,
    stream: Indices,
    slices: Array,
    rings: Indices,
    weights: Array,
    out: Array,
    threads: int,
) -> None: ...
