"""The checks that suit each scheme."""

from __future__ import annotations

from typing import Any, NamedTuple

from .._description.schedule import AGE
from .._description.values import Range
from .._errors import InputError
from .._solver.cascade.solver import CascadeSolver
from .._solver.dust import Dust, require_dust
from .._solver.model import solver_of
from .._solver.rate_equation.solver import RateSolver
from . import cascade, rate_equation
from .verdicts import Check, area_share, in_words, shadowing, verdict


class PlainReport(NamedTuple):
    """The checks of dust that was not solved for."""

    shadowing: Check  #: the radial optical depth
    blowout: Check  #: the share of the cross-section in grains that starlight would blow out

    @property
    def passed(self) -> bool:
        """Whether every assumption holds."""
        return all(check.passed for check in self)

    def __str__(self) -> str:
        return in_words(self)


def check_assumptions(dust: Dust, *, smallest_fragment: Any = 0.5, age: Any = None) -> Any:
    """Test what the dust's scheme neglects. Print the result for the verdicts.

    It is a named tuple of checks, each with a `value`, a `limit`, a `message` and `passed`. Which
    they are depends on the scheme. For `Continuum` and `Streamlines`, `smallest_fragment` is the
    radius of the smallest fragments over that of the smallest bound grains, the paper's R_s/R_min.
    For the steady state of `Cascade`, `age` is the star's, in yr.
    """
    require_dust(dust)
    smallest = Range(1e-6, 0.99).convert(smallest_fragment, "smallest_fragment")
    if isinstance(solver_of(dust.model), CascadeSolver):
        return cascade.report(dust, None if age is None else AGE.convert(age, "age"))
    if age is not None:
        raise InputError(f"age is {age}, but only the checks of ddisk.Cascade() use it")
    if isinstance(solver_of(dust.model), RateSolver):
        return rate_equation.report(dust, smallest)
    return PlainReport(shadowing(dust), _blowout(dust))


def _blowout(dust: Dust) -> Check:
    share = area_share(dust, dust.beta > 0.5)
    return verdict(
        share,
        0.1,
        f"{share:.0%} of the cross-section is in grains that starlight would blow out.",
        "The grains can stay where they are put.",
        "They would leave within an orbit; raise grains.smallest, or solve for the dust.",
    )
