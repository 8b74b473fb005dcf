"""What all descriptions share: validated fields, a short repr, and changes by dotted name."""

from __future__ import annotations

import dataclasses
import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol, Self

from .._errors import InputError
from .values import Range


class Rule(Protocol):
    """What a field accepts."""

    def convert(self, value: Any, name: str) -> Any: ...


@dataclass(frozen=True)
class Part:
    """The rule of a field that holds another description, of class `kind`."""

    kind: type[Description]

    def convert(self, value: Any, name: str) -> Any:
        if not isinstance(value, self.kind):
            raise InputError(f"{name} is {value!r}; it must be a ddisk.{self.kind.__name__}")
        return value


@dataclass(frozen=True)
class Spec:
    """One field of a description: the one place that states its meaning, rule and default."""

    doc: str
    rule: Rule
    default: Any = None
    required: bool = False


def field(doc: str, rule: Rule, default: Any = None, *, required: bool = False) -> Any:
    """Declare a field. One that is not required and has no default may be None."""
    return dataclasses.field(default=default, metadata={"spec": Spec(doc, rule, default, required)})


_SPECS: dict[type, dict[str, Spec]] = {}


def specs(kind: type) -> dict[str, Spec]:
    """The fields of a description class, by name."""
    if kind not in _SPECS:
        _SPECS[kind] = {item.name: item.metadata["spec"] for item in dataclasses.fields(kind)}
    return _SPECS[kind]


def unknown_name(what: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the likeliest correction."""
    known = list(known)
    spellings = {option.lower(): option for option in known}
    close = difflib.get_close_matches(str(name).lower(), spellings, n=1, cutoff=0.75)
    hint = f" Did you mean {spellings[close[0]]!r}?" if close else ""
    return InputError(f"unknown {what} {name!r}.{hint} Allowed: {', '.join(known)}")


class Description:
    """Base of the frozen dataclasses. Numeric fields hold plain numbers in their stated unit."""

    prefix: ClassVar[str] = ""  # how errors and model files name this description's fields
    name: ClassVar[str] = ""  # in model files, for one of several interchangeable kinds

    @classmethod
    def _kinds(cls) -> dict[str, type[Self]]:
        """The interchangeable kinds of this family, by name."""
        return {kind.name: kind for kind in cls.__subclasses__() if kind.name}

    def __post_init__(self) -> None:
        for name, spec in specs(type(self)).items():
            value = getattr(self, name)
            if value is None and spec.required:
                raise InputError(f"{self.prefix}{name} is missing; it is the {spec.doc}")
            if value is not spec.default:
                object.__setattr__(self, name, spec.rule.convert(value, self.prefix + name))
        self._check()

    def _check(self) -> None:
        """Refuse fields that are valid alone and not together."""

    def __repr__(self) -> str:
        shown = []
        for name, spec in specs(type(self)).items():
            value = getattr(self, name)
            if value is None:
                continue
            if isinstance(spec.rule, Range):
                number = f"{value:g}" if float(f"{value:g}") == value else repr(value)
                shown.append(f"{name}={number} {spec.rule.unit}".rstrip())
            else:
                shown.append(f"{name}={value!r}")
        return f"{type(self).__name__}({', '.join(shown)})"

    def replace(self, changes: Mapping[str, Any] | None = None, /, **fields: Any) -> Self:
        """A copy with some fields changed. Dotted names reach into its parts.

        ``belt.replace(outer=60)`` and ``disk.replace({"belt.outer": 60})``.
        """
        return _replaced(self, {**(changes or {}), **fields})


def _replaced(item: Any, changes: Mapping[str, Any]) -> Any:
    own: dict[str, Any] = {}
    nested: dict[str, dict[str, Any]] = {}
    for path, value in changes.items():
        name, dot, rest = path.partition(".")
        if name not in specs(type(item)):
            raise unknown_name("field", item.prefix + name, _field_names(item))
        if dot:
            nested.setdefault(name, {})[rest] = value
        else:
            own[name] = value
    for name, inner in nested.items():
        part = own.get(name, getattr(item, name))
        if not isinstance(part, Description):
            raise InputError(f"{item.prefix}{name} is {part!r}, which has no fields to change")
        own[name] = _replaced(part, inner)
    return dataclasses.replace(item, **own)


def _field_names(item: Description) -> list[str]:
    return [item.prefix + name for name in specs(type(item))]


def numeric_fields(item: Description, prefix: str = "") -> dict[str, tuple[Any, Range]]:
    """The value and range of every numeric field, its parts' included, by dotted name."""
    found: dict[str, tuple[Any, Range]] = {}
    for name, spec in specs(type(item)).items():
        value = getattr(item, name)
        if isinstance(spec.rule, Range):
            found[prefix + name] = value, spec.rule
        elif isinstance(value, Description):
            found |= numeric_fields(value, f"{prefix}{name}.")
    return found
