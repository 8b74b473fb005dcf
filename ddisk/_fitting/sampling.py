"""Running emcee."""

from __future__ import annotations

import hashlib
import math
import time
import warnings
from typing import Any

import emcee
import numpy as np
from tqdm.auto import tqdm

from .. import _limits
from .._description.values import Range
from .._errors import InputError
from .._files import checkpoint as checkpoints
from .._files.access import PathLike
from .._types import Array
from .pools import Spread, one_blas_thread
from .posterior import DERIVED, Posterior
from .problem import FitProblem
from .result import FitResult

_SAVE_EVERY = 2.0  # seconds, or longer if saving takes over a twentieth of the time


class _Evaluate:
    """The log-probability and the derived values."""

    def __init__(self, problem: FitProblem) -> None:
        self._problem = problem

    def __call__(self, vector: Array) -> list[float]:
        if (prior := self._problem.log_prior(vector)) > -math.inf:
            likelihood, dust = self._problem._likelihood(vector)
            if dust is not None:
                derived = (getattr(dust, name) for name in DERIVED)
                return [
                    prior + likelihood,
                    *(0.0 if each is None else float(each.value) for each in derived),
                ]
        return [-math.inf] + [0.0] * len(DERIVED)


def sample(
    result: FitResult, steps: int, walkers: int | None, seed: int, pool: Any,
    path: PathLike | None, progress: bool,
) -> Posterior:  # fmt: skip
    """See `FitResult.sample`."""
    count = len(result.vector)
    steps = Range(2, 1e9, whole=True).convert(steps, "steps")
    walkers = Range(max(2 * count, 4), 1e5, whole=True).convert(
        max(4 * count, 16) if walkers is None else walkers, "walkers"
    )
    seed = Range(0, 2**53, whole=True).convert(seed, "seed")
    size = steps * walkers * (count + 1 + len(DERIVED))
    _limits.require_within(size, _limits.STORED_VALUES, "numbers in the chain", 8 * size)
    evaluate = Spread(_Evaluate(result.problem), pool)
    sampler = emcee.EnsembleSampler(
        walkers, count, lambda vectors: [tuple(row) for row in evaluate(vectors)], vectorize=True,
        moves=[(emcee.moves.DEMove(), 0.8), (emcee.moves.StretchMove(), 0.2)],
    )  # fmt: skip
    identity = _identity(result.problem, walkers, seed)
    rows = [] if path is None else list(checkpoints.read(path, identity))
    if rows and not np.isclose(
        evaluate([rows[-1][0, :count]])[0][0], rows[-1][0, count], 1e-3, 0.1
    ):
        raise InputError(
            f"{path}: its chain is for another model or other data; remove it, or write elsewhere"
        )
    saved, due = len(rows), time.monotonic() + _SAVE_EVERY
    try:
        with (
            one_blas_thread(),
            tqdm(total=steps, initial=min(saved, steps), disable=not progress) as bar,
        ):
            now = rows[-1] if rows else _first_walkers(result, walkers, seed, evaluate)
            while len(rows) < steps:
                # Each step has its own seed, so that a resumed chain equals an unbroken one.
                random = np.random.RandomState(np.random.MT19937([seed, len(rows) + 1]))
                state = emcee.State(
                    now[:, :count],
                    now[:, count],
                    now[:, count + 1 :],
                    random.get_state(),
                    copy=True,
                )
                state = next(sampler.sample(state, store=False, skip_initial_state_check=True))
                rows.append(now := np.column_stack([state.coords, state.log_prob, state.blobs]))
                bar.update()
                if path is not None and (begun := time.monotonic()) > due:
                    checkpoints.write(path, identity, result.problem.labels, np.array(rows))
                    saved, due = (
                        len(rows),
                        begun + max(_SAVE_EVERY, 20 * (time.monotonic() - begun)),
                    )
    finally:
        if path is not None and len(rows) > saved:
            checkpoints.write(path, identity, result.problem.labels, np.array(rows))
    posterior = Posterior(result, np.array(rows))
    if not posterior.converged:
        warnings.warn(posterior.warnings[0], stacklevel=3)
    return posterior


def _first_walkers(result: FitResult, walkers: int, seed: int, evaluate: Spread) -> Array:
    """Possible disks, scattered about the best fit as its covariance suggests."""
    random, rows = np.random.default_rng([seed, 0]), list[Array]()
    variances, axes = np.linalg.eigh(result._spread)
    for attempt in range(40):
        draws = random.normal(size=(walkers - len(rows), len(variances))) * np.sqrt(
            np.abs(variances)
        )
        places = result._places + 0.5 * 0.7**attempt * np.einsum("wk,ik->wi", draws, axes)
        folded = np.abs(1 - np.abs(1 - np.abs(places)))
        vectors = [np.array(result.problem._vector(each)) for each in folded.clip(0, 1)]
        pairs = zip(vectors, evaluate(vectors), strict=True)
        rows += [np.append(vector, row) for vector, row in pairs if row[0] > -math.inf]
        if len(rows) == walkers:
            return np.array(rows)
    raise InputError("nearly every disk around the best fit is impossible; narrow the bounds")


def _identity(problem: FitProblem, walkers: int, seed: int) -> str:
    """What must match for a chain to go on. Its log-probability is checked as well."""
    bounds = [(each.label, f"{each.low:.9g}", f"{each.high:.9g}") for each in problem._parameters]
    return hashlib.sha256(repr((bounds, walkers, seed)).encode()).hexdigest()[:32]
