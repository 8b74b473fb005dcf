"""Profiles, and the paper's figures."""

from __future__ import annotations

import io
from collections.abc import Iterator
from functools import partial

import numpy as np
from measure import Row, best
from solver import solve

import ddisk
from ddisk._paper.figures import figures
from ddisk._paper.numbers import numbers
from ddisk._paper.runs import Runs


def profile(history: ddisk.History) -> object:
    # history[-1] is a new Dust, so its density is computed each time.
    return ddisk.edge_on_profile(history[-1], history.disk.belt.outer * np.geomspace(0.1, 20, 100))


def compute_paper() -> list[object]:
    """All but the rendering. Building a figure calls the optics, so it counts as computing."""
    runs = Runs()
    list(numbers(runs))
    return [figure for _, figure in figures(runs)]


def draw_paper(drawn: list) -> None:
    for figure in drawn:
        figure.savefig(io.BytesIO(), format="png", dpi=150)


def rows() -> Iterator[Row]:
    for label, name in ("Example", "example"), ("Five rings", "beta-pic"):
        disk = ddisk.read_model(name).disk
        times = best(partial(profile, solve(disk)), partial(solve, disk), seconds=2)
        yield Row(f"{label}: a 100-point profile / the solve", *times, at_most=1)
    times = best(compute_paper, partial(draw_paper, compute_paper()), seconds=0, least=2)
    yield Row("`ddisk paper`: computing / drawing", *times, at_most=1)
