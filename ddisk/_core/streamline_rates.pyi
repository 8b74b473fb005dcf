from .._types import Array

def fill(
    beta: Array,
    birth: Array,
    size: Array,
    frequency: Array,
    turns: Array,
    thickness: float,
    strength: float,
    start: int,
    stop: int,
    rates: Array,
    threads: int,
) -> None: ...
