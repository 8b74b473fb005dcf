"""Thermal emission: sums of Planck's function over grains of many temperatures."""

from cython.parallel cimport prange
from libc.stdint cimport int64_t

from ddisk._core.functions cimport exponential_less_one
from ddisk._core.vector cimport output, pieces, smaller, source

cdef enum:
    LANES = 32   # running sums, so that a sum vectorizes without the compiler reordering it


def by_emitter(emitters, colors, double[::1] out, int threads):
    """Add to out[entry] its emission, summed over the wavelengths."""
    cdef const int64_t[::1] starts = emitters.starts
    cdef const double[::1] amount = emitters.amount
    cdef const double[::1] coldness = emitters.coldness
    cdef const double[::1] energy = colors.energy
    cdef const double[:, ::1] gain = colors.gain
    cdef Py_ssize_t size, color, first
    for size in prange(gain.shape[1], nogil=True, num_threads=threads, schedule="dynamic"):
        first = starts[size]
        if starts[size + 1] > first:
            for color in range(energy.shape[0]):
                add_color(
                    starts[size + 1] - first, &amount[first], &coldness[first], energy[color],
                    gain[color, size], &out[first],
                )


def by_wavelength(emitters, colors, double[::1] out, int threads):
    """Add to out[wavelength] the emission of all the entries."""
    cdef const int64_t[::1] starts = emitters.starts
    cdef const double[::1] amount = emitters.amount
    cdef const double[::1] coldness = emitters.coldness
    cdef const double[::1] energy = colors.energy
    cdef const double[:, ::1] gain = colors.gain
    cdef Py_ssize_t size, color, first
    for color in prange(energy.shape[0], nogil=True, num_threads=threads, schedule="static"):
        for size in range(gain.shape[1]):
            first = starts[size]
            if starts[size + 1] > first:
                out[color] += gain[color, size] * total(
                    starts[size + 1] - first, &amount[first], &coldness[first], energy[color]
                )


cdef inline void add_color(
    Py_ssize_t count, source amount, source coldness, double energy, double gain, output out
) noexcept nogil:
    cdef Py_ssize_t n
    for n in range(count):
        out[n] += gain * amount[n] / exponential_less_one(smaller(energy * coldness[n], 600))


cdef double total(
    Py_ssize_t count, const double* amount, const double* coldness, double energy
) noexcept nogil:
    cdef double sums[LANES]
    cdef double result = 0
    cdef Py_ssize_t n, first
    for n in range(LANES):
        sums[n] = 0
    for n in range(pieces(count, LANES)):
        first = n * LANES
        add_color(
            min(<Py_ssize_t>LANES, count - first), amount + first, coldness + first, energy, 1, sums
        )
    for n in range(LANES):
        result += sums[n]
    return result
