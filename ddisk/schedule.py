"""When a belt makes its dust: the choices for ``Belt(schedule=...)``.

Each is a factor on `Belt.production`. The factors of a list of them multiply.
"""

from ._description.schedule import Burst, Decline, Steps, Table

__all__ = ["Burst", "Decline", "Steps", "Table"]
