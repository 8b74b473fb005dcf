"""The errors that users are meant to see."""


class InputError(ValueError):
    """A value or file that ddisk cannot use. The message says which, and what is allowed."""


class NoEquilibriumError(InputError):
    """The disk never settles. It can still be evolved to any age."""
