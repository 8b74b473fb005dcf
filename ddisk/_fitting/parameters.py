"""A free parameter: its prior, and the coordinates that it moves in."""

from __future__ import annotations

import math
from typing import Any

from scipy.special import ndtr, ndtri

from .._description.values import Range, quantity
from .._errors import InputError

_TAIL = 6.0  # standard deviations of a prior that the optimizer may reach


class Parameter:
    """A number of the model, free within bounds or under a prior.

    A sampler sees its *coordinate*: the value, or for a scale its logarithm to base 10. The
    optimizer sees its *place*, from 0 to 1.
    """

    def __init__(self, name: str, start: float | None, rule: Range, given: Any) -> None:
        self.name, self.unit, self._rule = name, rule.unit, rule
        if rule.whole:
            raise InputError(f"{name} is a whole number, so it cannot be free")
        self.prior: Any = None
        if getattr(given, "ndim", 0) == 1:
            given = list(given)
        if isinstance(given, dict):
            given = _normal(name, given, rule)
        if hasattr(given, "ppf") and hasattr(given, "logpdf") and hasattr(given, "cdf"):
            self.prior = given
            low, high = (float(given.ppf(ndtr(z))) for z in (-_TAIL, _TAIL))
            self.low, self.high = max(low, rule.low), min(high, rule.high)
            if not rule.low <= given.ppf(0.5) <= rule.high:
                raise InputError(
                    f"the prior of {name} has median {given.ppf(0.5):g}; it must be {rule}"
                )
        elif isinstance(given, list | tuple) and len(given) == 2:
            self.low, self.high = (rule.convert(bound, f"a bound of {name}") for bound in given)
        else:
            raise InputError(
                f"free {name} is {given!r}; it must be bounds (low, high), a table of mean and"
                " sigma, or a scipy.stats distribution"
            )
        if not self.low < self.high:
            raise InputError(
                f"the bounds of {name} are {self.low:g} and {self.high:g}; they must rise"
            )
        # A scale may span decades and has no sign.
        self.logarithmic = self.low > 0 and rule.low >= 0 and rule.high >= 1e3 * (rule.low or 1)
        self.start = start

    @property
    def label(self) -> str:
        """The name of its coordinate."""
        named = (
            f"{self.name} / ({self.unit})"
            if "/" in self.unit
            else f"{self.name} / {self.unit}"
            if self.unit
            else self.name
        )
        return f"log10({named})" if self.logarithmic else named

    def with_unit(self, value: Any) -> Any:
        return quantity(value, self.unit) if self.unit else value

    def coordinate(self, value: float) -> float:
        return math.log10(value) if self.logarithmic else value

    def value(self, coordinate: Any) -> Any:
        return 10**coordinate if self.logarithmic else coordinate

    def from_share(self, share: float) -> float:
        """The coordinate below which lies this share of the prior."""
        if self.prior is not None:
            return self.coordinate(min(max(float(self.prior.ppf(share)), self.low), self.high))
        low, high = self.coordinate(self.low), self.coordinate(self.high)
        return low + share * (high - low)

    def from_place(self, place: float) -> float:
        return self.from_share(place if self.prior is None else ndtr(self.deviation(place)))

    def place(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.prior is not None:
            return min(max(0.5 + ndtri(self.prior.cdf(value)) / (2 * _TAIL), 0), 1)
        low, high = self.coordinate(self.low), self.coordinate(self.high)
        return (self.coordinate(value) - low) / (high - low)

    def deviation(self, place: float) -> float:
        """How many standard deviations of its prior a place is from the median."""
        return 0.0 if self.prior is None else (2 * place - 1) * _TAIL

    def log_prior(self, coordinate: float) -> float:
        """The density per unit coordinate."""
        low, high = self.coordinate(self.low), self.coordinate(self.high)
        if not low <= coordinate <= high:
            return -math.inf
        if self.prior is None:
            return -math.log(high - low)
        value = self.value(coordinate)
        stretch = math.log(value * math.log(10)) if self.logarithmic else 0.0
        return float(self.prior.logpdf(value)) + stretch


def _normal(name: str, table: dict[str, Any], rule: Range) -> Any:
    from scipy.stats import truncnorm

    if set(table) != {"mean", "sigma"}:
        raise InputError(f"free {name} has the keys {sorted(table)}; a prior needs mean and sigma")
    mean = rule.convert(table["mean"], f"the mean of {name}")
    sigma = Range(1e-100, 1e100, rule.unit).convert(table["sigma"], f"the sigma of {name}")
    return truncnorm((rule.low - mean) / sigma, (rule.high - mean) / sigma, mean, sigma)
