"""The list of schemes, and what other layers may ask of one."""

from __future__ import annotations

from functools import cache
from operator import attrgetter
from typing import Any

from .._description.base import Part, specs
from .._description.disk import Disk
from .._errors import InputError
from .cascade.scheme import Cascade
from .continuum.scheme import Continuum
from .prescribed.scheme import Prescribed
from .scheme import Scheme, Solver
from .streamlines.scheme import Streamlines

SCHEMES: tuple[type[Scheme], ...] = (Continuum, Cascade, Streamlines, Prescribed)


def resolved(scheme: Scheme, disk: Disk) -> Scheme:
    """The scheme with every choice of resolution made for `disk`, unless it cannot solve that."""
    Part(Scheme).convert(scheme, "scheme")
    for name, (read, default) in _ignored(type(scheme)).items():
        if read(disk) != default:
            raise _unread(scheme, name, "is given")
    return scheme._resolve(disk)


def solver_for(scheme: Scheme, disk: Disk) -> Solver:
    """The solver of a resolved scheme."""
    return scheme._solver(disk)


def doubled(scheme: Scheme) -> Scheme:
    """A resolved scheme at twice the resolution."""
    return scheme._doubled()


def is_smooth(scheme: Scheme) -> bool:
    """Whether its results vary smoothly with the belt's radii."""
    return scheme._smooth


def ignored_fields(scheme: Scheme) -> list[str]:
    """The dotted names of the fields of a disk that only other schemes read."""
    return list(_ignored(type(scheme)))


def require_read(scheme: Scheme, name: str, role: str) -> None:
    """Refuse to vary a field that the scheme would ignore. `role` is like "is free"."""
    if (field := ".".join(name.split(".")[:2])) in _ignored(type(scheme)):
        raise _unread(scheme, field, role)


@cache
def _ignored(kind: type[Scheme]) -> dict[str, tuple[attrgetter[Any], Any]]:
    """For each field that only other schemes read, its getter and its default."""
    found = {}
    for name in (name for other in SCHEMES for name in other._reads if name not in kind._reads):
        part, field = name.split(".")
        rule: Any = specs(Disk)[part].rule
        found[name] = attrgetter(name), specs(rule.kind)[field].default
    return found


def _unread(scheme: Scheme, name: str, role: str) -> InputError:
    users = [kind for kind in SCHEMES if name in kind._reads]
    return InputError(
        f"{name} {role}, but {type(scheme).__name__} would ignore it; leave it out, or use"
        f" {' or '.join(f'ddisk.{kind.__name__}()' for kind in users)}"
        f' (name = "{users[0]._name}" under [scheme])'
    )
