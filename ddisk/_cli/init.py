"""``ddisk init``."""

from __future__ import annotations

from pathlib import Path

from .._errors import InputError
from .._files import model_file
from .._files.access import writable, write_text
from .._files.sources import read_model
from .summary import Summary


def write_model(source: str, output: str | None, force: bool) -> Summary:
    """Write a model as a commented TOML file."""
    if output is None and Path(source).suffix.lower() == ".toml":
        source, output = "example", source
    output = output or "model.toml"
    setup = read_model(source)
    if writable(output).exists() and not force:
        raise InputError(f"{output} exists; name another file with -o, or replace it with --force")
    write_text(output, model_file.to_text(setup))
    summary = Summary(f"Wrote {output}. Edit it, then: ddisk run {output}")
    summary.values["output"] = output
    return summary
