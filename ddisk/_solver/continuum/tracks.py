"""Orbits cut into segments, each with its share of the period and its velocity.

Their values are the share of the time, and if wanted that times v_r √r and times v_θ √r.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ..._description.belt import Belt
from ..._types import Array
from ..spreading import Tracks, blowout, steps, stretched
from .sizes import Sizes


def time_within(reach: Array, offset: Array) -> Array:
    """The share of its period that a grain spends within 1 + `offset` times its periapse."""
    above, below = np.sqrt(np.minimum(offset, reach)), np.sqrt(np.maximum(reach - offset, 0))
    return (2 * np.arctan2(above, below) - above * below / (1 + reach / 2)) / np.pi


@lru_cache(maxsize=4)
def from_circles(sizes: Sizes, streams: int, each: int) -> Tracks:
    """The outward halves of the orbits from circular parents, in `streams` × `each` segments."""
    reach, beta = sizes.reach[:, None], sizes.beta[:, None]
    # Short segments near the periapse resolve a narrow belt.
    height = np.log1p(reach) * np.sin(np.pi / 2 * steps(2 * streams * each + 1) ** 1.5) ** 2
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
    spans = np.stack([low - wider, high + wider], -1)
    return Tracks(spans, values, np.arange(streams * each) // each)


def from_ellipses(
    belt: Belt, sizes: Sizes, longitude: Array, phases: int, segments: int, moving: bool
) -> tuple[Array, Array]:
    """Spans and values of whole orbits, as [longitude, size, phase, segment, ...].

    The phases are those of the parents' free eccentricity. Values have velocities if `moving`.
    """
    release = longitude[:, None, None, None]
    free = belt.free_eccentricity * np.exp(2j * np.pi * (np.arange(phases) + 0.5) / phases)
    parent = belt.eccentricity + free[:, None]
    beta = 2 * sizes.beta[:, None, None] * blowout(parent, release)
    vector = (parent + beta * np.exp(1j * release)) / (1 - beta)
    e, latus = np.abs(vector), 1 - np.abs(parent) ** 2

    # Steps are even in an anomaly between the true and the eccentric, and short near the release.
    ratio = ((1 + e) / (1 - e)) ** 0.25
    first = release - np.angle(vector)
    turn = 2 * np.pi * steps(segments + 1)
    between = stretched(first, 1 / ratio) + (turn - 0.7 * np.sin(turn))
    true, eccentric = stretched(between, ratio), stretched(between, 1 / ratio)
    angle = true + (release - first)
    nearness = 1 + e * np.cos(true)  # the semilatus rectum over the radius
    shell = (1 + belt.eccentricity * np.cos(angle)) / (1 - belt.eccentricity**2)
    height = np.log(latus / (1 - beta) * shell / nearness)

    # Parents of each phase linger at this longitude for their own time.
    lingering = latus**1.5 * (blowout(parent, release) / latus) ** 2
    share = np.diff(eccentric - e * np.sin(eccentric)) / (2 * np.pi)
    share *= lingering / lingering.sum(2, keepdims=True)
    values = share[..., None]
    if moving:
        middle = (true[..., 1:] + true[..., :-1]) / 2
        nearness = 1 + e * np.cos(middle)
        speed = np.sqrt((1 - beta) / nearness)
        values = values * np.stack(
            [np.ones_like(share), speed * e * np.sin(middle), speed * nearness], -1
        )

    # Each orbit stands for its neighbours in longitude and size too.
    spans = np.empty((*share.shape, 5))
    middle, extent, blur = _middle_range_blur(height)
    half = np.hypot(extent, blur) / 2
    spans[..., 0], spans[..., 1] = middle - half, middle + half
    spans[..., 2], spans[..., 3], spans[..., 4] = _middle_range_blur(angle / (2 * np.pi))
    return spans, values


def _middle_range_blur(edges: Array) -> tuple[Array, Array, Array]:
    middle = (edges[..., 1:] + edges[..., :-1]) / 2
    steps = [np.gradient(middle, axis=axis) ** 2 for axis in (0, 1) if middle.shape[axis] > 1]
    return middle, np.abs(np.diff(edges)), np.sqrt(np.sum(steps, 0))


def in_families(array: Array, arcs: int, sizes: int) -> Array:
    """[longitude, size, ..., last] as [family, segment, last], for `arcs` × `sizes` families."""
    split = array.reshape(arcs, len(array) // arcs, sizes, -1, array.shape[-1])
    return np.ascontiguousarray(split.swapaxes(1, 2)).reshape(arcs * sizes, -1, array.shape[-1])
