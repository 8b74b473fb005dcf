"""What a model file or an ``inputs.pro`` asks for."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._description.disk import Disk
from .._description.observing import Beam, Filter, View
from .._errors import InputError
from .._solver.dust import Dust
from .._solver.model import Model
from .._solver.scheme import Scheme
from .._solver.schemes import resolved
from .._types import Array


@dataclass(frozen=True, eq=False)
class Setup:
    """A disk, its scheme and the ages wanted, as `read_model` returns them."""

    disk: Disk
    scheme: Scheme
    age: float | None = None  #: in yr; None asks for the equilibrium
    times: Array | None = field(default=None, repr=False)  #: further ages to keep, in yr
    wavelength: float | Filter | None = None  #: in µm
    view: View | None = None
    beam: Beam | None = None
    notes: tuple[str, ...] = ()  #: what the file or its reader wants the user to know
    data: tuple[dict[str, Any], ...] = ()  #: the tables that name the files to fit
    free: dict[str, Any] = field(default_factory=dict)  #: as `fit` takes it

    def __post_init__(self) -> None:
        resolved(self.scheme, self.disk)
        if self.times is not None and self.age is None:
            raise InputError("times is given without age; an equilibrium has no history")

    def solve(self) -> Dust:
        """The dust at `age`, with `times` in its history."""
        model = Model(self.disk, self.scheme)
        if self.age is None:
            return model.equilibrium()
        times = np.union1d([] if self.times is None else self.times, [self.age])
        return model.evolve(times)[int(np.searchsorted(times, self.age))]
