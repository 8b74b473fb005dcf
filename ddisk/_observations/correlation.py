"""Noise that neighbors share, and residuals that a model's misses leave correlated."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import fft

from .._types import Array

_CLIP = 5  # standard deviations, beyond which a pixel is a source and not noise
_LOWEST = 0.25  # of the correlation between neighbors: the lags above it give the noise's shape
_SIGNIFICANT = 3.5  # standard deviations: chance passes it in one fit of 4,000


class PixelNoise(NamedTuple):
    """Pixels at an offset d are correlated by `shared` × exp(−dᵀ `sharpness` d / 2)."""

    shared: float
    sharpness: Array  # [(y, x), (y, x)]

    @classmethod
    def over(cls, pixels: float) -> PixelNoise:
        """Round noise, whose correlations add up to about so many pixels."""
        return cls(1.0 if pixels > 1 else 0.0, np.eye(2) * 2 * np.pi / pixels)

    @classmethod
    def measured(cls, noise: Array) -> PixelNoise | None:
        """From an image of noise with NaN where it is unknown; None if neighbors share nothing."""
        known = np.isfinite(noise)
        if known.sum() < 100 or not (spread := 1.4826 * np.median(np.abs(noise[known]))) > 0:
            return None
        values = np.where(known, np.clip(noise / spread, -_CLIP, _CLIP), 0)
        reach = min(min(noise.shape) // 3, 60)
        pairs, products = (_lagged(each, reach) for each in (known.astype(float), values))
        found = np.where(pairs > 0.1 * known.sum(), products / np.maximum(pairs, 1), 0)
        found /= found[reach, reach]
        found[reach, reach] = 0
        nearest = found[reach - 1 : reach + 2, reach - 1 : reach + 2].max(initial=0)
        if nearest < max(0.1, 5 / math.sqrt(known.sum())):
            return None
        y, x = np.mgrid[-reach : reach + 1, -reach : reach + 1]
        # The lags around zero, out to where the correlation first falls low in most directions.
        distance = np.hypot(y, x)
        high = found > _LOWEST * nearest
        rings = np.rint(distance).astype(int).ravel()
        share = np.bincount(rings, high.ravel()) / np.bincount(rings)
        limit = 1.5 + np.argmax(np.append(share[1:], 0) < 0.2)
        used = (high & (distance < limit)) | ((distance > 0) & (distance < 1.5))
        level = np.maximum(found[used], 0.02 * nearest)
        terms = np.stack([np.ones_like(y), -y * y / 2, -x * y, -x * x / 2], -1)[used]
        top, yy, xy, xx = np.linalg.lstsq(terms * level[:, None], np.log(level) * level, None)[0]
        widths, axes = np.linalg.eigh([[yy, xy], [xy, xx]])
        sharpness = axes * np.maximum(widths, 4 / reach**2) @ axes.T
        return cls(min(math.exp(top), 1), sharpness)

    def between(self, y: Any, x: Any) -> Array:
        """The correlation at these offsets."""
        (yy, xy), (_, xx) = self.sharpness
        fall = np.exp(-(yy * y * y + 2 * xy * x * y + xx * x * x) / 2)
        return np.where((y == 0) & (x == 0), 1, self.shared * fall)

    def applied(self, image: Array) -> Array:
        """The matrix of correlations, times the pixels of an image or of a stack of them."""
        rows, columns = image.shape[-2:]
        reach = math.ceil(4 / math.sqrt(np.linalg.eigvalsh(self.sharpness)[0]))
        shape = [fft.next_fast_len(side + min(reach, side), real=True) for side in (rows, columns)]
        y, x = np.meshgrid(*(fft.fftfreq(side, 1 / side) for side in shape), indexing="ij")
        kernel = self.between(np.rint(y), np.rint(x))
        blurred = fft.irfft2(fft.rfft2(image, shape) * fft.rfft2(kernel), shape)
        return blurred[..., :rows, :columns]


def _lagged(values: Array, reach: int) -> Array:
    """The sums of the products of pixels, for offsets from −`reach` to `reach`."""
    shape = [fft.next_fast_len(side + reach, real=True) for side in values.shape]
    sums = fft.irfft2(np.abs(fft.rfft2(values, shape)) ** 2, shape)
    lags = np.arange(-reach, reach + 1)
    return sums[np.ix_(lags, lags)]


def runs_in_series(residuals: Array, expected: float = 0.0) -> bool:
    """Whether neighbors in a series are more alike than noise of this correlation would be."""
    if len(residuals) < 4 or not (power := float(np.sum(residuals**2))) > 0:
        return False
    found = float(np.sum(residuals[1:] * residuals[:-1])) / power
    # Fisher's transformation makes the excess nearly normal.
    excess = math.atanh(min(found, 0.9999)) - math.atanh(min(expected, 0.9999))
    return excess > max(_SIGNIFICANT * math.sqrt((1 + 2 * expected) / len(residuals)), 0.4)


def patches_in_image(residuals: Array, area: float) -> bool:
    """Whether an image of residuals has larger patches than noise correlated over `area` pixels.

    Noise that is smoothed by a beam is correlated over twice the beam's area, so that is allowed.
    """
    known = np.isfinite(residuals)
    if not (variance := float(np.mean(residuals[known] ** 2))) > 0:
        return False
    side = math.ceil(2 * math.sqrt(area)) + 1
    while 3 * side <= min(residuals.shape):
        rows, columns = (length // side for length in residuals.shape)
        count, total = (
            each[: rows * side, : columns * side].reshape(rows, side, columns, side).sum((1, 3))
            for each in (known, np.where(known, residuals, 0))
        )
        full = count > side**2 / 2
        if full.any():
            excess = np.mean(total[full] ** 2 / count[full]) / (variance * 2 * area)
            if excess > 1.2 + 1.5 * _SIGNIFICANT * math.sqrt(2 / full.sum()):
                return True
        side *= 2
    return False
