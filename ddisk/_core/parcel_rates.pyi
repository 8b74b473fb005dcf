from .._types import Array, Indices

def add_rates(
    parcels: Array,
    owners: Indices,
    starts: Indices,
    size: Array,
    radius: Array,
    crowding: Array,
    thickness: float,
    strength: float,
    ramp: float,
    mirrored: bool,
    start: int,
    stop: int,
    work: Array,
    rates: Array,
    threads: int,
) -> None: ...
