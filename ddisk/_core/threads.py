"""How many threads the kernels use. Results are the same, bit for bit, for any count."""

import operator
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .._errors import InputError
from . import machine

_MOST = 1024

_default = min(machine.default_threads(), _MOST)
_override: ContextVar[int | None] = ContextVar("ddisk_threads", default=None)


def get_threads() -> int:
    """The number of threads that the kernels will use; always 1 in a build without OpenMP."""
    return (_override.get() or _default) if machine.has_openmp() else 1


def set_threads(count: int) -> None:
    """Set the number of threads for this process. It starts from ``OMP_NUM_THREADS``."""
    global _default
    _default = _checked(count)


@contextmanager
def use_threads(count: int) -> Iterator[None]:
    """Use `count` threads inside a ``with`` block. Other Python threads are not affected."""
    token = _override.set(_checked(count))
    try:
        yield
    finally:
        _override.reset(token)


def _checked(count: int) -> int:
    whole = hasattr(count, "__index__") and not isinstance(count, bool)
    if not whole or not 1 <= count <= _MOST:
        raise InputError(f"threads is {count!r}; it must be a whole number from 1 to {_MOST}")
    return operator.index(count)


def _become_worker() -> None:
    set_threads(1)
    _override.set(None)


# A forked child inherits OpenMP's record of the workers without the workers, and would wait for
# them forever.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=machine.release_threads, after_in_child=_become_worker)
