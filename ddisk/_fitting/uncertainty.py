"""The errors of a best fit, and the parameters that the data cannot tell."""

from __future__ import annotations

import numpy as np

from .._types import Array
from .objective import Objective
from .parameters import Parameter
from .search import Search

# A parameter counts as unconstrained while its error is over this share of its prior's. A range
# says only what is possible, so the data must cut it well down. Any other prior is knowledge.
_NARROWED_RANGE, _NARROWED_PRIOR = 0.6, 0.9
_NEGLIGIBLE = 1.2  # a dilution below this, or above its inverse, is within its own error


class Uncertainty:
    """All that the slopes at the best fit say."""

    def __init__(self, problem: Objective, places: Array, settled: bool) -> None:
        self.problem, self.places, self.settled = problem, places, settled
        slopes = Search(problem).slopes(places)
        self.vector = problem.vector(places)
        self.dust, self.matches = problem.compare(self.vector)
        self.scatters = problem.scatters([match.residuals for match in self.matches])
        #: Of each set, over its errors or its scatter.
        self.residuals = [m.residuals / s for m, s in zip(self.matches, self.scatters, strict=True)]

        # The bounds count as a weak prior, which keeps a degenerate fit's covariance finite.
        ranges = [each.flat / each.prior_width**2 for each in problem.parameters]
        formal = np.linalg.inv(_gram(slopes) + np.diag(ranges)).astype(float)
        #: The covariance of the places.
        self.spread = formal + formal @ self._shared_noise(slopes, formal) @ formal
        self.width = np.sqrt(np.diag(self.spread))
        #: Why each parameter that is unconstrained is so.
        self.reasons = {
            each.name: f"the data hardly narrow its {'range' if each.flat else 'prior'}"
            for each, width in zip(problem.parameters, self.width, strict=True)
            if width > (_NARROWED_RANGE if each.flat else _NARROWED_PRIOR) * each.prior_width
        } | _degenerate(problem)
        edge = np.minimum(places, 1 - places) < np.clip(0.1 * self.width, 1e-6, 5e-3)
        self.at_bounds = [
            each.name
            for each, near in zip(problem.parameters, edge, strict=True)
            if near and not each.circular
        ]

    def _shared_noise(self, slopes: Array, formal: Array) -> Array:
        """What correlated noise adds to the variance of χ²'s slope. It sets the dilutions too.

        A likelihood cannot take a whole matrix, so it is weakened by the mean over the parameters.
        """
        excess, dilutions = np.zeros_like(formal), []
        ends = np.cumsum([len(each.terms) for each in self.matches])
        for data, residuals, own in zip(
            self.problem.sets, self.residuals, np.split(slopes, ends), strict=False
        ):
            dilution, own = 1.0, own[: len(residuals)]
            if (shared := data.shared(residuals, own)) is not None:
                plain = _gram(own)
                excess += shared - plain
                dilution = np.sum(formal * shared) / (np.sum(formal * plain) + 1e-300)
            # Rounded, so that a repeated fit has the same likelihood and its chain can go on.
            steps = round(np.log(dilution) / np.log(1.1)) if dilution > 0 else 0
            dilutions.append(1.0 if 1 / _NEGLIGIBLE < 1.1**steps < _NEGLIGIBLE else 1.1**steps)
        self.problem.dilutions = dilutions
        return excess


def _gram(slopes: Array) -> Array:
    return np.einsum("ni,nj->ij", slopes, slopes)


def _degenerate(problem: Objective) -> dict[str, str]:
    """Parameters that these kinds of data cannot tell, whatever the formal errors say."""
    pair = {"belt.production", "grains.albedo"}
    if not any(each.calibrated for each in problem.sets):
        return dict.fromkeys((pair | {"belt.mass"}) & set(problem.names), "a free scale hides it")
    unknown = {each.name for each in problem.parameters if not _is_known(each)}
    if pair <= unknown and not any(each.calibrated and each.thermal for each in problem.sets):
        return dict.fromkeys(pair, "scattered light fixes only production times Q_s^2/Q_rp")
    return {}


def _is_known(scale: Parameter) -> bool:
    """Whether its prior holds it to within a factor of two."""
    return not scale.flat and scale.prior.ppf(0.84) < 2 * scale.prior.ppf(0.16)
