"""This tree beside the first release, which is built from the git history into ``build/``."""

from __future__ import annotations

import os
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import Row
from released_jobs import JOBS

COMMIT = "9ce1958"
HERE = Path(__file__).resolve().parent
GOALS = {
    "The paper's example, solved": 1.5,
    "The five rings, solved": 1.5,
    "Continuum β Pic solve and profile": 1.7,
    "Continuum solve and 200² image": 1.5,
}


def built() -> Path:
    """The folder that holds the release."""
    target = HERE.parent / "build" / f"release-{COMMIT}"
    if not target.exists():
        with tempfile.TemporaryDirectory() as source:
            subprocess.run(["git", "clone", "--quiet", HERE.parent, source], check=True)
            subprocess.run(["git", "-C", source, "checkout", "--quiet", COMMIT], check=True)
            pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps"]
            subprocess.run([*pip, "--target", target, source], check=True)
    return target


def worker(*flags: str, **environment: str) -> subprocess.Popen[str]:
    command = [sys.executable, *flags, HERE / "released_jobs.py"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, text=True, env=os.environ | environment, **pipes)


def timed(process: subprocess.Popen[str], index: int) -> float:
    print(index, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def rows() -> Iterator[Row]:
    # Without the site module, an editable install cannot put itself first.
    path = os.pathsep.join([str(built()), sysconfig.get_path("platlib")])
    with worker("-S", PYTHONPATH=path) as old, worker() as new:
        assert COMMIT in old.stdout.readline() and COMMIT not in new.stdout.readline()
        for index, name in enumerate(JOBS):
            turns = [(timed(old, index), timed(new, index)) for _ in range(8)]
            times = map(min, zip(*turns, strict=True))
            yield Row(f"{name}: {COMMIT} / now", *times, at_least=GOALS.get(name, 1 / 1.05))
