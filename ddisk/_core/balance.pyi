import numpy as np
from numpy.typing import NDArray

from .._types import Array

PANEL_WIDTH: int
SETTLED: float

def losses(rates: Array, number: Array, out: Array, threads: int) -> None: ...
def settle(
    rates: Array, supply: Array, number: Array, loss: Array, rounds: int, threads: int
) -> float: ...
def coarsen(rates: Array, unit: float, panels: NDArray[np.float32]) -> None: ...
