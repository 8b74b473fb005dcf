import numpy as np
from numpy.typing import NDArray

from .._types import Array
from .structs import Equation, Method, Outputs, Progress

WORK_ROWS: int

def losses(rates: Array, number: Array, out: Array, threads: int) -> None: ...
def advance(
    equation: Equation,
    method: Method,
    progress: Progress,
    state: Array,
    outputs: Outputs,
    work: Array,
    threads: int,
) -> tuple[float, float, int]: ...
def coarsen(rates: Array, out: NDArray[np.float32]) -> float: ...
