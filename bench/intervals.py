"""How often a fit's 68% intervals hold the truth: ``python bench/intervals.py [fits]``."""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import synthetic
import uv_samples

if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    for title, sample in ("Visibilities", uv_samples), ("Profiles", synthetic):
        print(title, flush=True)
        pulls = np.array([sample.pulls(seed) for seed in range(count)])
        for name, column in zip([*sample.FREE, "all"], [*pulls.T, pulls], strict=True):
            inside, rms = np.mean(np.abs(column) < 1), np.sqrt(np.mean(column**2))
            print(f"  {name:<20} {inside:.0%} within one error; rms {rms:.2f}", flush=True)
    print(f"Expected: 68% +- {np.sqrt(0.68 * 0.32 / count):.0%} for each; rms 1")
