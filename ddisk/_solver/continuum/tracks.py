"""Orbits cut into segments, each with its share of the period and its velocity."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ... import _core
from ..._core.threads import get_threads
from ..._types import Array, Indices
from .sizes import Sizes, steps
from .space import Slices


class Tracks(NamedTuple):
    """The orbits of each family, for a birth radius of 1. Arrays are [family, segment, ...]."""

    spans: Array  # the least and greatest logarithm of radius
    values: Array  # the share of the time; then, if wanted, that times v_r √r and times v_θ √r
    places: Indices  # the sector, and the stream: a class of like velocities

    def spread(self, edges: Array, slices: Slices, weights: Array, shape: tuple[int, int]) -> Array:
        """Their values as [family, sector, shell, ring, stream, value].

        `weights` is [family, slice], and `shape` counts the sectors and the streams.
        """
        sectors, streams = shape
        out = np.zeros(
            (
                len(weights),
                sectors,
                len(edges) - 1,
                slices.ring[-1] + 1,
                streams,
                self.values.shape[2],
            )
        )
        _core.deposit.spread(
            edges, self.spans, self.values, self.places, slices.spans, slices.ring, weights, out,
            get_threads(),
        )  # fmt: skip
        return out

    def part(self, families: slice) -> Tracks:
        return Tracks(self.spans[families], self.values[families], self.places[families])


def time_within(reach: Array, offset: Array) -> Array:
    """The share of its period that a grain spends within 1 + `offset` times its periapse."""
    above, below = np.sqrt(np.minimum(offset, reach)), np.sqrt(np.maximum(reach - offset, 0))
    return (2 * np.arctan2(above, below) - above * below / (1 + reach / 2)) / np.pi


def outbound(sizes: Sizes, streams: int, each: int) -> Tracks:
    """The outward halves of the orbits from a circular belt, in `streams` × `each` segments."""
    reach, beta = sizes.reach[:, None], sizes.beta[:, None]
    # Short segments near the periapse resolve a narrow belt.
    step = steps(2 * streams * each + 1)
    height = np.log1p(reach) * np.sin(np.pi / 2 * step**1.5) ** 2
    offset = np.expm1(height)
    offset[:, -1] = sizes.reach
    share = np.diff(time_within(reach, offset[:, ::2]))
    middle = offset[:, 1::2]
    radial = np.sqrt(middle * (2 * beta - middle / (1 + middle)))
    values = share[..., None] * np.stack([np.ones_like(share), radial, (1 + middle) ** -0.5], -1)

    # A size stands for its neighbours too, whose orbits reach a little more or less far.
    blur = middle / (1 + reach) * sizes.stretch[:, None] / (len(reach) - 1)
    low, high = height[:, :-2:2], height[:, 2::2]
    wider = (np.hypot(high - low, blur) - (high - low)) / 2
    places = np.zeros((*share.shape, 2), np.int64)
    places[..., 1] = np.arange(streams * each) // each
    return Tracks(np.stack([low - wider, high + wider], -1), values, places)
