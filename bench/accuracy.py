"""The continuum scheme's error over a seeded sample: ``python bench/accuracy.py [disks]``."""

from __future__ import annotations

import math
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import ddisk

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from continuum_sample import draw, headlines


def error(seed: int) -> float:
    disk, age = draw(seed)
    scheme = ddisk.Model(disk, ddisk.Continuum()).scheme
    with warnings.catch_warnings(record=True) as doubts:
        found = headlines(disk, scheme, age)
    if doubts:
        print(f"{seed:3} says that it may have missed", flush=True)
        return math.nan
    # The cost grows as the fifth power of the factor.
    populations = scheme.sizes * scheme.rings
    factor = 3 if populations < 300 else 2 if populations < 1200 else 1.5
    grid = {name: round(factor * getattr(scheme, name)) for name in ("sizes", "rings", "shells")}
    with warnings.catch_warnings(action="ignore"):
        ratio = found / headlines(disk, ddisk.Continuum(**grid), age)
    worst = float(np.abs(ratio - 1).max())
    print(f"{seed:3} {worst:7.2%}  {scheme!r}, against {factor} times finer", flush=True)
    return worst


def main(count: int) -> None:
    # Lower seeds had a part in choosing the resolution.
    with ProcessPoolExecutor(initializer=ddisk.set_threads, initargs=(1,)) as pool:
        errors = list(pool.map(error, range(300, 300 + count)))
    print(f"{np.isnan(errors).sum()} of {count} say that they may have missed. Of the others:")
    errors = [each for each in errors if not math.isnan(each)]
    within = [np.mean(np.array(errors) <= limit) for limit in (0.01, 0.02)]
    print(f"Within 1%: {within[0]:.0%}. Within 2%: {within[1]:.0%}.", end=" ")
    print(f"Median {np.median(errors):.2%}, worst {max(errors):.2%}.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
