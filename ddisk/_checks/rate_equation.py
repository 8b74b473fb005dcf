"""What `Continuum` and `Streamlines` neglect: fragments, shadows, drag and the time orbits take."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._constants import MICRON
from .._solver.dust import Dust
from .._solver.rate_equation.solver import RateSolver
from .drag import drag_times
from .fragments import fragment_ratio
from .solved import equation_of
from .verdicts import Check, area_share, in_words, shadowing, verdict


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
        return in_words(self)


def report(dust: Dust, smallest: float) -> Report:
    """`smallest` is the smallest fragments' radius over the smallest bound grains'."""
    solver = equation_of(dust, "these checks")
    return Report(
        _fragments(dust, solver, smallest),
        shadowing(dust),
        _drag(dust, solver),
        _averaging(dust, solver),
    )


def _fragments(dust: Dust, solver: RateSolver, smallest: float) -> Check:
    sizes = np.geomspace(solver.launches.size.min(), solver.launches.size.max(), 60)
    ratio = fragment_ratio(dust, smallest, sizes)
    overall = np.average(ratio, weights=sizes ** (1 - dust.disk.grains.size_slope))
    worst = sizes[ratio.argmax()] * solver.scales.grain_radius / MICRON
    return verdict(
        ratio.max(),
        0.1,
        f"Bound fragments would add {overall:.1%} to the number of grains made, and at most"
        f" {ratio.max():.1%}, at {worst:.3g} um.",
        "They can be neglected.",
        "The model leaves them out, so read its production rate as counting them too: the belt"
        " itself loses less. Cascade follows them.",
    )


def _drag(dust: Dust, solver: RateSolver) -> Check:
    lived = np.minimum(dust.lifetime.value, _elapsed(dust, solver))
    ratio = np.where(dust.number > 0, lived / np.minimum(*drag_times(dust)).value, 0)
    return verdict(
        ratio.max(),
        1.0,
        f"Grains live for at most {ratio.max():.2g} of their Poynting-Robertson time.",
        "Collisions remove them first, as assumed.",
        f"Drag would move {area_share(dust, ratio >= 1):.0%} of the cross-section inward before"
        " collisions remove it, so do not trust the halo or the empty inner disk.",
    )


def _averaging(dust: Dust, solver: RateSolver) -> Check:
    populations = solver.launches
    orbits = _elapsed(dust, solver) / (populations.period * solver.scales.time)
    share = area_share(dust, orbits < 1)
    finding = f"{share:.1%} of the cross-section is in grains whose period exceeds the age."
    # One collision's grains set out together, and take a few orbits to spread around them.
    clumped = [
        area_share(dust, orbits < 3, populations.origin == k) for k in set(populations.origin) - {0}
    ]
    if max(clumped, default=0) > 0:
        share = max(share, *clumped)
        finding = (
            f"Up to {share:.1%} of a collision's cross-section has made fewer than three orbits."
        )
    return verdict(
        share,
        0.1,
        finding,
        "Averaging over orbits is sound.",
        "They have not yet filled their orbits, so the model spreads them too far and too evenly.",
    )


def _elapsed(dust: Dust, solver: RateSolver) -> Any:
    """The time since each population's production began."""
    began = np.array([0, *(each.time for each in dust.disk.belt.collisions or ())])
    return (np.inf if dust.age is None else dust.age.value) - began[solver.launches.origin]
