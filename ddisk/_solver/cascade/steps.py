"""The steps in time of a cascade's history. They owe nothing to the ages that are asked for."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ... import _limits
from ..._description.belt import Belt
from ..._description.schedule import end_of
from ..._types import Array
from .. import supply
from ..spreading import steps

_FLOOR = 0.003  # of the greatest production so far: changes below it need no steps
_JUMP = 0.1  # in the logarithm of production
_ACROSS = steps(9)  # where each piece of the schedule is sampled
_CLOSING = np.array([0.3, 0.08, 1e-3])  # of the last step before a jump, which is cut into these


class Steps(NamedTuple):
    """The edges of the steps in yr, and the mean factor on production in each."""

    edges: Array
    factor: Array

    @property
    def middles(self) -> Array:
        return (self.edges[1:] + self.edges[:-1]) / 2


def plan(belt: Belt, last: float, shortest: float, growth: float) -> Steps:
    """Steps to beyond `last`. After a change in production each is longer by `growth`, a share."""
    known = min(map(end_of, belt.schedule or ()), default=np.inf)
    horizon = (last + shortest) * (1 + growth) ** 3
    if known < (belt.stop or np.inf):
        horizon = min(horizon, max(known, last))
    pieces = supply.pieces(belt, horizon, 1e-2)
    length = (pieces.end - pieces.start)[:, None]
    times = pieces.start[:, None] + length * _ACROSS
    values = np.maximum(np.polynomial.polynomial.polyval(_ACROSS, pieces.powers.T), 0)
    peak = np.maximum.accumulate(values.ravel()).reshape(values.shape)
    level = np.log(values + _FLOOR * np.maximum(peak, _FLOOR * peak.max()) + 1e-300)
    shortest /= math.sqrt(max(peak.max(), 1))
    jumps = 1 + np.flatnonzero(np.abs(level[1:, 0] - level[:-1, -1]) > _JUMP)
    edges = [np.zeros(1)]
    for start, stop in pairwise([0, *jumps, len(times)]):
        some = _stretch(times[start:stop], level[start:stop], shortest, growth)
        edges.append(np.append(some[1:-1], some[-1] - _CLOSING * (some[-1] - some[-2])))
        edges.append(some[-1:])
    every = np.unique(np.concatenate(edges))
    every = every[: np.searchsorted(every[1:] + every[:-1], 2 * last) + 2]
    made = pieces.elapsed(every)
    return Steps(every, np.maximum(np.diff(made) / np.diff(every), 0))


def _stretch(times: Array, level: Array, shortest: float, growth: float) -> Array:
    """The edges from one jump to the next. Both arrays are [piece, sample]."""
    start, span = times[:, :-1].ravel() - times[0, 0], np.diff(times).ravel()
    wanted = 0.6 * growth * span / (np.abs(np.diff(level)).ravel() + 1e-30)
    wanted = np.maximum(wanted, shortest)
    # The step at each sample's start, which is held down by every earlier one's.
    rate = math.log1p(growth)
    limits = np.minimum.accumulate(np.append(shortest, wanted - rate * (start + span)))
    first = np.clip(limits[:-1] + rate * start, shortest, wanted)
    rising = np.minimum((wanted - first) / rate, span)
    counts = np.log1p(rate * rising / first) / rate, (span - rising) / wanted
    clock = np.append(0, np.cumsum(counts[0] + counts[1]))
    _limits.require_within(int(clock[-1]), _limits.CASCADE_STEPS, "steps in time", 0)
    ticks = np.arange(math.ceil(clock[-1]))
    k = np.searchsorted(clock, ticks, side="right") - 1
    early = np.minimum(ticks - clock[k], counts[0][k])
    offset = first[k] * np.expm1(rate * early) / rate + (ticks - clock[k] - early) * wanted[k]
    return np.append(times[0, 0] + start[k] + offset, times[-1, -1])
