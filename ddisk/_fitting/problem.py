"""A model, its data and its free parameters, as plain functions of a vector."""

from __future__ import annotations

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._description.base import Description, Part, field, numeric_field
from .._description.belt import Belt
from .._description.disk import Disk, Grains, Star
from .._description.observing import View
from .._description.schedule import AGE
from .._errors import InputError
from .._solver.dust import Dust
from .._solver.scheme import Scheme
from .._types import Array
from .data import Data, Match
from .observed_image import ObservedImage
from .parameters import Parameter
from .recent import Recent


@dataclass(frozen=True, repr=False)
class State(Description):
    """All that a fit may vary, under the names that users give it."""

    star: Star = field("star", Part(Star))
    belt: Belt = field("belt", Part(Belt))
    grains: Grains = field("grains", Part(Grains))
    view: View = field("view", Part(View))
    age: float | None = field("age", AGE)

    @classmethod
    def of(cls, disk: Disk, view: View | None, age: Any) -> State:
        Part(Disk).convert(disk, "disk")
        return cls(disk.star, disk.belt, disk.grains, View() if view is None else view, age)

    @property
    def disk(self) -> Disk:
        return Disk(self.star, self.belt, self.grains)


class FitProblem:
    """The posterior of a fit, for any sampler. It and its methods can be pickled.

    It takes the arguments of `fit`. A vector holds the parameters in the order of `free`, with a
    scale as its logarithm to base 10; `labels` says which. The scheme's resolution is fixed at
    that of `disk`.
    """

    def __init__(
        self, disk: Disk, scheme: Scheme, data: Any, *, free: Mapping[str, Any], age: Any = None,
        view: View | None = None,
    ) -> None:  # fmt: skip
        listed = tuple(data) if isinstance(data, list | tuple) else (data,)
        if not listed or not all(isinstance(each, Data) for each in listed):
            raise InputError(
                "data must be a Profile, an ObservedImage, Photometry, or a list of them"
            )
        self.data: tuple[Any, ...] = listed
        self._start = State.of(disk, view, age)
        self._images = [each for each in listed if isinstance(each, ObservedImage)]
        if self._images:
            if view is None:
                raise InputError(
                    "view is missing; an image needs its inclination and position_angle"
                )
            frame = self._images[0].view
            star_x, star_y = frame.star
            self._start = self._start.replace(
                view=self._framed(view, frame.replace(star_x=star_x, star_y=star_y))
            )
        if not isinstance(free, Mapping) or not free:
            raise InputError(
                f"free is {free!r}; it must map names to bounds, as {{'belt.outer': (50, 200)}}"
            )
        self._parameters = [
            Parameter(name, *numeric_field(self._start, name), given)
            for name, given in free.items()
        ]
        for each in self._parameters:
            if each.name.startswith("view.") and not self._images:
                raise InputError(f"{each.name} is free, but no image is among the data")
        self._start = self._state(
            [
                each.from_place(place)
                for each, place in zip(self._parameters, self._first_places(), strict=True)
            ]
        )
        resolved = Part(Scheme).convert(scheme, "scheme")._resolve(self._start.disk)
        self._recent = Recent(resolved, keep=len(self._parameters) + 1)

    def __repr__(self) -> str:
        return f"<FitProblem: {', '.join(self.names)}>"

    @property
    def names(self) -> list[str]:
        """The free parameters."""
        return [each.name for each in self._parameters]

    @property
    def labels(self) -> list[str]:
        """What each entry of a vector is, such as ``log10(belt.outer / au)``."""
        return [each.label for each in self._parameters]

    @property
    def scheme(self) -> Scheme:
        """The scheme, at its fixed resolution."""
        return self._recent.scheme

    def values(self, vector: Any) -> dict[str, Any]:
        """The parameters that a vector stands for, with their units."""
        pairs = zip(self._parameters, self._checked(vector), strict=True)
        return {each.name: each.with_unit(each.value(entry)) for each, entry in pairs}

    def prior_transform(self, cube: Any) -> Array:
        """The vector for a point in the unit cube, as nested samplers ask."""
        pairs = zip(self._parameters, self._checked(cube), strict=True)
        return np.array([each.from_share(share) for each, share in pairs])

    def log_prior(self, vector: Any) -> float:
        """The logarithm of the prior density. Bounds make it even in the vector's entries."""
        pairs = zip(self._parameters, self._checked(vector), strict=True)
        return sum(each.log_prior(entry) for each, entry in pairs)

    def log_likelihood(self, vector: Any) -> float:
        """−χ²/2, up to a constant; −∞ for an impossible disk, such as one with inner over outer.

        A free scale takes its best value, and an unknown scatter is integrated out.
        """
        return self._likelihood(self._checked(vector))[0]

    def log_probability(self, vector: Any) -> float:
        """The sum of `log_prior` and `log_likelihood`."""
        prior = self.log_prior(vector)
        return prior + self.log_likelihood(vector) if prior > -math.inf else prior

    def _checked(self, vector: Any) -> list[float]:
        entries = np.asarray(vector, float)
        if entries.shape != (len(self._parameters),):
            raise InputError(f"the vector has shape {entries.shape}; it must hold {self.labels}")
        return entries.tolist()

    def _first_places(self) -> Array:
        """The start, for the optimizer: the model's own values, or else the middle."""
        places = [0.5 if p.start is None else p.place(p.start) for p in self._parameters]
        # Off the bounds, so that an eccentricity that starts at 0 already gets the lopsided grid.
        return np.clip(places, 1e-9, 1 - 1e-9)

    def _state(self, vector: Any) -> State:
        changes = {}
        for each, entry in zip(self._parameters, vector, strict=True):
            value = float(each.value(entry))
            # The logarithm's rounding must not carry a bound out of the field's range.
            near = min(max(value, each.low), each.high)
            changes[each.name] = near if math.isclose(value, near, rel_tol=1e-12) else value
        return self._start.replace(changes)

    def _compare(self, vector: Any) -> tuple[Dust, list[Match]]:
        state = self._state(vector)
        dust = self._recent.solve(state.disk, state.age)
        return dust, [
            each._match(each._predict(dust, self._view_of(each, state))) for each in self.data
        ]

    def _view_of(self, data: Data, state: State) -> View:
        """The frame's free fields belong to the first image. Later ones share its orientation."""
        if isinstance(data, ObservedImage) and data is not self._images[0]:
            return self._framed(state.view, data.view)
        return state.view

    @staticmethod
    def _framed(view: View, frame: View) -> View:
        return view.replace(
            {name: getattr(frame, name) for name in ("pixel_scale", "shape", "star_x", "star_y")}
        )

    def _likelihood(self, vector: Any) -> tuple[float, Dust | None]:
        try:
            dust, matches = self._compare(vector)
        except (InputError, OverflowError):
            self._compare(self._vector(self._first_places()))  # a fault of the setup is raised
            return -math.inf, None
        return self._log_likelihood(matches), dust

    def _log_likelihood(self, matches: list[Match]) -> float:
        total = 0.0
        for each, match in zip(self.data, matches, strict=True):
            square = float(np.einsum("i,i", match.residuals, match.residuals))
            count = each._independent - (not each.calibrated)
            total -= square / 2 if each._has_errors else count / 2 * math.log(square + 1e-300)
        return total

    def _vector(self, places: Array) -> list[float]:
        return [
            each.from_place(place) for each, place in zip(self._parameters, places, strict=True)
        ]

    def _with_scheme(self, scheme: Scheme) -> FitProblem:
        other = copy.copy(self)
        other._recent = Recent(scheme, keep=len(self._parameters) + 1)
        other._recent.solves = self._recent.solves
        return other
