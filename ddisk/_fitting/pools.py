"""Running one job on many items, in any pool, with the job sent to each worker once."""

from __future__ import annotations

import secrets
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

from .._core.threads import use_threads
from .._errors import InputError

_JOBS: dict[str, Callable[[Any], Any]] = {}  # in a worker, by token
_KEPT = 4


class Spread:
    """Maps `job` over items. Tasks carry only a token; a worker that lacks the job asks for it."""

    def __init__(self, job: Callable[[Any], Any], pool: Any) -> None:
        if pool is not None and not hasattr(pool, "map"):
            raise InputError(f"pool is {pool!r}; it must have a map method, or be a dask Client")
        self._job, self._token, self._sent = job, secrets.token_hex(16), False
        self._workers = _workers(pool)
        # A dask client's own map returns futures.
        self._pool = pool.get_executor(pure=False) if hasattr(pool, "get_executor") else pool

    def __call__(self, items: Sequence[Any], shares: int = 1) -> list[Any]:
        """The results in order. Each worker gets about `shares` tasks."""
        if self._pool is None:
            return [self._job(item) for item in items]
        count = min(len(items), shares * self._workers if self._workers else len(items))
        chunks = [
            items[len(items) * k // count : len(items) * (k + 1) // count] for k in range(count)
        ]
        results: list[Any] = [None] * count
        deliver = not self._sent
        while missing := [k for k in range(count) if results[k] is None]:
            # Only as many tasks as there are workers carry the job.
            missing = missing[: self._workers or 1] if deliver else missing
            tasks = [(self._token, self._job if deliver else None, chunks[k]) for k in missing]
            for k, result in zip(missing, self._pool.map(_work, tasks), strict=True):
                results[k] = result
            self._sent, deliver = True, not deliver
        return [result for chunk in results for result in chunk.values]


class _Results:
    """Not a bare list, which dask would look into, and strip of its units."""

    def __init__(self, values: list[Any]) -> None:
        self.values = values


def _work(task: tuple[str, Any, Sequence[Any]]) -> _Results | None:
    token, sent, items = task
    job = _JOBS.get(token) if sent is None else _JOBS.setdefault(token, sent)
    for old in list(_JOBS)[:-_KEPT]:
        _JOBS.pop(old, None)
    if job is None:
        return None
    with use_threads(1), one_blas_thread():
        return _Results([job(item) for item in items])


def _workers(pool: Any) -> int:
    """The pool's size, or 0 if it does not say."""
    if hasattr(pool, "nthreads"):
        return sum(pool.nthreads().values())
    sizes = (getattr(pool, name, None) for name in ("_processes", "_max_workers", "size"))
    return next((size for size in sizes if isinstance(size, int)), 0)


def one_blas_thread() -> AbstractContextManager[Any]:
    """BLAS's threads would fight the kernels' for the cores, and make sums vary."""
    return _controller().limit(limits=1, user_api="blas")


@cache
def _controller() -> Any:
    import scipy.linalg  # noqa: F401  (so that the controller finds its BLAS)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
