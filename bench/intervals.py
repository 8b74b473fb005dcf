"""How often a fit's 68% intervals hold the truth: ``python bench/intervals.py [fits]``."""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import synthetic

if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    pulls = np.array([synthetic.pulls(seed) for seed in range(count)])
    for name, column in zip([*synthetic.FREE, "all"], [*pulls.T, pulls], strict=True):
        inside, rms = np.mean(np.abs(column) < 1), np.sqrt(np.mean(column**2))
        print(f"{name:<18} {inside:.0%} within one error; rms {rms:.2f}")
    print(f"Expected: 68% +- {np.sqrt(0.68 * 0.32 / count):.0%} for each; rms 1")
