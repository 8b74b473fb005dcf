from .._types import Array
from .structs import Frame, Rays

WORK: int

def accumulate(flux: Array, step: float, table: Array, threads: int) -> None: ...
def fill(quarter: Rays, frame: Frame, work: Array, out: Array, threads: int) -> None: ...
