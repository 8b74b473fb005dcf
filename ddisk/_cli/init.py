"""``ddisk init``."""

from __future__ import annotations

import dataclasses
import textwrap
from pathlib import Path

from .._errors import InputError
from .._files.access import writable, write_text
from .._files.models import model_file
from .._files.read_model import read_model
from .summary import Summary


def write_model(source: str, output: str | None, force: bool) -> Summary:
    """Write a model as a commented TOML file."""
    if output is None and Path(source).suffix.lower() == ".toml":
        source, output = "example", source
    output = output or "model.toml"
    setup = read_model(source)
    if writable(output).exists() and not force:
        raise InputError(f"{output} exists; name another file with -o, or replace it with --force")
    # The source's notes may not hold for what the user makes of it, so they become comments.
    notes = [f"# {line}\n" for note in setup.notes for line in textwrap.wrap(note, 96)]
    write_text(output, "".join(notes) + model_file.to_text(dataclasses.replace(setup, notes=())))
    command = "fit" if setup.free else "run"
    summary = Summary(f"Wrote {output}. Edit it, then: ddisk {command} {output}")
    summary.values["output"] = output
    return summary
