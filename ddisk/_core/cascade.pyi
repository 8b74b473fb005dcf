from .._types import Array
from .structs import Blows, Grades, OrbitGrid, Outcome, Step

def work_size(sizes: int, shapes: int, shells: int) -> int: ...
def sweep(
    grades: Grades, orbits: OrbitGrid, blows: Blows, step: Step, outcome: Outcome, work: Array
) -> None: ...
