"""The errors that users are meant to see."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A value or file that ddisk cannot use. The message says which, and what is allowed."""


class NoEquilibriumError(InputError):
    """The disk never settles. It can still be evolved to any age."""


class OperatorError(InputError):
    """A user's function has failed, which is no reason for a fit to look elsewhere."""


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the name of a file, or a place in one, before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{source}: {error}") from None
