from .._types import Array
from .structs import Cells, Impacts, ParcelList

def add_rates(
    listed: ParcelList,
    cells: Cells,
    impacts: Impacts,
    ramp: float,
    start: int,
    work: Array,
    rates: Array,
    threads: int,
) -> None: ...
