"""Spreads pieces of orbits over a grid of shells and sectors.

Radii are logarithms. An orbit from birth radius b is that from radius 1 shifted by ln b, so a
segment of it, born anywhere in a slice of the belt, covers a trapezoid: the sum of two boxes.
"""

from cython.parallel cimport prange
from libc.stdint cimport int64_t

from ddisk._core.vector cimport clamp, larger, smaller


cdef struct Grid:
    const double* edges
    const double* slices
    const int64_t* rings
    Py_ssize_t last, count, shell_step, ring_step


def spread(
    const double[::1] edges, const double[:, :, ::1] spans, const double[:, :, ::1] values,
    const int64_t[:, :, ::1] places, const double[:, ::1] slices, const int64_t[::1] rings,
    const double[:, ::1] weights, double[:, :, :, :, :, ::1] out, int threads,
):
    """Add to out[family, sector, shell, ring, stream, :] each segment's values times its overlap.

    A segment has one value or three, and the first is its share of the time.
    A family's segments cover spans[family, segment] = (low, high), and belong to
    places[family, segment] = (sector, stream). The belt's slices cover slices[k] = (low, high),
    belong to rings[k], and have weights[family, k].
    """
    cdef Py_ssize_t family, segment, first
    cdef Grid grid
    grid.edges, grid.slices, grid.rings = &edges[0], &slices[0, 0], &rings[0]
    grid.last, grid.count = edges.shape[0] - 2, slices.shape[0]
    grid.ring_step = out.shape[4] * out.shape[5]
    grid.shell_step = out.shape[3] * grid.ring_step
    for family in prange(spans.shape[0], nogil=True, num_threads=threads, schedule="dynamic"):
        first = 0
        for segment in range(spans.shape[1]):
            if values[family, segment, 0] > 0:
                first = spread_segment(
                    &grid, first, spans[family, segment, 0], spans[family, segment, 1],
                    &values[family, segment, 0], values.shape[2] == 3, &weights[family, 0],
                    &out[family, places[family, segment, 0], 0, 0, places[family, segment, 1], 0],
                )


cdef inline Py_ssize_t spread_segment(
    const Grid* grid, Py_ssize_t guess, double bottom, double top, const double* values,
    bint three, const double* weights, double* out,
) noexcept nogil:
    # Returns the first slice's first shell, as the guess for the next segment.
    cdef const double* edges = grid.edges
    cdef double own = larger(top - bottom, 1e-14), time = values[0]
    cdef double radial = values[1] if three else 0, tangential = values[2] if three else 0
    cdef double low, other, narrow, wide, inverse, ramp, before, upto, share, x
    cdef Py_ssize_t k, shell, first = guess
    cdef double* cell
    for k in range(grid.count):
        low = bottom + grid.slices[2 * k]
        other = larger(grid.slices[2 * k + 1] - grid.slices[2 * k], 1e-14)
        narrow, wide = smaller(own, other), larger(own, other)
        ramp = 0.5 / (own * other)
        inverse = 2 * narrow * ramp
        while first < grid.last and edges[first + 1] <= low:
            first += 1
        while first > 0 and edges[first] > low:
            first -= 1
        if k == 0:
            guess = first
        cell = out + first * grid.shell_step + grid.rings[k] * grid.ring_step
        before, shell = 0, first
        while True:
            # What lies beyond the grid goes to its last shell, so that nothing is lost.
            shell += 1
            x = edges[shell] - low
            upto = below(x, narrow, wide, inverse, ramp) if shell <= grid.last else 1
            share = larger(upto - before, 0) * weights[k]
            cell[0] += share * time
            if three:
                cell[1] += share * radial
                cell[2] += share * tangential
            if shell > grid.last or x >= own + other:
                break
            before = upto
            cell += grid.shell_step
    return guess


cdef inline double below(
    double x, double narrow, double wide, double inverse, double ramp
) noexcept nogil:
    # The share of the trapezoid that lies below x.
    cdef double rise = clamp(x, 0, narrow), fall = clamp(x - wide, 0, narrow)
    return (
        (rise * rise + fall * (2 * narrow - fall)) * ramp
        + (clamp(x, narrow, wide) - narrow) * inverse
    )
