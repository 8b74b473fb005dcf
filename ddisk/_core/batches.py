"""Python hears Ctrl-C only between kernel calls, so long ones are made in parts."""

from collections.abc import Iterator

from .threads import get_threads


def row_batches(rows: int, cost_per_row: float) -> Iterator[tuple[int, int]]:
    """Ranges of rows that take about a tenth of a second, for costs in steps of a few ns."""
    batch = max(int(1.5e7 / cost_per_row), 1) * get_threads()
    for start in range(0, rows, batch):
        yield start, min(start + batch, rows)
