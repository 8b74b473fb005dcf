"""Masked arrays among the lists that make up a set of points."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._description.values import unmasked
from .._errors import InputError

Flags: TypeAlias = NDArray[np.bool_]


def mask_of(value: Any, count: int) -> Flags:
    """Which of `count` points a value masks. One of another length is refused elsewhere."""
    if isinstance(value, list | tuple):
        mask = np.array([isinstance(each, np.ndarray) and _mask(each).any() for each in value])
    else:
        mask = _mask(value)
    if mask.ndim and mask.size != count:
        return np.zeros(count, bool)
    return np.broadcast_to(mask.ravel(), count).astype(bool)


def _mask(value: Any) -> Flags:
    return np.asarray(getattr(value, "mask", False) if isinstance(value, np.ndarray) else False)


def count_of(value: Any) -> int:
    """How many points a value stands for."""
    return len(value) if isinstance(value, list | tuple | range) else getattr(value, "size", 1)


def patched(value: Any, hidden: Flags) -> Any:
    """A value without a mask, whose hidden entries repeat one that is not.

    Whatever lay under the mask then passes every check, and messages count the points as given.
    """
    if not hidden.any() or count_of(value) != len(hidden):
        return unmasked(value)
    source = np.where(hidden, hidden.argmin(), np.arange(len(hidden)))
    if isinstance(value, list | tuple | range):
        return [unmasked(value[index]) for index in source]
    return np.asanyarray(unmasked(value)).ravel()[source]


def masked_note(hidden: Flags) -> tuple[str, ...]:
    """What to tell the user of the points that are left out. Some must remain."""
    if not hidden.any():
        return ()
    if hidden.all():
        raise InputError("every point is masked; at least one must not be")
    return (f"Left out {hidden.sum()} of the {len(hidden)} points, which are masked.",)


def mention(notes: tuple[str, ...]) -> str:
    """The end of a repr that points to some notes."""
    return f"; {len(notes)} note{'s' * (len(notes) > 1)} in .notes" if notes else ""
