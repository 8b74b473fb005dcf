"""Where a sampler keeps its chain, whatever that is."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

from .._types import Array


class Checkpoint(Protocol):
    """A chain as [step, walker, column], with a text that identifies its fit."""

    def read(self, identity: str) -> Array: ...
    def write(self, identity: str, labels: list[str], record: Array) -> None: ...


#: Gives the checkpoint that a user's argument names.
Store: TypeAlias = Callable[[Any], Checkpoint]
