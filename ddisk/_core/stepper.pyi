import numpy as np
from numpy.typing import NDArray

from .._types import Array
from .structs import Equation, Method, Outputs, Progress

WORK_ROWS: int
PANEL_WIDTH: int
SETTLED: float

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
def balance(
    rates: Array, supply: Array, number: Array, loss: Array, rounds: int, threads: int
) -> float: ...
def coarsen(rates: Array, panels: NDArray[np.float32]) -> float: ...
