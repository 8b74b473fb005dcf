"""Tables in plain text, as people and spreadsheets save them."""

from __future__ import annotations

import csv
import re
from typing import NamedTuple

from ... import _limits
from ..._errors import InputError
from ..units import is_usual_unit
from .columns import GROUPED, MISSING, NUMBER, Column, Table

# A spreadsheet's failed cell, such as #N/A or #DIV/0!, does not start a comment.
_COMMENT = re.compile(r'\s*"?(?:#(?!N/A|#+[,;\t]+[-\d]|[A-Z/0]+[!?])|%|!|//)+')
_RULE = re.compile(r"[\s|+:]*[-=]{3}[-=\s|+:]*")
_WORD = re.compile(r'"([^"]*)"|(<\s*\S+|\S+)')
_LABEL = re.compile(r'"([^"]*)"|([^\s(\[]+(?:\s*(?:\([^()]*\)|\[[^\[\]]*\]))?|\S+)')
_DELIMITERS = "\t;|, "  # in the order that settles a tie
_SAMPLE = 200  # lines that decide the delimiter
_MOST_COLUMNS = 1000


class _Line(NamedTuple):
    number: int
    text: str


def parse_text_table(text: str) -> Table:
    """The table in `text`, below any title and comments."""
    lines, comments, declared = [], [], None
    _limits.require_within(text.count("\n"), 10 * _limits.ROWS, "lines", 200 * text.count("\n"))
    for number, line in enumerate(text.split("\n"), 1):
        if match := re.fullmatch(r'"?sep=(.)"?[;,]*', line.strip(" "), re.IGNORECASE):
            declared = match[1]
        elif match := _COMMENT.match(line):
            comments.append(_Line(number, line[match.end() :]))
        elif line.strip(' \t,;|"') and not _RULE.fullmatch(line):
            lines.append(_Line(number, line))
    _limits.require_within(len(lines), _limits.ROWS, "rows", len(text))
    delimiter = declared or max(_DELIMITERS, key=lambda each: _score(lines[:_SAMPLE], each))
    rows = [_cells(line, delimiter) for line in lines]
    first = next((index for index, row in enumerate(rows) if _numbers(row) >= 2), None)
    if first is None:
        raise InputError("no line holds two numbers; it must be a table of at least two columns")

    width = len(rows[first])
    above = [line for line in comments if line.number < lines[first].number]
    heading = _heading(lines[:first], delimiter, width) or _heading(above, delimiter, width, True)
    names, units, end = heading or ([], [], 0)
    # Below a header every line is data. Without one, a line without a number is a title.
    start = next(
        index
        for index, line in enumerate(lines)
        if line.number > end and (heading or _numbers(rows[index]))
    )
    lines, rows = lines[start:], rows[start:]
    width = len(names) or max(map(len, rows))
    _limits.require_within(width * len(rows), _limits.POINTS, "cells", 8 * width * len(rows))
    for each, row in zip(lines, rows, strict=True):
        # Between spaces, nothing shows which cell is the missing one.
        if len(row) > width or (delimiter == " " and len(row) < width):
            raise InputError(
                f"line {each.number} has {len(row)} cells ({each.text.strip()[:60]!r});"
                f" it must have {width}, one for each column"
            )
    columns = [
        Column(
            _cell(names, index) or f"column {index}",
            [_cell(row, index) for row in rows],
            _cell(units, index),
        )
        for index in range(width)
    ]
    places = [f"line {line.number}" for line in lines]
    return Table(columns, places, bool(names), _decimal_mark(rows, delimiter))


def _score(lines: list[_Line], delimiter: str) -> float:
    """How well a delimiter makes rows. Spaces count for less, as names and titles hold them too."""
    rows = sum(_numbers(_cells(line, delimiter)) >= 2 for line in lines)
    return 0.6 * rows if delimiter == " " else rows


def _cell(row: list[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def _cells(line: _Line, delimiter: str, word: re.Pattern[str] = _WORD) -> list[str]:
    """A line's cells, without the empty ones at its end."""
    if delimiter == " ":
        cells = [quoted or bare for quoted, bare in word.findall(line.text.split(" #")[0])]
    else:
        try:
            cells = next(csv.reader([line.text], delimiter=delimiter, skipinitialspace=True), [])
        except (csv.Error, ValueError) as error:
            raise InputError(f"line {line.number} is not a row of a table ({error})") from None
    cells = [cell.strip().strip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    if len(cells) > _MOST_COLUMNS:
        raise InputError(f"line {line.number} has {len(cells)} cells; the limit is {_MOST_COLUMNS}")
    return cells


def _numbers(cells: list[str]) -> int:
    return sum(bool(NUMBER.fullmatch(cell.lstrip("<≤ "))) for cell in cells)


def _heading(
    lines: list[_Line], delimiter: str, width: int, commented: bool = False
) -> tuple[list[str], list[str], int] | None:
    """The names nearest above the data, any row of units, and the last line of the two."""
    units: list[str] = []
    end = 0
    for line in reversed(lines):
        cells = _cells(line, delimiter, _LABEL)
        if commented and len(cells) == 1:
            cells = _cells(line, " ", _LABEL)
        if _numbers(cells) or all(cell.lower() in MISSING for cell in cells):
            continue
        bare = ["" if cell.lower() in MISSING else cell.strip("()[]") for cell in cells]
        if not end and _is_units(cells):
            units, end = bare, line.number
        elif len(cells) == width or (len(cells) > 1 and not commented and delimiter != " "):
            return cells, units, end or line.number
    return (units, [], end) if len(units) == width else None


def _is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.lower() not in MISSING]
    return all(cell[0] in "([" or is_usual_unit(cell) for cell in filled)


def _decimal_mark(rows: list[list[str]], delimiter: str) -> str:
    cells = (cell.lstrip("<≤ ") for row in rows for cell in row)
    numbers = [cell for cell in cells if NUMBER.fullmatch(cell)]
    if any("," in cell and not GROUPED.fullmatch(cell) for cell in numbers):
        return ","
    has_comma, has_point = (any(mark in cell for cell in numbers) for mark in ",.")
    return "," if delimiter == ";" and has_comma and not has_point else "."
