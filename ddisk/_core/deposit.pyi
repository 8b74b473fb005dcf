import numpy as np
from numpy.typing import NDArray

from .._types import Array, Indices

PADDING: int

def spread(
    tops: Array,
    spans: Array,
    values: Array,
    stream: Indices,
    slices: Array,
    rings: Indices,
    weights: Array,
    work: Array,
    out: Array,
    threads: int,
) -> None: ...
def collect(
    sums: Array,
    first_family: int,
    first_population: int,
    ring_step: int,
    parcels: Array,
    places: NDArray[np.intc],
) -> None: ...
def sort(
    parcels: Array, places: NDArray[np.intc], free: Indices, out: Array, owners: Indices
) -> None: ...
