"""From brightness along rays to the flux in each pixel.

The sky is cut into four quarters about the star, and this kernel fills the one where |y| < x. It
takes the exact flux of each ray within a narrow column, then shares it among that column's pixels
by the rays' slopes. No flux is lost, however thin the belt.
"""

from cython.parallel cimport prange, threadid
from libc.math cimport exp, floor, log
from libc.stdint cimport int64_t

from ddisk._core.vector cimport clamp, larger, output, smaller, source


cdef struct Frame:
    double left, bottom
    int parts


cdef struct Fan:
    const double* table
    const double* slope
    const double* offset
    const double* first_gain
    const double* second_gain
    const int64_t* first_row
    const int64_t* second_row
    Py_ssize_t count, samples
    double step


def accumulate(const double[:, ::1] flux, double step, double[:, :, ::1] table):
    """Fill table[row, j] with the flux within sample j, and that per step there.

    flux is per unit logarithm of distance. Inside the first sample the brightness is even.
    """
    cdef Py_ssize_t row, j
    cdef double total
    with nogil:
        for row in range(flux.shape[0]):
            total = flux[row, 0] / 2
            for j in range(flux.shape[1]):
                if j > 0:
                    total += (flux[row, j - 1] + flux[row, j]) * (step / 2)
                table[row, j, 0], table[row, j, 1] = total, flux[row, j] * step


def fill(quarter, Frame frame, double[:, ::1] work, double[:, :] out, int threads):
    """Add each pixel's flux to out[x, y]. work is [thread, 3 × rays + pixels in y]."""
    cdef const double[:, :, ::1] table = quarter.table
    cdef const double[:, ::1] rays = quarter.lines
    cdef const int64_t[:, ::1] rows = quarter.rows
    cdef double step = quarter.step
    cdef double left = frame.left, bottom = frame.bottom
    cdef int parts = frame.parts
    cdef Py_ssize_t x, y, height = out.shape[1]
    cdef double* sums
    cdef Fan fan
    fan.table, fan.samples, fan.step = &table[0, 0, 0], table.shape[1], step
    fan.slope, fan.offset, fan.count = &rays[0, 0], &rays[1, 0], rays.shape[1]
    fan.first_gain, fan.second_gain = &rays[2, 0], &rays[3, 0]
    fan.first_row, fan.second_row = &rows[0, 0], &rows[1, 0]
    for x in prange(out.shape[0], nogil=True, num_threads=threads, schedule="dynamic", chunksize=8):
        if left + x + 1 > 1e-9:
            sums = &work[threadid(), 0]
            fill_column(&fan, larger(left + x, 0), left + x + 1, parts, bottom, height, sums)
            for y in range(height):
                out[x, y] += sums[y]


cdef void fill_column(
    const Fan* fan, double start, double stop, int parts, double bottom, Py_ssize_t height,
    double* sums,
) noexcept nogil:
    cdef double* before = sums + height
    cdef double* after = before + fan.count
    cdef double* flux = after + fan.count
    cdef double width = (stop - start) / parts
    cdef Py_ssize_t part, k
    for k in range(height):
        sums[k] = 0
    within(fan, start, before)
    for part in range(parts):
        within(fan, start + (part + 1) * width, after)
        for k in range(fan.count):
            flux[k] = after[k] - before[k]
        share_out(
            fan.slope, flux, fan.count, 1 / (start + (part + 0.5) * width), bottom, height, sums
        )
        before, after = after, before


cdef void within(const Fan* fan, double x, output out) noexcept nogil:
    # Each ray's flux from the star to x.
    cdef double base = log(larger(x, 1e-100)) / fan.step, place, t, half
    cdef const double* first
    cdef const double* second
    cdef Py_ssize_t k, j
    for k in range(fan.count):
        place = base + fan.offset[k]
        t = clamp(place, 0, fan.samples - 1.000000001)
        j = <Py_ssize_t>t
        t -= j
        half = 0.5 * t * t
        first = fan.table + 2 * (fan.first_row[k] * fan.samples + j)
        second = fan.table + 2 * (fan.second_row[k] * fan.samples + j)
        out[k] = (
            fan.first_gain[k] * (first[0] + (t - half) * first[1] + half * first[3])
            + fan.second_gain[k] * (second[0] + (t - half) * second[1] + half * second[3])
        )
        if place < 0:
            out[k] *= exp(2 * fan.step * place)


cdef void share_out(
    source slope, source flux, Py_ssize_t count, double inverse, double bottom, Py_ssize_t height,
    output sums,
) noexcept nogil:
    # The flux per unit slope is linear between rays. Each pixel takes its range of slopes.
    cdef Py_ssize_t k = 0, y = <Py_ssize_t>clamp(floor(slope[0] / inverse - bottom), 0, height)
    cdef double low = larger((bottom + y) * inverse, slope[0]), high, value, top, total
    while k < count - 2 and slope[k + 1] <= low:
        k += 1
    value = flux[k] + (flux[k + 1] - flux[k]) * (low - slope[k]) / (slope[k + 1] - slope[k])
    while y < height and low < slope[count - 1]:
        high = smaller((bottom + y + 1) * inverse, slope[count - 1])
        total = 0
        while slope[k + 1] < high:
            k += 1
            total += (slope[k] - low) * (value + flux[k])
            low, value = slope[k], flux[k]
        top = flux[k] + (flux[k + 1] - flux[k]) * (high - slope[k]) / (slope[k + 1] - slope[k])
        sums[y] += 0.5 * (total + (high - low) * (value + top))
        low, value = high, top
        y += 1
