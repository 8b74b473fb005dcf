"""The cascade's error over a seeded sample: ``python bench/cascade_accuracy.py [disks]``."""

from __future__ import annotations

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import ddisk

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from cascade_sample import draw, headlines


def error(seed: int) -> float:
    disk = draw(seed)
    scheme = ddisk.Model(disk, ddisk.Cascade()).scheme
    grid = ("sizes", "rings", "shells", "eccentricities")
    finer = ddisk.Cascade(**{name: 2 * getattr(scheme, name) for name in grid})
    worst = float(np.abs(headlines(disk, scheme) / headlines(disk, finer) - 1).max())
    print(f"{seed:4} {worst:7.2%}  {scheme!r}", flush=True)
    return worst


def main(count: int) -> None:
    # Lower seeds had a part in choosing the resolution.
    with ProcessPoolExecutor(initializer=ddisk.set_threads, initargs=(1,)) as pool:
        errors = np.array(list(pool.map(error, range(1000, 1000 + count))))
    print(f"Within 5%: {np.mean(errors <= 0.05):.0%}.", end=" ")
    print(f"Median {np.median(errors):.2%}, worst {errors.max():.2%}.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
