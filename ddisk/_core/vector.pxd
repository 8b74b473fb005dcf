# Scalar helpers that stay vectorizable once inlined into a loop.

from libc.math cimport sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

cdef extern from *:
    """
    #if defined(__AVX512F__)
    #define WIDE_VECTORS 1
    #else
    #define WIDE_VECTORS 0
    #endif
    #if defined(__FMA__)
    #define FUSED 1
    #else
    #define FUSED 0
    #endif
    typedef double *__restrict own_doubles;
    typedef const double *__restrict own_const_doubles;
    """
    const bint WIDE_VECTORS, FUSED
    # Pointers that overlap no other argument, which lets the compiler vectorize.
    ctypedef double* output "own_doubles"
    ctypedef const double* source "own_const_doubles"


cdef inline uint64_t bits_of(double x) noexcept nogil:
    cdef uint64_t bits = 0
    memcpy(&bits, &x, 8)
    return bits


cdef inline double from_bits(uint64_t bits) noexcept nogil:
    cdef double x = 0
    memcpy(&x, &bits, 8)
    return x


cdef inline Py_ssize_t pieces(Py_ssize_t count, Py_ssize_t each) noexcept nogil:
    return (count + each - 1) // each


cdef inline double larger(double a, double b) noexcept nogil:
    return a if a > b else b


cdef inline double smaller(double a, double b) noexcept nogil:
    return a if a < b else b


cdef inline double clamp(double x, double low, double high) noexcept nogil:
    return smaller(larger(x, low), high)


cdef inline double inverse_root(double x) noexcept nogil:
    # x^(-1/2) to rounding, for x > 0. The divider gains nothing from 512-bit vectors, so there
    # multiplications are faster: a guess from the bits, then steps of fourth and third order.
    return multiplied_root(x) if WIDE_VECTORS else 1 / sqrt(x)


cdef inline double multiplied_root(double x) noexcept nogil:
    cdef double y, miss
    y = from_bits(0x5FE6EB50C7B537A9ULL - (bits_of(x) >> 1))
    miss = 1 - x * y * y
    y = y + y * miss * (0.5 + miss * (0.375 + miss * 0.3125))
    miss = 1 - x * y * y
    return y + y * miss * (0.5 + miss * 0.375)


cdef inline double side_root(double x) noexcept nogil:
    # A square root, for x > 0, that leaves the divider free for another in the same loop.
    return x * inverse_root(x) if WIDE_VECTORS else sqrt(x)


cdef inline double spare_inverse_root(double x) noexcept nogil:
    # These two are for a loop whose divider is so busy that narrower vectors gain too.
    return multiplied_root(x) if FUSED else 1 / sqrt(x)


cdef inline double spare_root(double x) noexcept nogil:
    return x * multiplied_root(x) if FUSED else sqrt(x)
