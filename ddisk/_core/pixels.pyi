from .._types import Array, Indices

def accumulate(flux: Array, step: float, table: Array) -> None: ...
def fill(
    table: Array,
    step: float,
    rays: Array,
    rows: Indices,
    left: float,
    bottom: float,
    parts: int,
    work: Array,
    out: Array,
    threads: int,
) -> None: ...
