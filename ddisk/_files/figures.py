"""Saving figures."""

from __future__ import annotations

from pathlib import Path

from matplotlib.figure import Figure

from .access import PathLike, atomic_write


def write_figure(figure: Figure, path: PathLike) -> None:
    """Write atomically, in the format that the file's suffix names."""
    with atomic_write(path) as file:
        figure.savefig(file, format=Path(path).suffix[1:].lower(), dpi=150)
