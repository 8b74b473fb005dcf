"""The mean brightness along a strip through an image, with errors that allow for shared noise."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._errors import InputError
from .._types import Array
from .correlation import PixelNoise

_CLEAR = 20  # degrees from the strip, beyond which the sky is taken to be blank
_PROBES = 12  # bins whose correlation with the others stands for all


class Pixels(NamedTuple):
    """An image, with NaN where it is masked."""

    values: Array
    noise: Array | None
    correlated: float  # the stated number of pixels that share their noise
    offsets: Callable[[float], tuple[Array, Array]]  # along and across a position angle


class Strip(NamedTuple):
    """Its bins, in order along it."""

    x: Array
    brightness: Array
    error: Array
    correlation: Array  # between bins 1, 2, ... apart


def extract(image: Pixels, angle: float, width: float, step: float) -> Strip:
    """The strip toward a position angle. Lengths are in the unit of the image's offsets."""
    known = np.isfinite(image.values)
    count = int(np.hypot(*image.offsets(0))[known].max() / step) + 1

    def binned(turn: float) -> Array:
        """Each pixel's bin, or one beyond the last."""
        along, across = image.offsets(angle + turn)
        inside = known & (np.abs(across) <= width / 2)
        return np.where(inside, np.floor(along / step).astype(int) + count, 2 * count)

    def means(bins: Array, values: Array) -> Array:
        sums, number = (
            np.bincount(bins.ravel(), each, 2 * count + 1) for each in (values.ravel(), None)
        )
        with np.errstate(invalid="ignore"):
            return sums[:-1] / number[:-1]

    bins = binned(0)
    x, brightness = means(bins, image.offsets(angle)[0]), means(bins, image.values)
    shared = _shared_noise(image, angle, step)
    noise = np.where(known, 1 if image.noise is None else image.noise, 0)
    error, correlation = _bin_noise(bins, 2 * count, noise, shared)
    if image.noise is None:
        turns = range(_CLEAR, 181 - _CLEAR, 10)
        blank = np.array([means(binned(turn), image.values) for turn in turns])
        blank = np.ma.masked_invalid(np.concatenate([blank, blank[:, ::-1]]))
        error = np.where(blank.count(0) >= 5, blank.std(0, ddof=1).filled(np.nan), np.nan)
        error = _steadied(error, 1 + 2 * len(correlation))
    good = np.isfinite(brightness) & (error > 0)
    if not good.any():
        raise InputError("no bin of the strip has both data and an error; give the image's noise")
    return Strip(x[good], brightness[good], error[good], correlation)


def _shared_noise(image: Pixels, angle: float, step: float) -> PixelNoise:
    """As the blank sky shows it, if that holds noise at all; or else as it is stated."""
    along, across = image.offsets(angle)
    blank = np.isfinite(image.values) & (
        np.abs(across) > np.tan(np.radians(_CLEAR)) * np.abs(along)
    )
    stated = PixelNoise.over(image.correlated)
    if not blank.any():
        return stated
    values = image.values[blank]
    if image.noise is None:
        rings = (np.hypot(along, across)[blank] / (4 * step)).astype(int)
        number = np.maximum(np.bincount(rings), 1)
        values = values - (np.bincount(rings, values) / number)[rings]
        values /= np.sqrt(np.bincount(rings, values**2) / number)[rings] + 1e-300
    else:
        values = values / image.noise[blank]
        values -= np.median(values)
        if not 0.5 < 1.4826 * np.median(np.abs(values)) < 2:
            return stated
    sky = np.full(blank.shape, np.nan)
    sky[blank] = values
    return PixelNoise.measured(sky) or stated


def _bin_noise(bins: Array, count: int, noise: Array, shared: PixelNoise) -> tuple[Array, Array]:
    """Each bin's error, and the mean correlation between bins 1, 2, ... apart."""
    number = np.bincount(bins.ravel(), minlength=count + 1)[:-1]
    y, x = np.nonzero(bins < count)
    members = np.split(np.argsort(bins[y, x], kind="stable"), np.cumsum(number)[:-1])

    def covariance(first: int, second: int) -> float:
        own, other = members[first][:, None], members[second]
        # A very wide bin is judged by an even sample of its pixels.
        own = own[:: 1 + own.size * other.size // 1_000_000]
        terms = shared.between(y[own] - y[other], x[own] - x[other])
        return float(np.mean(terms * noise[y[own], x[own]] * noise[y[other], x[other]]))

    filled = np.flatnonzero(number).tolist()
    error = np.full(count, np.nan)
    error[filled] = [covariance(each, each) ** 0.5 for each in filled]
    probes, correlation = filled[:: len(filled) // _PROBES + 1], []
    for lag in range(1, count if shared.shared else 0):
        pairs = [(each, each + lag) for each in probes if each + lag < count and number[each + lag]]
        found = [covariance(*pair) / (error[pair[0]] * error[pair[1]]) for pair in pairs]
        if not found or np.mean(found) < 0.005:
            break
        correlation.append(np.mean(found))
    return error, np.minimum(correlation, 1 - 1e-9)


def _steadied(error: Array, span: int) -> Array:
    """Errors from a few blank bins are noisy, and chance low ones would get too much weight."""
    known = error > 0
    window = np.hanning(min(span, 15) + 2)
    logs, weight = (
        np.convolve(each, window)[len(window) // 2 :][: len(error)]
        for each in (np.log(np.where(known, error, 1)), known)
    )
    return np.where(known, np.exp(logs / np.maximum(weight, 1e-300)), error)
