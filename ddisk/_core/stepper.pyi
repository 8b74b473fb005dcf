import numpy as np
from numpy.typing import NDArray

from .._types import Array

WORK_ROWS: int

def losses(rates: Array, number: Array, out: Array, threads: int) -> None: ...
def advance(
    rates: Array,
    supply: Array,
    length: float,
    nodes: Array,
    derivative: Array,
    tolerance: float,
    state: Array,
    time: float,
    step: float,
    attempts: int,
    times: Array,
    rows: NDArray[np.intp],
    out: Array,
    work: Array,
    threads: int,
) -> tuple[float, float, int]: ...
