"""What a table's comments and titles say about units."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..units import is_usual_unit
from .labels import last_bracket, logarithm_in, words_in
from .roles import FRACTION

_FILLERS = {"a", "all", "are", "as", "bunit", "col", "column", "columns", "densities", "density"}
_FILLERS |= {"expressed", "for", "given", "in", "is", "listed", "measured", "observed", "of"}
_FILLERS |= {"the", "their", "unit", "units", "value", "values", "log", "log10", "ln", "note"}
_BEFORE_UNIT = re.compile(r"[:=]|\s(?:in(?: units of)?|is|are)\s|\s-+\s", re.IGNORECASE)
_BARE_LOGARITHM = re.compile(r"log_?10|log|ln|dex", re.IGNORECASE)
_NUMBERED = re.compile(r"\s*col(?:umn)?\.?\s*\(?(\d{1,3})\)?", re.IGNORECASE)
_SYSTEM = re.compile(
    r"\b(ab|st|vega)[ _-]?(?:mag|system)"
    r"|\bmag\S*\W+(?:(?:are|is|in|on|the|system)\W+)*(ab|st|vega)\b",
    re.IGNORECASE,
)
_MOST_LINES, _LONGEST_LINE = 300, 300


class Statement(NamedTuple):
    """That something is in some unit."""

    subject: tuple[str, ...]  #: its words; none in "units: mJy"
    unit: str
    column: int | None = None  #: from 0, if it is known by its place


def statements(comments: list[str], width: int) -> list[Statement]:
    """Every statement such as "flux: mJy", "flux and error in mJy" or "units: um, Jy, Jy"."""
    found: list[Statement] = []
    for line in comments[:_MOST_LINES]:
        line = " ".join(line[:_LONGEST_LINE].split())
        found += _in_order(line, width) or _in_words(line)
    return found


def systems_named(comments: list[str]) -> set[str]:
    """The systems of magnitudes that comments speak of. "Vega" alone may be the star."""
    lines = (line[:_LONGEST_LINE] for line in comments[:_MOST_LINES])
    return {(one or other).lower() for line in lines for one, other in _SYSTEM.findall(line)}


def _in_order(line: str, width: int) -> list[Statement]:
    if not (listed := re.fullmatch(r"units?\s*[:=]\s*([^:=]*)", line, re.IGNORECASE)):
        return []
    units = [unit.strip(" ()[]'\"") for unit in re.split(r"[,;|]", listed[1])]
    units = units if len(units) > 1 else units[0].split()
    if len(units) != width or sum(map(is_usual_unit, units)) < 2:
        return []
    return [Statement((), unit, index) for index, unit in enumerate(units) if unit.strip("-")]


def _in_words(line: str) -> Iterator[Statement]:
    waiting: list[str] = []  # the first subjects of "flux, error and limit in mJy"
    numbered = _NUMBERED.match(line)
    for clause in _clauses(line):
        lead, unit = _ending_in_unit(clause)
        if not unit:
            waiting.append(clause)
            continue
        if (word := logarithm_in(lead)) and not _BARE_LOGARITHM.match(unit):
            unit = f"{word}({unit})"
        if numbered:
            yield Statement((), unit, int(numbered[1]) - 1)
        # In "sb: mean along the midplane (mJy)" the name comes first; in "note: sb in mJy", last.
        parts = [part for each in [*waiting, lead] for part in re.split(r"[:=]|\s-+\s", each)]
        subjects = [tuple(word for word in words_in(p) if word not in _FILLERS) for p in parts]
        for subject in [each for each in subjects if each] or [()]:
            yield Statement(subject, unit)
        waiting = []


def _clauses(line: str) -> Iterator[str]:
    depth, start = 0, 0
    breaks = r"[(\[]|[)\]]|[;,]|\.(?: |$)| and | & |(?<=\w) (?=\w+=)| (?=\w+ ?[(\[])"
    for found in re.finditer(breaks, line, re.IGNORECASE):
        depth += (found[0] in "([") - (found[0] in ")]")
        is_gap = found[0] == " " and "=" not in line[start : found.start()]
        # A mere space ends a clause only after a unit, as in "wavelength (um) flux (mJy)".
        if depth or found[0] in ")]" or (is_gap and line[found.start() - 1] not in ")]"):
            continue
        yield line[start : found.start()].strip()
        start = found.end()
    yield line[start:].strip()


def _ending_in_unit(clause: str) -> tuple[str, str]:
    """What leads up to the unit at the end of a clause, and that unit, which may be ""."""
    endings = [
        (clause[: gap.start()], clause[gap.end() :]) for gap in _BEFORE_UNIT.finditer(clause)
    ]
    if bracketed := last_bracket(clause):
        # A remark may follow the unit, as in "errors in mJy (1 sigma)".
        endings += [bracketed, _ending_in_unit(bracketed[0])]
    if len(words := clause.split(" ", 1)) == 2:
        endings.append((words[0], words[1]))
    for lead, unit in endings:
        unit = re.sub(r"^in | (?:of|at|for|from|with) .*", "", unit.strip(" '\""))
        unit = unit[1:-1] if unit[:1] + unit[-1:] in ("()", "[]") else unit
        inner = re.sub(r"^(?:log_?10|log|ln) ", "", unit, flags=re.IGNORECASE)
        if is_usual_unit(inner) or _BARE_LOGARITHM.fullmatch(unit) or unit in FRACTION:
            return lead, unit
    return clause, ""
