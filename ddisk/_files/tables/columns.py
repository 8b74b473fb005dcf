"""A table of text cells: finding a column by its name, and its unit and numbers."""

from __future__ import annotations

import math
import re
import reprlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from ..._description.values import Range
from ..._errors import InputError
from ..units import is_usual_unit

NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][+-]?\d+)?")
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 may be about one or a thousand
MISSING = {"", "-", "--", "---", "...", "nan", "null", "none", "na", "n/a", "#n/a"}
_BRACKETED = re.compile(r"([^(\[]*)[(\[](.*)[)\]]")
_PREFIX = re.compile(r"[ _][mMuUµμn][ _]$")
_LONGEST_LABEL = 200
_ANY = Range()


def folded(text: Any) -> str:
    """Text without its letter case and extra spaces."""
    return " ".join(str(text).casefold().split())


class Column:
    """Cells under a label, which is split into a name and a unit."""

    def __init__(self, label: str, cells: list[str], unit: str = "") -> None:
        self.label, self.cells = " ".join(label.split())[:_LONGEST_LABEL], cells
        self.name, in_label = _split(self.label)
        self.unit = unit.strip() or in_label
        self.words = set(re.findall(r"[^\W_]+", self.name.casefold()))

    def is_missing(self, row: int) -> bool:
        """Whether a cell is empty, or says that it is."""
        return self.cells[row].lower() in MISSING


def _split(label: str) -> tuple[str, str]:
    if match := _BRACKETED.fullmatch(label):
        return match[1].strip(" _"), match[2].strip()
    starts = [0, *(gap.end() for gap in re.finditer(r"[ _/,]+", label))]
    for start in starts:
        if is_usual_unit(label[start:]):
            # In "flux m Jy" the letter may be a prefix, so the unit is not known to be Jy.
            if label[start:].lower().startswith("jy") and _PREFIX.search(label[:start]):
                start -= 2
            return label[:start].strip(" _/,"), label[start:]
    return label, ""


@dataclass
class Table:
    """Columns, and where each row is in the file, such as "line 12"."""

    columns: list[Column]
    places: list[str]
    has_names: bool = True
    decimal: str = "."

    def named(self, key: Any, option: str) -> Column:
        """The column with that label, name or number."""
        found = []
        if isinstance(key, str):
            found = [each for each in self.columns if folded(each.label) == folded(key)]
            found = found or [each for each in self.columns if folded(each.name) == folded(key)]
        elif type(key) is int and 0 <= key < len(self.columns):
            found = [self.columns[key]]
        if len(found) != 1:
            raise InputError(
                f"{option} is {reprlib.repr(key)}; it must name exactly one of the columns"
                f" ({listing(self.columns)}) or be a number from 0 to {len(self.columns) - 1}"
            )
        return found[0]

    def optional(
        self, key: Any, option: str, is_usual: Callable[[Column], bool], taken: list[Column]
    ) -> Column | None:
        """The column that `key` names, or else the only one with a usual name. False means none."""
        if key is not None:
            return None if key is False else self.named(key, option)
        found = [each for each in self.columns if each not in taken and is_usual(each)]
        if len(found) > 1:
            sides = ", or two for the two sides" if option == "brightness" or len(taken) > 2 else ""
            raise InputError(
                f"several columns could be the {option}: {listing(found)};"
                f" give {option} as one of them{sides}"
            )
        return found[0] if found else None

    def required(
        self, key: Any, option: str, is_usual: Callable[[Column], bool], taken: list[Column]
    ) -> Column:
        """As `optional`, but there must be one."""
        if (column := self.optional(key, option, is_usual, taken)) is None:
            raise InputError(
                f"no column has a usual name for the {option}; give {option} as the name or the"
                f" number (from 0) of one of: {listing(self.columns)}"
            )
        return column

    def number(self, column: Column, row: int, allowed: Range = _ANY, sign: str = "") -> float:
        """A cell's number. `sign` holds the characters that may come before it."""
        text = column.cells[row].lstrip(sign).strip()
        if not NUMBER.fullmatch(text):
            raise self.refusal(column, row, str(allowed))
        if ("," in text and self.decimal == ".") or (
            "." in text and self.decimal == "," and GROUPED.fullmatch(text)
        ):
            raise self.refusal(
                column, row, "written with the table's one decimal mark, and no thousands separator"
            )
        value = float(text.replace(",", ".").lower().replace("d", "e"))
        if not (math.isfinite(value) and allowed.low <= value <= allowed.high):
            raise self.refusal(column, row, str(allowed))
        return value

    def positive(self, column: Column, row: int, sign: str = "") -> float:
        """A cell's number, which must be above zero."""
        if (value := self.number(column, row, sign=sign)) <= 0:
            raise self.refusal(column, row, "positive")
        return value

    def is_set(self, column: Column | None, row: int) -> bool:
        """A cell's yes or no. An empty cell, or no column, means no."""
        if column is None or column.is_missing(row):
            return False
        word = re.sub(r"[.,]0+$", "", column.cells[row].lower())
        if word in ("1", "true", "t", "yes", "y", "<"):
            return True
        if word in ("0", "false", "f", "no", "n", "="):
            return False
        raise self.refusal(column, row, "1 or 0, true or false, yes or no, or empty")

    def refusal(self, column: Column, row: int, allowed: str) -> InputError:
        """The error for a bad cell."""
        cell = reprlib.repr(column.cells[row]) if column.cells[row] else "empty"
        return InputError(f"{self.places[row]}: {column.label} is {cell}; it must be {allowed}")


def listing(items: Iterable[Column | str]) -> str:
    """Labels or values for a message, the first few if there are many."""
    names = [repr(each.label if isinstance(each, Column) else each) for each in items]
    return ", ".join(names[:15]) + (f" and {len(names) - 15} more" if len(names) > 15 else "")
