"""A disk's outline is the same whichever side is the nearer, and no descent crosses between."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._errors import InputError
from .._types import Array
from .objective import Objective
from .search import Search
from .state import State


class OtherSide(NamedTuple):
    """The best fit with the other side near."""

    state: State
    worse: float  # its χ², less that of the chosen side
    allowed: bool  # whether the bounds hold it


def compare_sides(search: Search, places: Array) -> tuple[Array, OtherSide | None]:
    """The places of the better near side, and what was found for the other."""
    problem = search.problem
    if not {"view.position_angle", "view.inclination"} & set(problem.names):
        return places, None
    state, cost = problem.state(problem.vector(places)), search.cost(places)
    mirrors = _mirrors(state, "belt.periapse" in problem.names)
    for changes in mirrors:
        if (start := _places(problem, places, changes)) is None or search.cost(start) == math.inf:
            continue
        other = search.descend(start, 14, 1e-3)
        found, worse = problem.state(problem.vector(other)), 2 * (search.cost(other) - cost)
        if _is_same_side(found, state):
            return other if worse < 0 else places, None
        if worse < -0.01:
            return other, OtherSide(state, -worse, True)
        return places, OtherSide(found, worse, True)
    try:
        flipped = state.replace(mirrors[0])
        own, mirrored = (
            problem.log_likelihood(problem.compare_state(each)[1]) for each in (state, flipped)
        )
    except InputError:
        return places, None
    return places, OtherSide(flipped, 2 * (own - mirrored), False)


def _mirrors(state: State, turn_periapse: bool) -> list[dict[str, float]]:
    """The two ways to swap the near side, each of which keeps the periapse's place on the sky."""
    view, periapse = state.view, state.belt.periapse
    turned = {"view.position_angle": (view.position_angle + 180) % 360}
    tipped = {"view.inclination": 180 - view.inclination}
    if turn_periapse:
        turned["belt.periapse"], tipped["belt.periapse"] = (periapse + 180) % 360, -periapse
    return [turned, tipped]


def _places(problem: Objective, places: Array, changes: dict[str, float]) -> Array | None:
    """The places with these changes, or None if the view's is not free to make."""
    moved = places.copy()
    for name, value in changes.items():
        if name not in problem.names:
            return None
        index = problem.names.index(name)
        each = problem.parameters[index]
        if name.startswith("view.") and not each.low <= each.turned(value) <= each.high:
            return None
        moved[index] = each.place(value)
    return moved


def _is_same_side(first: State, second: State) -> bool:
    turn = np.radians(first.view.position_angle - second.view.position_angle)
    tilts = np.radians([first.view.inclination, second.view.inclination])
    return bool(np.cos(turn) * np.prod(np.cos(tilts)) > 0)
