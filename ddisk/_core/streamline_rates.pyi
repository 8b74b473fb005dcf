from .._types import Array
from .structs import Impacts, Streams

def fill(
    streams: Streams,
    turns: Array,
    impacts: Impacts,
    rows: tuple[int, int],
    rates: Array,
    threads: int,
) -> None: ...
