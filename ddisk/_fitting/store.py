"""Where a sampler keeps its chain, whatever that is."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeAlias

from .._types import Array


class Identity(NamedTuple):
    """Fingerprints of all that a chain depends on."""

    sampler: str  # the parameters, their bounds, the walkers and the seed
    data: str
    model: str
    priors: str


class Checkpoint(Protocol):
    """A chain as [step, walker, column], with what identifies its fit."""

    def read(self, identity: Identity) -> Array: ...
    def write(self, identity: Identity, labels: list[str], record: Array) -> None: ...


#: Gives the checkpoint that a user's argument names.
Store: TypeAlias = Callable[[Any], Checkpoint]
