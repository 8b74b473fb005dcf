"""CDS tables and the journals' machine-readable tables: rows that are described byte by byte."""

from __future__ import annotations

import re
from fnmatch import fnmatchcase
from typing import NamedTuple

from ..._errors import InputError
from .columns import Column, Table, decimal_mark, require_size
from .ipac import is_null

_MARK = re.compile(r"\s*byte-by-byte description(?: of(?: files?)?:?)?(.*)", re.IGNORECASE)
_RULE = re.compile(r"\s*(?:-{6,}|={6,})\s*")
_ENTRY = re.compile(
    r"\s*(?:(?P<first>\d{1,5})\s*-\s*)?(?P<last>\d{1,5})\s+\d*[AIFED]\d+(?:\.\d+)?"
    r"\s+(?P<unit>\S+)\s+(?P<label>\S+)\s*(?P<text>.*)",
    re.IGNORECASE,
)
# An explanation may begin with a star, a range, and a "?" with the value that means none.
_LEAD = re.compile(r"\*?\s*(?:[\[\]][^\[\]]*[\[\]])?\s*(?:\?(?:=(?P<null>\S+))?)?[-+=]*\s*")


class _Entry(NamedTuple):
    start: int
    end: int
    unit: str
    label: str
    text: str


def is_cds(lines: list[str]) -> bool:
    """Whether the lines describe their own bytes."""
    return any(_MARK.match(line) for line in lines[:2000])


def describes(read_me: str, name: str) -> str:
    """The part of a ReadMe from where it describes the file of that name; or ""."""
    name = re.sub(r"\.(gz|bz2|xz)$", "", name)
    lines = read_me.split("\n")
    for index, line in enumerate(lines):
        patterns = re.split(r"[, ]+", found[1][:200]) if (found := _MARK.match(line)) else []
        if any(fnmatchcase(name, pattern) for pattern in patterns):
            return "\n".join(lines[index:])
    return ""


def parse_cds(lines: list[str], layout: list[str] | None = None) -> Table:
    """The table below its description, or, given that as `layout`, in all of `lines`."""
    entries, end = _entries(layout or lines)
    body = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    if layout is None:
        if sum(bool(_MARK.match(line)) for line in lines) > 1 or "(End)" in body[-1][1][:5]:
            raise InputError("a ReadMe, which holds no rows; give the table's file, beside it")
        while body and _RULE.fullmatch(body[-1][1]):
            body.pop()
        last_rule = max([end, *(number for number, line in body if _RULE.fullmatch(line))])
        body = [(number, line) for number, line in body if number > last_rule]
    if not body:
        raise InputError("the table has no rows")
    require_size(len(body), len(entries))
    covered = {byte for entry in entries for byte in range(entry.start, entry.end)}
    edges = sorted({at for each in entries for at in (each.start - 1, each.end)} - covered - {-1})
    for number, line in body:
        # A row that has slipped would lose a digit or a sign without a trace.
        for at in edges:
            if line[at : at + 1].strip(" |:") and re.match(r"[-+.\d<>]", line[at]):
                raise InputError(
                    f"line {number} has {line[at]!r} at byte {at + 1}, which is in no column; each"
                    " value must lie in the bytes that the description gives it"
                )
    columns = [_column(entry, [line for _, line in body]) for entry in entries]
    decimal = decimal_mark([column.cells for column in columns], " ")
    table = Table(columns, [f"line {number}" for number, _ in body], decimal=decimal)
    if layout is None:
        table.comments = [line for line in lines[: body[0][0] - 1] if not _ENTRY.match(line)]
    else:
        table.note("The columns are as the ReadMe beside the file describes them.")
    return table


def _entries(lines: list[str]) -> tuple[list[_Entry], int]:
    """The columns' descriptions, and the number of the line that closes them."""
    start = next(index for index, line in enumerate(lines) if _MARK.match(line))
    entries: list[_Entry] = []
    for number, line in enumerate(lines[start + 1 :], start + 2):
        if entries and _RULE.fullmatch(line):
            return entries, number
        if found := _ENTRY.match(line):
            first, last = int(found["first"] or found["last"]), int(found["last"])
            if not 0 < first <= last:
                raise InputError(f"line {number} gives bytes {first} to {last}; they rise from 1")
            entries.append(_Entry(first - 1, last, found["unit"], found["label"], found["text"]))
            require_size(0, len(entries))
        elif entries:
            entries[-1] = entries[-1]._replace(text=f"{entries[-1].text} {line.strip()}"[:500])
    raise InputError(
        f"line {start + 1} begins a byte-by-byte description; a line for each column must follow,"
        " such as '1- 5 F5.1 um lambda Wavelength', and then a line of dashes"
    )


def _column(entry: _Entry, lines: list[str]) -> Column:
    lead = _LEAD.match(entry.text)
    assert lead  # every part of it is optional
    cells = [line[entry.start : entry.end].strip() for line in lines]
    if lead["null"]:
        cells = ["" if is_null(cell, lead["null"].lower()) else cell for cell in cells]
    return Column(entry.label, cells, entry.unit, entry.text[lead.end() :])
