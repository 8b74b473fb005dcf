"""``ddisk compare``."""

from __future__ import annotations

import numpy as np

from .._files.idl.output import compare
from .summary import Summary

_LABELS = {
    "alpha_star": "collision rates, alpha*",
    "equilibrium": "abundances in equilibrium",
    "evolution": "abundances over time",
    "cross_section": "total cross-section",
}


def compare_with_idl(path: str) -> Summary:
    """Summarize the agreement with an IDL result, and the speed-up."""
    result = compare(path)
    summary = Summary(f"{path}: {result.setup.scheme!r}")
    summary.heading(f"{'Relative difference from IDL':<37}median    95%       largest")
    for name, values in result.differences.items():
        levels = np.percentile(values, [50, 95, 100]).tolist()
        summary.values[name] = dict(zip(["median", "p95", "max"], levels, strict=True))
        summary.line(_LABELS[name], "   ".join(f"{level:.1e}" for level in levels))
    summary.heading("Time")
    summary.add(
        "idl_recorded_time_s", "IDL, as recorded in the file", result.idl_seconds, "{:.4g} s"
    )
    summary.add("solve_time_s", "ddisk, here", result.seconds, "{:.3g} s")
    summary.add("speed_up", "speed-up", result.idl_seconds / result.seconds, "{:,.0f} times")
    summary.notes.append(
        "IDL works in single precision, so a few rates, those of nearly tangent orbits, differ"
        " widely. Its time may come from another machine."
    )
    return summary
