"""A free parameter: its prior, and the coordinates that it moves in."""

from __future__ import annotations

import math
from typing import Any

from scipy.special import ndtr, ndtri

from .._description.observing import DIRECTION
from .._description.values import Range, quantity
from .._errors import InputError

_TAIL = 6.0  # standard deviations of a prior that the optimizer may reach
_FLAT = ("uniform", "loguniform", "reciprocal")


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
        self.is_angle = rule == DIRECTION
        #: Whether the prior is only a range, so that the search feels no pull within it.
        self.flat = True
        if hasattr(given, "ppf") and hasattr(given, "logpdf") and hasattr(given, "cdf"):
            self.prior = given
            self.flat = getattr(getattr(given, "dist", None), "name", "") in _FLAT
            low, high = (float(given.ppf(ndtr(z))) for z in (-_TAIL, _TAIL))
            self.low, self.high = max(low, rule.low), min(high, rule.high)
            if not rule.low <= given.ppf(0.5) <= rule.high:
                raise InputError(
                    f"the prior of {name} has median {given.ppf(0.5):g}; it must be {rule}"
                )
        elif isinstance(given, list | tuple) and len(given) == 2:
            self.low, self.high = (rule.convert(bound, f"a bound of {name}") for bound in given)
            if self.is_angle and 0 <= self.high < self.low - 180 and self.low <= 360:
                self.low -= 360  # through north, as from 350 to 10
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
        self.bounds = self.low, self.high  # as they were given
        #: Whether it is an angle that may go right round, and so has no bound to meet.
        self.circular = self.is_angle and self.flat and self.high - self.low > 360 - 1e-5
        if self.circular:
            self.low = round(self.low, 5)
            self.high = self.low + 360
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
        if not self.flat:
            return self.from_share(ndtr(self.deviation(place)))
        low, high = self.coordinate(self.low), self.coordinate(self.high)
        return low + (place % 1 if self.circular else place) * (high - low)

    def slope(self, place: float) -> float:
        """The change of its value with its place."""
        if self.circular:
            return 360
        low, high = max(place - 1e-6, 0), min(place + 1e-6, 1)
        first, last = (self.value(self.from_place(each)) for each in (low, high))
        return (last - first) / (high - low)

    def turned(self, value: Any, middle: float | None = None) -> Any:
        """An angle on the turn about `middle`, or about its range; any other value as it is."""
        if not self.is_angle or (middle is None and self.low <= value < self.high):
            return value
        middle = (self.low + self.high) / 2 if middle is None else middle
        return value - 360 * ((value - middle + 180) // 360)

    def place(self, value: float) -> float:
        value = min(max(self.turned(value), self.low), self.high)
        if not self.flat:
            return min(max(0.5 + ndtri(self.prior.cdf(value)) / (2 * _TAIL), 0), 1)
        low, high = self.coordinate(self.low), self.coordinate(self.high)
        return (self.coordinate(value) - low) / (high - low)

    @property
    def prior_width(self) -> float:
        """The standard deviation of its place under the prior alone."""
        return 12**-0.5 if self.flat else 0.5 / _TAIL

    def deviation(self, place: float) -> float:
        """How many standard deviations of its prior a place is from the median."""
        return 0.0 if self.flat else (2 * place - 1) * _TAIL

    def log_prior(self, coordinate: float) -> float:
        """The density per unit coordinate."""
        if self.circular:
            return -math.log(360) if math.isfinite(coordinate) else -math.inf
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
