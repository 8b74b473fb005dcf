"""What to tell a user about a result that may mislead."""

from __future__ import annotations

from collections.abc import Iterator

from .._solver.continuum.scheme import Continuum
from .._solver.dust import Dust
from .._solver.schemes import is_smooth


def dominant_share(dust: Dust) -> float:
    """The largest share of the cross-section that one size bin holds."""
    areas = dust.size_distribution.cross_section.value
    return float(areas.max() / areas.sum()) if areas.any() else 0.0


def cautions(dust: Dust) -> Iterator[str]:
    """Notes for a command's summary."""
    lifetimes = dust.size_distribution.lifetime
    if not dust.number.any():
        yield "There is no dust yet at this age."
    elif not is_smooth(dust.model.scheme):
        if (share := dominant_share(dust)) > 0.5:
            yield (
                f"One size bin holds {share:.0%} of the cross-section, so the total cross-section"
                " and mass depend on the grid (scheme.sizes). Brightness near the belt does not."
                " The continuum scheme has no such fault."
            )
    elif (
        isinstance(dust.model.scheme, Continuum)
        and lifetimes is not None
        and lifetimes[0] > 10 * lifetimes.min()
    ):
        yield (
            "Few collisions can destroy the largest grains, so they pile up. The scheme may then"
            " miss its tolerance: check with `ddisk run --convergence`."
        )
