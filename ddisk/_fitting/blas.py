"""BLAS's threads would fight the kernels' for the cores, and make sums vary."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any


class _Holders:
    """The setting is the whole process's, so the first to come sets it and the last restores it."""

    def __init__(self) -> None:
        self.lock, self.count = threading.Lock(), 0
        self.limit: Any = None


_holders = _Holders()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold BLAS to one thread inside a ``with`` block."""
    with _holders.lock:
        if _holders.count == 0:
            _holders.limit = _controller().limit(limits=1, user_api="blas")
        _holders.count += 1
    try:
        yield
    finally:
        with _holders.lock:
            _holders.count -= 1
            if _holders.count == 0:
                _holders.limit.restore_original_limits()


@cache
def _controller() -> Any:
    import scipy.linalg  # noqa: F401  (so that the controller finds its BLAS)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


if hasattr(os, "register_at_fork"):  # another thread may hold the lock as a child is forked
    os.register_at_fork(after_in_child=lambda: setattr(_holders, "lock", threading.Lock()))
