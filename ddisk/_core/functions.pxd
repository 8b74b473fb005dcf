# Elementary functions to rounding, without branches or calls, so that loops over them vectorize.

from libc.math cimport M_LN2, M_LOG2E, M_SQRT1_2

from ddisk._core.vector cimport bits_of, from_bits

cdef extern from *:
    """
    /* Adding this rounds a double to a whole number, which is then in its low bits. */
    #define ROUNDER 6755399441055744.0
    """
    const double ROUNDER


cdef struct Power:   # exp(x) = scale (1 + rest)
    double scale, rest


cdef inline Power split_exp(double x) noexcept nogil:
    # For |x| < 700.
    cdef Power p
    cdef double shifted = x * M_LOG2E + ROUNDER
    cdef double whole = shifted - ROUNDER
    cdef double r = (x - whole * 0.6931471803691238) - whole * 1.9082149292705877e-10
    cdef double r2 = r * r
    cdef double r4 = r2 * r2
    p.scale = from_bits((bits_of(shifted) + 1023) << 52)
    p.rest = r + r2 * (
        (0.5 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120))
        + r4 * ((1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880)))
        + r4 * r4 * (1.0 / 3628800 + r * (1.0 / 39916800) + r2 * (1.0 / 479001600))
    )
    return p


cdef inline double exponential(double x) noexcept nogil:
    cdef Power p = split_exp(x)
    return p.scale + p.scale * p.rest


cdef inline double exponential_less_one(double x) noexcept nogil:
    cdef Power p = split_exp(x)
    return (p.scale - 1) + p.scale * p.rest


cdef inline double logarithm(double x) noexcept nogil:
    # For a normal, positive x. It is split into 2^power times a factor from 0.707 to 1.414.
    cdef unsigned long long top = (bits_of(x) + (bits_of(1.0) - bits_of(M_SQRT1_2))) >> 52
    cdef double power = from_bits(bits_of(ROUNDER) + top) - (ROUNDER + 1023)
    cdef double factor = from_bits(bits_of(x) + bits_of(1.0) - (top << 52))
    cdef double s = (factor - 1) / (factor + 1)
    cdef double z = s * s
    cdef double z2 = z * z
    return power * M_LN2 + s * (
        (2 + z * (2.0 / 3)) + z2 * (2.0 / 5 + z * (2.0 / 7))
        + z2 * z2 * (
            (2.0 / 9 + z * (2.0 / 11)) + z2 * (2.0 / 13 + z * (2.0 / 15) + z2 * (2.0 / 17))
        )
    )
