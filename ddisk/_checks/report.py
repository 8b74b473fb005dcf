"""Each assumption's figure, and a verdict in words."""

from __future__ import annotations

import textwrap
from typing import Any, NamedTuple

import numpy as np

from .._constants import MICRON
from .._description.values import Range
from .._optics.depth import radial_optical_depth
from .._solver.dust import Dust, require_dust
from .drag import drag_times
from .fragments import fragment_ratio


class Check(NamedTuple):
    """One assumption. It holds while `value` is below `limit`."""

    value: float
    limit: float
    message: str

    @property
    def passed(self) -> bool:
        """Whether the assumption holds."""
        return self.value < self.limit


class Report(NamedTuple):
    """The checks of `check_assumptions`. Print it for the verdicts."""

    fragments: Check  #: bound fragments per primary grain, at the size where that is largest
    shadowing: Check  #: the radial optical depth
    drag: Check  #: collisional lifetime over drag time, at the size where that is largest
    orbit_averaging: Check  #: the share of cross-section in grains with periods over the age

    @property
    def passed(self) -> bool:
        """Whether every assumption holds."""
        return all(check.passed for check in self)

    def __str__(self) -> str:
        lines = (f"{name}: {check.message}" for name, check in zip(self._fields, self, strict=True))
        return "\n".join(textwrap.fill(line, 96, subsequent_indent="    ") for line in lines)


def check_assumptions(dust: Dust, *, smallest_fragment: Any = 0.5) -> Report:
    """Test what the model neglects: fragments, shadows, drag, and the time that orbits take.

    `smallest_fragment` is the radius of the smallest fragments over that of the smallest bound
    grains, the paper's R_s/R_min.
    """
    require_dust(dust)
    smallest = Range(1e-6, 0.99).convert(smallest_fragment, "smallest_fragment")
    return Report(_fragments(dust, smallest), _shadowing(dust), _drag(dust), _averaging(dust))


def _verdict(value: float, limit: float, finding: str, good: str, bad: str) -> Check:
    return Check(float(value), limit, f"{finding} {good if value < limit else bad}")


def _fragments(dust: Dust, smallest: float) -> Check:
    model = dust.model
    sizes = np.geomspace(model._populations.size.min(), model._populations.size.max(), 60)
    ratio = fragment_ratio(dust, smallest, sizes)
    overall = np.average(ratio, weights=sizes ** (1 - dust.disk.grains.size_slope))
    worst = sizes[ratio.argmax()] * model._scales.grain_radius / MICRON
    return _verdict(
        ratio.max(),
        0.1,
        f"Bound fragments would add {overall:.1%} to the number of grains made, and at most"
        f" {ratio.max():.1%}, at {worst:.3g} um.",
        "They can be neglected.",
        "The model leaves them out, so read its production rate as counting them too: the belt"
        " itself loses less.",
    )


def _shadowing(dust: Dust) -> Check:
    depth = float(np.max(radial_optical_depth(dust, longitude=np.arange(0, 360, 2))))
    return _verdict(
        depth,
        0.1,
        f"The radial optical depth is {depth:.2g}.",
        "The dust is fully lit, as assumed.",
        f"The outer dust lacks {-np.expm1(-depth):.0%} of its starlight, so the model is too"
        " bright there and overstates the radiation pressure.",
    )


def _drag(dust: Dust) -> Check:
    lived = np.minimum(dust.lifetime.value, _elapsed(dust))
    ratio = np.where(dust.number > 0, lived / np.minimum(*drag_times(dust)).value, 0)
    return _verdict(
        ratio.max(),
        1.0,
        f"Grains live for at most {ratio.max():.2g} of their Poynting-Robertson time.",
        "Collisions remove them first, as assumed.",
        f"Drag would move {_share(dust, ratio >= 1):.0%} of the cross-section inward before"
        " collisions remove it, so do not trust the halo or the empty inner disk.",
    )


def _averaging(dust: Dust) -> Check:
    populations = dust.model._populations
    orbits = _elapsed(dust) / (populations.period * dust.model._scales.time)
    share = _share(dust, orbits < 1)
    finding = f"{share:.1%} of the cross-section is in grains whose period exceeds the age."
    # One collision's grains set out together, and take a few orbits to spread around them.
    clumped = [
        _share(dust, orbits < 3, populations.origin == k) for k in set(populations.origin) - {0}
    ]
    if max(clumped, default=0) > 0:
        share = max(share, *clumped)
        finding = (
            f"Up to {share:.1%} of a collision's cross-section has made fewer than three orbits."
        )
    return _verdict(
        share,
        0.1,
        finding,
        "Averaging over orbits is sound.",
        "They have not yet filled their orbits, so the model spreads them too far and too evenly.",
    )


def _elapsed(dust: Dust) -> Any:
    """The time since each population's production began."""
    began = np.array([0, *(each.time for each in dust.disk.belt.collisions or ())])
    return (np.inf if dust._age is None else dust._age) - began[dust.model._populations.origin]


def _share(dust: Dust, chosen: Any, among: Any = True) -> float:
    area = among * dust.number * dust.model._populations.size**2
    return float(area[chosen].sum() / area.sum()) if area.any() else 0.0
