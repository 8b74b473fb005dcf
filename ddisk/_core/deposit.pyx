"""Spreads pieces of orbits over a grid of shells and sectors.

Radii are logarithms. An orbit from birth radius b is that from radius 1 shifted by ln b, so a
segment of it, born anywhere in a slice of the belt, covers a trapezoid: the sum of two boxes.
"""

from cython.parallel cimport prange
from libc.math cimport floor
from libc.stdint cimport int64_t

from ddisk._core.vector cimport clamp, larger, smaller


cdef struct Grid:
    const double* edges
    const double* slices
    const int64_t* rings
    Py_ssize_t last, count, shell_step, ring_step
    bint three


def spread(
    const double[::1] edges, const double[:, :, ::1] spans, const double[:, :, ::1] values,
    const int64_t[::1] stream, const double[:, ::1] slices, const int64_t[::1] rings,
    const double[:, ::1] weights, double[:, :, :, :, :, ::1] out, int threads,
):
    """Add to out[family, sector, shell, ring, stream, :] each segment's values times its overlap.

    A segment has one value or three, and the first is its share of the time. It covers
    spans[family, segment] = (low, high) in radius. If there are several sectors, its longitude's
    middle, range and blur follow, in turns; sector k is centered on k turns over their number.
    The belt's slices cover slices[k] = (low, high), belong to rings[k], and have
    weights[family, k].
    """
    cdef Py_ssize_t family, segment, first, k, sectors = out.shape[1]
    cdef double narrow, wide, low, before, upto
    cdef const double* span
    cdef Grid grid
    grid.edges, grid.slices, grid.rings = &edges[0], &slices[0, 0], &rings[0]
    grid.last, grid.count = edges.shape[0] - 2, slices.shape[0]
    grid.three, grid.ring_step = values.shape[2] == 3, out.shape[4] * out.shape[5]
    grid.shell_step = out.shape[3] * grid.ring_step
    for family in prange(spans.shape[0], nogil=True, num_threads=threads, schedule="dynamic"):
        first = 0
        for segment in range(spans.shape[1]):
            if not values[family, segment, 0] > 0:
                continue
            span = &spans[family, segment, 0]
            narrow, wide, low = 0.25, 0.25, 0
            if sectors > 1:
                narrow = clamp(smaller(span[3], span[4]), 1e-12, 1) * sectors
                wide = clamp(larger(span[3], span[4]), 1e-12, 1) * sectors
                low = (span[2] - floor(span[2]) + 2) * sectors + 0.5 - (narrow + wide) / 2
            before = 0
            for k in range(<Py_ssize_t>low, <Py_ssize_t>(low + narrow + wide) + 1):
                upto = below(k + 1 - low, narrow, wide, 1 / wide, 0.5 / (narrow * wide))
                first = spread_segment(
                    &grid, first, span[0], span[1], larger(upto - before, 0),
                    &values[family, segment, 0], &weights[family, 0],
                    &out[family, k % sectors, 0, 0, stream[segment], 0],
                )
                before = upto


cdef inline Py_ssize_t spread_segment(
    const Grid* grid, Py_ssize_t guess, double bottom, double top, double part,
    const double* values, const double* weights, double* out,
) noexcept nogil:
    # Returns the first slice's first shell, as the guess for the next segment.
    cdef const double* edges = grid.edges
    cdef double own = larger(top - bottom, 1e-14), time = part * values[0]
    cdef bint three = grid.three
    cdef double radial = part * values[1] if three else 0
    cdef double tangential = part * values[2] if three else 0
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
