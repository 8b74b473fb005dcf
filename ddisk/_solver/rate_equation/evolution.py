"""Solves dN/dt = P f(t) − N (N · rates), for its steady state or over time."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ... import _core
from ..._core.batches import row_batches
from ..._core.structs import Equation, Method, Outputs, Progress
from ..._core.threads import get_threads
from ..._errors import InputError, NoEquilibriumError
from ..._types import Array

_STAGES = 5
_MOST_ROUNDS = 10_000  # toward the steady state
_MOST_STEPS = 5000  # in one stretch, times the sixth root of rtol; ten times a hard case's


@dataclass(frozen=True)
class Stretch:
    """A span of time over which production is one polynomial. No step crosses its ends."""

    start: float
    end: float
    supply: Array  # [power of the elapsed share of the stretch, population]
    released: Array | None = None  # abundances that are added as it begins


def loss_rates(rates: Array, number: Array) -> Array:
    """The share of each population that is destroyed per unit time."""
    loss = np.empty_like(number)
    _core.balance.losses(rates, number, loss, get_threads())
    return loss


def equilibrium(rates: Array, supply: Array) -> Array:
    """The abundances at which collisions balance `supply`."""
    loss = loss_rates(rates, supply)
    if (immune := int(np.count_nonzero(loss == 0))) > 0:
        raise NoEquilibriumError(
            f"no collision can destroy the grains of {immune} of the {len(supply)} populations,"
            " so they pile up without end and the disk has no equilibrium. Give it an age, or"
            " lower grains.strength"
        )
    number = supply / np.sqrt(loss)
    for start, stop in row_batches(_MOST_ROUNDS, 0.2 * len(supply) ** 2):
        miss = _core.balance.settle(rates, supply, number, loss, stop - start, get_threads())
        if miss < 0:
            break
        if miss < _core.balance.SETTLED:
            return number
    raise NoEquilibriumError(
        "collisions cannot keep up with the production of some grains, so the disk has no"
        " equilibrium. Give it an age, or lower grains.strength"
    )


def evolve(rates: Array, stretches: Iterable[Stretch], times: Array, rtol: float) -> Array:
    """Abundances [time, population], from none at time 0. `times` may be in any order."""
    count = len(rates)
    rows = np.argsort(times, kind="stable")
    times = times[rows]
    out = np.zeros((len(times), count))
    state = np.zeros((3, count))  # abundances, loss rates, peak abundances
    work = np.zeros((_core.stepper.WORK_ROWS, _STAGES * count))
    width = _core.balance.PANEL_WIDTH
    coarse = np.zeros((-(-count // width), count, width), np.float32)
    unit = float(rates.max()) + 1e-300
    _core.balance.coarsen(rates, unit, coarse)
    method = Method(*_radau(), rtol)
    # Steps between checks for Ctrl-C: about a tenth of a second's worth, by a count of operations.
    batch = max(int(2e7 / (count**2 + 100 * count + 1000)), 1)
    done, step = int(np.searchsorted(times, 0, side="right")), np.inf
    for stretch in stretches:
        length = stretch.end - stretch.start
        local = times[: np.searchsorted(times, stretch.end, side="right")] - stretch.start
        if not state[0].any():
            step = _first_step(rates, stretch)
        if stretch.released is not None:
            state[0] += stretch.released
            state[1] = loss_rates(rates, state[0])
            step = min(step, 0.1 / (state[1].max() + 1e-300))
        time, attempts = 0.0, 0
        while time < length:
            time, step, written = _core.stepper.advance(
                Equation(rates, coarse, unit, stretch.supply, length),
                method,
                Progress(time=time, step=step, attempts=batch),
                state,
                Outputs(local[done:], rows[done:], out),
                work,
                get_threads(),
            )
            done += written
            attempts += batch
            if time < length and (attempts * rtol ** (1 / 6) > _MOST_STEPS or time + step == time):
                raise InputError(
                    f"the evolution stalls at {stretch.start + time:g} yr with rtol={rtol:g};"
                    " ask for an earlier age or a larger rtol"
                )
    return out


def _first_step(rates: Array, stretch: Stretch) -> float:
    """A step too short for collisions to matter much in a disk that starts empty."""
    fastest = float(loss_rates(rates, np.abs(stretch.supply).sum(0)).max())
    return 0.1 / fastest**0.5 if fastest > 0 else np.inf


@cache
def _radau() -> tuple[Array, Array]:
    """Radau IIA's nodes, and the matrix that differentiates a polynomial on 0 and those nodes."""
    series = np.polynomial.Legendre([0] * (_STAGES - 1) + [-1, 1], domain=[0, 1])
    points = np.concatenate([[0], np.sort(series.roots().real)[:-1], [1]])
    gaps = points[:, None] - points + np.eye(_STAGES + 1)
    products = gaps.prod(1)
    derivative = products[:, None] / (products * gaps)
    derivative -= np.diag(derivative.sum(1))
    return points[1:], derivative
