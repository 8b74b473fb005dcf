"""`fit`, which gives the search and the sampler the files that they know nothing of."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ._description.disk import Disk
from ._description.observing import View
from ._fitting.optimize import best_fit
from ._fitting.problem import FitProblem, objective_of
from ._fitting.result import FitResult
from ._fitting.store import Checkpoint
from ._solver.scheme import Scheme


def fit(
    disk: Disk,
    scheme: Scheme,
    data: Any,
    *,
    free: Mapping[str, Any],
    age: Any = None,
    view: View | None = None,
    starts: int = 2,
) -> FitResult:
    """Find the parameters that best match the data.

    Parameters
    ----------
    disk, scheme
        The model to start from. It gives every value that is not free.
    data
        A `Profile`, an `ObservedImage`, `Photometry`, `Visibilities`, or a list of them.
    free
        Maps names such as ``"belt.inner"``, ``"view.inclination"``, ``"data.0.east"`` or
        ``"age"`` to bounds ``(low, high)``, to a normal prior
        ``{"mean": ..., "sigma": ...}``, or to a frozen `scipy.stats` distribution in the field's
        unit. A scale moves in its logarithm, and an angle whose bounds span 360° goes round.
    age
        In yr. Without it, the disk is in equilibrium.
    view
        The orientation, for images and visibilities. The pixels and the star's place come from the
        data.
    starts
        The number of descents: one from `disk`, and the rest from the best points of a scan
        across the bounds. Raise it if the fit may have several minima.
    """
    problem = FitProblem(disk, scheme, data, free=free, age=age, view=view)
    return best_fit(objective_of(problem), starts, _checkpoint)


def _checkpoint(path: Any) -> Checkpoint:
    from ._files.saved.chain import ChainFile  # FITS is slow to import

    return ChainFile(path)
