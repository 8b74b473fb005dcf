"""All that a fit or a sweep may vary."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .._description.base import Description, Part, Series, field
from .._description.belt import Belt
from .._description.disk import Disk, Grains, Star
from .._description.observing import View
from .._description.schedule import AGE
from .._observations.nuisances import Nuisances


@dataclass(frozen=True, repr=False)
class State(Description):
    """All that a fit may vary, under the names that users give it."""

    star: Star = field("star", Part(Star))
    belt: Belt = field("belt", Part(Belt))
    grains: Grains = field("grains", Part(Grains))
    view: View = field("view", Part(View))
    age: float | None = field("age", AGE)
    data: tuple[Nuisances, ...] | None = field("what is not the disk", Series(Part(Nuisances)))

    @classmethod
    def of(cls, disk: Disk, view: View | None, age: Any) -> State:
        Part(Disk).convert(disk, "disk")
        return cls(disk.star, disk.belt, disk.grains, View() if view is None else view, age)

    @property
    def disk(self) -> Disk:
        return Disk(self.star, self.belt, self.grains)
