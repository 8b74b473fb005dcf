"""The benchmark: ``python bench/run.py [section ...]`` prints one table of ratios."""

from __future__ import annotations

import sys
from importlib import import_module

import ddisk
from ddisk import _core

SECTIONS = [
    "released",
    "prescribed",
    "grains",
    "cascade",
    "solver",
    "observables",
    "continuum",
    "images",
    "visibilities",
    "fitting",
    "lopsided",
    "endurance",
]


def main(sections: list[str]) -> None:
    if unknown := set(sections) - set(SECTIONS):
        sys.exit(f"unknown section {unknown.pop()!r}; allowed: {', '.join(SECTIONS)}")
    print(f"ddisk {ddisk.__version__}, {_core.instruction_set}, {ddisk.get_threads()} threads\n")
    print("| A / B | A | B | Ratio | Target |\n|---|--:|--:|--:|---|")
    for section in sections or SECTIONS:
        for row in import_module(section).rows():
            print(row, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
