# Complex arithmetic as plain structs. C's own would call library functions, and stay scalar.

cdef struct Complex:
    double re, im


cdef inline Complex number(double re, double im) noexcept nogil:
    cdef Complex z
    z.re, z.im = re, im
    return z


cdef inline Complex times(Complex a, Complex b) noexcept nogil:
    return number(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re)


cdef inline Complex scaled(Complex a, double b) noexcept nogil:
    return number(a.re * b, a.im * b)


cdef inline Complex plus(Complex a, Complex b) noexcept nogil:
    return number(a.re + b.re, a.im + b.im)


cdef inline Complex minus(Complex a, Complex b) noexcept nogil:
    return number(a.re - b.re, a.im - b.im)


cdef inline Complex inverse(Complex a) noexcept nogil:
    cdef double scale = 1 / (a.re * a.re + a.im * a.im + 1e-300)
    return number(a.re * scale, -a.im * scale)


cdef inline double dot(Complex a, Complex b) noexcept nogil:
    return a.re * b.re + a.im * b.im
