"""Timing, memory and the rows of the benchmark's table."""

from __future__ import annotations

import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple


class Row(NamedTuple):
    """Two measurements from one run, and what their ratio should be."""

    what: str
    first: float
    second: float
    unit: str = "s"
    at_least: float | None = None
    at_most: float | None = None

    def __str__(self) -> str:
        ratio = self.first / self.second
        target = ""
        if self.at_least is not None:
            target = f"≥ {round(self.at_least, 2):,g}" + (
                "" if ratio >= self.at_least else " MISSED"
            )
        if self.at_most is not None:
            target = f"≤ {self.at_most:,g}" + ("" if ratio <= self.at_most else " MISSED")
        shown = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.3g}"
        first, second = (self._show(value) for value in (self.first, self.second))
        return f"| {self.what} | {first} | {second} | {shown} | {target} |"

    def _show(self, value: float) -> str:
        if self.unit == "s" and value < 1:
            return f"{1e3 * value:.3g} ms"
        return f"{value:,.4g} {self.unit}".rstrip()


def best(*jobs: Callable[[], object], seconds: float = 4, least: int = 3) -> list[float]:
    """Each job's best time. They take turns, so that a noisy spell falls on all alike."""
    times = [float("inf")] * len(jobs)
    deadline, rounds = time.perf_counter() + seconds, 0
    while rounds < least or time.perf_counter() < deadline:
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            times[index] = min(times[index], time.perf_counter() - start)
        rounds += 1
    return times


_PEAK = """
def status(key):
    return next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith(key))
import numpy as np, ddisk
{prepare}
open("/proc/self/clear_refs", "w").write("5")
before = status("VmRSS")
{job}
print((status("VmHWM") - before) * 1024 / 1e6)
"""


def peak_memory(prepare: str, job: str) -> float:
    """The most resident memory, in MB, that `job` adds in a new process. Needs Linux."""
    code = _PEAK.format(prepare=prepare, job=job)
    return float(subprocess.check_output([sys.executable, "-P", "-c", code]))
