from .._types import Array
from .structs import Equation, Method, Outputs, Progress

WORK_ROWS: int

def advance(
    equation: Equation,
    method: Method,
    progress: Progress,
    state: Array,
    outputs: Outputs,
    work: Array,
    threads: int,
) -> tuple[float, float, int]: ...
