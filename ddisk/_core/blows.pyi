from .._types import Array
from .structs import Blows, Pairs, Shells

WORK_ROWS: int
PADDING: int

def strike(pairs: Pairs, shells: Shells, field: Array, blows: Blows, work: Array) -> None: ...
