"""Finding the source in an image of a point, among neighbors and hot pixels."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage

from .._errors import InputError
from .._types import Array

_TOUCHING = np.ones((3, 3))
_NEIGHBOR = 0.15  # of the peak: above the rings and lobes of a telescope's own pattern
_RIVAL = 0.9  # of the peak: too bright to tell from the source


def find_center(values: Array) -> tuple[float, float]:
    """The source's (x, y), to a hundredth of a pixel."""
    values = values / np.abs(values).max()
    # A median has no hot pixels, and keeps any source that is wider than they are.
    smooth = ndimage.median_filter(values, 3, mode="mirror")
    sky = np.median(smooth)
    noise = 1.4826 * np.median(np.abs(values - smooth))
    if min(values.shape) >= 5 and smooth.max() - sky > 5 * noise + 1e-12:
        height = smooth.max() - sky
        y, x = _resolved((values - sky) / height, (smooth - sky) / height)
    else:
        y, x = _unresolved(values / values.max())
    return round(float(x), 2) + 0.0, round(float(y), 2) + 0.0


def _unresolved(values: Array) -> Array:
    """The centroid of a source of very few pixels."""
    source = _patch(values > 0.05, values)
    others = np.where(source, 0, values)
    if others.max() > 2 * _NEIGHBOR:
        raise _ambiguous(_brightest(values), _brightest(others))
    return np.array(ndimage.center_of_mass(values * source))


def _resolved(values: Array, smooth: Array) -> Array:
    """The (y, x) of the brightest source. The highest value in `smooth` is 1."""
    core = _patch(smooth >= 0.5, smooth)
    if ndimage.binary_fill_holes(core).sum() > 1.05 * core.sum():  # a ring, as out of focus
        return np.array(ndimage.center_of_mass((smooth - 0.49) * core))
    width = max(2 * math.sqrt(core.sum() / math.pi), 2)  # at half maximum
    peaks, heights = _peaks(values, smooth, width)
    # A stamp is cut around its source, so a fainter peak in its middle may be the one meant.
    central = np.hypot(*(peaks - (np.array(values.shape) - 1) / 2).T) < width / 2 + 1
    rivals = (heights > _RIVAL) | (central & ~central[0])
    if rivals[1:].any():
        raise _ambiguous(peaks[0], peaks[1:][rivals[1:]][0])
    near = np.hypot(*(peaks - peaks[0]).T) < 2.5 * width
    if near.sum() > 1:
        return _fitted(values, peaks[near][:4], heights[near][:4], width).center
    own = smooth * (np.hypot(*(np.indices(values.shape) - peaks[0][:, None, None])) < 2.5 * width)
    core = _patch(own >= own.max() / 2, own)
    middle = np.array(ndimage.center_of_mass((own - 0.49 * own.max()) * core))
    return _single(values, core, middle, width)


def _peaks(values: Array, smooth: Array, width: float) -> tuple[Array, Array]:
    """The sources' (y, x), from the brightest down, and their fluxes over its."""
    side = 2 * math.ceil(width / 2) + 1
    tops = (smooth == ndimage.maximum_filter(smooth, side)) & (smooth > _NEIGHBOR)
    labels, count = ndimage.label(tops, _TOUCHING)
    index = np.arange(1, count + 1)
    # The median of a narrow peak depends on where it falls among the pixels. Its flux does not.
    capped = np.minimum(values, 2 * ndimage.rank_filter(values, -2, 3, mode="constant"))
    flux = np.array(ndimage.maximum(ndimage.uniform_filter(capped, side), labels, index))
    order = np.argsort(-flux, kind="stable")
    peaks = np.array(ndimage.center_of_mass(tops, labels, index))
    return peaks[order], flux[order] / max(flux.max(), 1e-9)


def _single(values: Array, core: Array, middle: Array, width: float) -> Array:
    """The (y, x) of a core with one peak, which may hide a close neighbor in its flank."""
    alone = _fitted(values, middle[None], np.ones(1), width)
    if core.sum() < 7 or alone.misfit < 0.01:
        return alone.center
    spreads, axes = np.linalg.eigh(np.cov(np.nonzero(core)))
    ends = middle + np.outer([1, -1], axes[:, 1]) * math.sqrt(spreads[1])
    pair = _fitted(values, ends, np.full(2, 0.7), width)
    first, second = np.argsort(-pair.heights)
    if pair.misfit < alone.misfit / 3 and 0 < pair.heights[second] < _RIVAL * pair.heights[first]:
        return pair.places[first]
    return alone.center


class _Sources(NamedTuple):
    places: Array  # [source, (y, x)]
    heights: Array
    misfit: float  # of a usual pixel, over the peak
    strayed: bool  # the first source left the peak where it began

    @property
    def center(self) -> Array:
        if self.strayed:
            raise InputError("the psf has no clear peak; give center, as the source's (x, y)")
        return self.places[0]


def _fitted(values: Array, peaks: Array, heights: Array, width: float) -> _Sources:
    """Gaussians of one shape, fitted about these peaks with little weight on outliers."""
    from scipy.optimize import least_squares  # slow to load, and most images need no PSF

    reach = 0.6 * width + 1
    low = np.maximum(np.floor(peaks.min(0) - reach), 0).astype(int)
    high = np.minimum(np.ceil(peaks.max(0) + reach) + 1, values.shape).astype(int)
    places = np.mgrid[low[0] : high[0], low[1] : high[1]].reshape(2, -1).T
    places = places[np.linalg.norm(places[:, None] - peaks, axis=2).min(1) <= reach]
    seen = np.clip(values[tuple(places.T)], -1, 50)

    def misses(guess: Array) -> Array:
        (floor, yy, xy, xx), sources = guess[:4], guess[4:].reshape(-1, 3)
        y, x = ((places[:, None] - peaks) / width - sources[:, 1:]).T
        return floor + sources[:, 0] @ np.exp2(-((yy * y + xy * x) ** 2) - (xx * x) ** 2) - seen

    guess = np.append([0, 2, 0, 2], np.column_stack([heights, np.zeros_like(peaks)]))
    for loss in "soft_l1", "cauchy":  # the first finds the peak; the second ignores outliers
        guess = least_squares(misses, guess, loss=loss, f_scale=0.1, max_nfev=100).x
    sources = guess[4:].reshape(-1, 3)
    return _Sources(
        places=peaks + width * sources[:, 1:],
        heights=sources[:, 0],
        misfit=float(np.percentile(np.abs(misses(guess)), 75)),
        strayed=not np.hypot(*sources[0, 1:]) < 0.75,
    )


def _patch(chosen: Any, values: Array) -> Array:
    """The chosen pixels that are joined to the brightest."""
    labels = ndimage.label(chosen, _TOUCHING)[0]
    return labels == labels[_brightest(values)]


def _brightest(values: Array) -> tuple[Any, ...]:
    return np.unravel_index(values.argmax(), values.shape)


def _ambiguous(first: Any, second: Any) -> InputError:
    return InputError(
        f"the psf has peaks at ({first[1]:.0f}, {first[0]:.0f}) and ({second[1]:.0f},"
        f" {second[0]:.0f}), and either may be the source; give center, as its (x, y)"
    )
